"""The command `solve`."""

import json

from orebridge.cli import main


def test_a_recurrence(backend, capsys):
    assert main(["solve", "a(n) = 2*a(n-1) + 1", "a(0) = 0", "--backend", backend]) == 0
    assert capsys.readouterr().out == "a(n) = 2^n - 1\nfor n >= 0\n"


def test_a_differential_equation_as_json(capsys):
    assert main(["solve", "y'' + y = x", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert (data["particular"], data["basis"], data["complete"]) == (
        "x",
        ["cos(x)", "sin(x)"],
        True,
    )
    assert data["solution"] == "C1*cos(x) + C2*sin(x) + x"


def test_no_closed_form_still_gives_terms(capsys):
    assert main(["solve", "a(n+2) = n*a(n+1) + a(n), a(0) = 1, a(1) = 1"]) == 1
    assert capsys.readouterr().out.startswith("no closed form\nterms: 1, 1, 1, 2, 5, 17, ")


def test_an_incomplete_basis_is_named(capsys):
    assert main(["solve", "y''' = x*y'"]) == 0
    assert "span 1 of 3" in capsys.readouterr().out


def test_bad_input(capsys):
    assert main(["solve", "a(n+1) = a(n)^2"]) == 2
    assert "nonlinear" in capsys.readouterr().err
