"""`orebridge integral-basis`."""

import json

import pytest

from orebridge.cli import main


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["x*y'' + y' + x*y = 0"], ["x", "x*Dx"]),
        (["y^2 = x^3"], ["1", "(1/x)*y"]),
        (["n*Sn + 1"], ["n - 1"]),
        (["n*Sn + 1", "--zmax", "0"], ["1"]),
        (["(x^2 - 2)*x*Dx + 2*x^2 + 2", "--at", "x"], ["1/x"]),
    ],
)
def test_bases(backend, capsys, words, expected):
    assert main(["integral-basis", *words, "--json", "--backend", backend]) == 0
    assert json.loads(capsys.readouterr().out)["basis"] == expected


def test_the_published_table_of_steps(capsys):
    operator = "(n - 1)*(n + 1) + (n - 3)*Sn^2 + (n - 1)*Sn^3"
    assert main(["integral-basis", operator, "--at", "3", "--normalize-at", "0", "--steps"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [[cell.strip() for cell in line.split("|")] for line in lines[2:7]] == [
        ["1", "-1 + O(q)", "0", "-3 + O(q)", "0"],
        ["Sn", "-2*q^(-1) + O(1)", "-2 + O(q)", "-6*q^(-1) + O(1)", "-1"],
        ["(n - 3)*Sn", "-2 + O(q)", "-2*q + O(q^2)", "-6 + O(q)", "0"],
        ["(n - 3)*Sn - 2", "q + O(q^2)", "-2*q + O(q^2)", "3*q + O(q^2)", "1"],
        ["Sn - 2/(n - 3)", "1 + O(q)", "-2 + O(q)", "3 + O(q)", "0"],
    ]


@pytest.mark.parametrize("operator", ["y^3 - x^2*(x - 1)", "x^2*Dx^2 + x*Dx - 2"])
def test_steps_end_in_the_basis(capsys, operator):
    assert main(["integral-basis", operator, "--steps", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["steps"][-1]["element"], report["steps"][-1]["value"]) == (
        report["basis"][-1],
        0,
    )


@pytest.mark.parametrize(
    ("operator", "cause"), [("x^2*Dx - 1", "not Fuchsian"), ("y' = 1", "homogeneous")]
)
def test_refusals(capsys, operator, cause):
    assert main(["integral-basis", operator]) == 2
    assert cause in capsys.readouterr().err
