import json

import pytest

from orebridge.cli import main


@pytest.mark.parametrize(
    "words",
    [
        ["binomial(n,k)^2", "k=0..n"],
        ["binomial(n,k)^2", "k", "-n", "n"],
        ["Sum(binomial(n,k)^2, (k, 0, n))"],
    ],
)
def test_ways_to_write_the_limits(backend, capsys, words):
    assert main(["sum", *words]) == 0
    assert capsys.readouterr().out.startswith("closed form: binomial(2*n, n)\n")


def test_json(backend, capsys):
    assert main(["sum", "binomial(n,k)^3", "k=0..n", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["terms"][:4] == ["1", "2", "10", "56"]
    assert (data["closed_form"], data["recurrence"]["order"]) == (None, 2)
    assert data["certificate"]["parts"][0]["summand"] == "binomial(n, k)^3"


@pytest.mark.parametrize(
    ("words", "status", "output"),
    [
        (["k*k!"], 0, "factorial(k)\n"),
        (["j!", "j"], 1, "no hypergeometric antidifference\n"),
        (["k^2", "k=1..10"], 0, "385\n"),
        (["binomial(n,k)^3", "k=0..n", "--max-order", "1"], 2, ""),
        (["k", "k", "0"], 2, ""),
    ],
)
def test_exit_status(backend, capsys, words, status, output):
    assert main(["sum", *words]) == status
    assert capsys.readouterr().out == output


def test_the_only_symbol_is_the_index(backend, capsys):
    assert main(["sum", "2^i"]) == 0
    assert capsys.readouterr().out == "2^i\n"
    assert main(["sum", "x^i"]) == 2
