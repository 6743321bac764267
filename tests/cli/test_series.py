"""`orebridge series`."""

import json

import pytest

from orebridge.cli import main


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["y'' + y = 0, y(0) = 0, y'(0) = 1"], ["x - 1/6*x^3 + O(x^4)"]),
        (["y'' = y"], ["x + 1/6*x^3 + O(x^5)", "1 + 1/2*x^2 + O(x^4)"]),
        (["x*Dx - 1", "--at", "1"], ["1 + (x - 1) + O((x - 1)^4)"]),
        (["Dx - 1", "--at", "oo"], ["exp(x)*(1 + O(x^(-4)))"]),
        (["a(n + 1) = 2*a(n)"], ["2^n*(1 + O(n^(-4)))"]),
        (["(n + 1)*Sn - n", "--format", "sympy"], ["n**(-1)"]),
        (["y^2 = x"], ["x^(1/2) + O(x^(9/2))", "-x^(1/2) + O(x^(9/2))"]),
        (["y(x)*(1 - x) = 1"], ["1 + x + x^2 + x^3 + O(x^4)"]),
        (["exp(x)"], ["1 + x + 1/2*x^2 + 1/6*x^3 + O(x^4)"]),
        (
            ["y' = exp(x)"],
            ["particular: x + 1/2*x^2 + 1/6*x^3 + O(x^4)", "homogeneous: 1 + O(x^4)"],
        ),
        (
            ["a(n) = a(n - 1) + 1/n"],  # the harmonic numbers, less Euler's constant
            [
                "particular: (1 + O(n^(-4)))*log(n) + 1/2*n^(-1) - 1/12*n^(-2) + O(n^(-4))",
                "homogeneous: 1 + O(n^(-4))",
            ],
        ),
        (["y' = 2*x"], ["particular: x^2 + O(x^4)", "homogeneous: 1 + O(x^4)"]),
    ],
)
def test_series(backend, capsys, words, expected):
    assert main(["series", *words, "--terms", "4", "--backend", backend]) == 0
    assert capsys.readouterr().out.splitlines() == expected


def test_deformed_solutions_as_json(capsys):
    assert main(["series", "n*Sn - 1", "--at", "0", "--terms", "1", "--json"]) == 0
    (u,) = json.loads(capsys.readouterr().out)["basis"]
    assert u["valuation_growth"] == -1
    assert u["values"] == ["1 + O(q)", "q^(-1) + O(q)", "q^(-1) - 1 + O(q)"]


def test_no_power_series(capsys):
    assert main(["series", "x*y' = 1"]) == 1
    assert "no power series" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["y' = y^2"], "nonlinear"),
        (["a(n + 1) = a(n) + 2^n"], "rational"),
        (["Dx", "--terms", "0"], "at least 1"),
        (["Dx", "--terms", "10^9"], "limit"),
    ],
)
def test_refusals(capsys, words, cause):
    assert main(["series", *words]) == 2
    assert cause in capsys.readouterr().err
