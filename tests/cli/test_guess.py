"""The guess command."""

import json
from math import comb, factorial

import pytest

import orebridge as ob
from orebridge.cli import main

MOTZKIN = "1,1,2,4,9,21,51,127,323,835,2188,5798,15511,41835"
KREWERAS = "64*x^2*C^3 + 16*x*C^2 + (1-72*x)*C + 54*x - 1"
CUBIC = "(27*x^2 - x)*Dx^2 + (54*x - 2)*Dx + 6"
QUINTIC = "1 + 15*C + 80*C^2 + 160*C^3 + (3125*x - 256)*C^5"


def answer(capsys, *words, status=0):
    assert main(["guess", *map(str, words), "--json"]) == status
    return json.loads(capsys.readouterr().out)


def test_motzkin(backend, capsys):
    data = answer(capsys, MOTZKIN, "--next", 2, "--backend", backend)
    recurrence = data["recurrence"]
    assert ob.operator(recurrence["text"]) == ob.operator("(n+4)*Sn^2 - (2*n+5)*Sn - 3*(n+1)")
    assert (recurrence["order"], recurrence["degree"]) == (2, 1)
    assert recurrence["fitted"] + recurrence["surplus"] == 14
    assert ob.operator(data["algebraic"]["text"]) == ob.operator("1 + (x-1)*y + x^2*y^2")
    assert not any(ob.operator(data["differential"]["text"])([*map(int, MOTZKIN.split(","))]))
    assert data["next"] == ["113634", "310572"]
    assert data["generating_function"] is None


def test_text(capsys):
    assert main(["guess", "0", "1", "1", "2", "3", "5", "8", "13", "--next", "3"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert "recurrence: a(n + 2) - a(n + 1) - a(n) = 0" in lines
    assert "generating function: -x/(x^2 + x - 1)" in lines
    assert "next: 21, 34, 55" in lines
    assert any(line.startswith("closed form: a(n) = ") and "sqrt(5)" in line for line in lines)


def test_b_file_gives_the_offset(tmp_path, capsys):
    path = tmp_path / "b.txt"
    path.write_text("# factorials\n" + "".join(f"{n} {factorial(n)}\n" for n in range(3, 500)))
    data = answer(capsys, path, "--next", 1)
    assert (data["offset"], data["recurrence"]["text"]) == (3, "Sn - n - 1")
    assert data["next"] == [str(factorial(500))]
    assert data["exponential_algebraic"]["text"] == "(x - 1)*C + x^3"


def test_exponential_generating_function(capsys):
    terms = [comb(2 * n, n) * factorial(n) for n in range(16)]
    data = answer(capsys, *terms[:14], "--kind", "algebraic", "--next", 2)
    assert data["recurrence"] is data["algebraic"] is None
    assert data["exponential_algebraic"]["text"] == "(4*x - 1)*C^2 + 1"
    assert data["next"] == [*map(str, terms[14:])]


@pytest.mark.parametrize(
    ("terms", "key", "expected"),
    [
        ("1,2,9,54,378,2916,24057,208494", "algebraic", "27*x^2*C^2 + (1-18*x)*C + 16*x - 1"),
        ("1,2,16,192,2816,46592,835584,15876096,315031552,6466437120", "algebraic", KREWERAS),
        ("1,3,30,420,6930,126126,2450448,49884120,1051723530,22787343150", "differential", CUBIC),
        (",".join(str(comb(5 * n, n)) for n in range(16)), "algebraic", QUINTIC),
        ("1,2,3,4,5,6", "differential", "(x - 1)*Dx + 2"),
    ],
)
def test_the_recurrence_gives_equations_that_the_terms_are_too_few_for(
    backend, capsys, terms, key, expected
):
    found = answer(capsys, terms, "--backend", backend)[key]["text"]
    assert ob.operator(found).normalize() == ob.operator(expected).normalize()


def test_automatic_sequence_is_algebraic(capsys):
    thue_morse = [n.bit_count() % 2 for n in range(70)]
    data = answer(capsys, *thue_morse[:50], "--mod", 2, "--next", 20, "--kind", "algebraic")
    assert data["algebraic"]["order"] == 2
    assert data["next"] == [*map(str, thue_morse[50:])]


def test_an_undetermined_term_is_named(capsys):
    data = answer(capsys, MOTZKIN, "--mod", 19, "--kind", "recurrence", "--next", 9)
    assert (len(data["next"]), data["undetermined"]) == (3, 17)


@pytest.mark.needs_flint
def test_a_refused_recurrence_does_not_return_as_an_equation_of_the_egf(capsys):
    terms = [28**n for n in range(12)]
    while len(terms) < 23:
        terms.append(28 * terms[-1] - 7 * terms[-12])
    assert answer(capsys, *terms, status=1)["next"] == []


@pytest.mark.parametrize("offset", [5000, 10**20])
@pytest.mark.parametrize("terms", ["1,2,4,8,16,32,64,128", "1,1,2,5,14,42,132,429"])
def test_derived_lines_that_would_be_huge_are_left_out(capsys, terms, offset):
    data = answer(capsys, terms, "--offset", offset, "--next", 1)
    assert data["closed_form"] is None
    assert data["next"] == ["256" if terms.endswith("128") else "1430"]


@pytest.mark.needs_flint
def test_a_huge_exceptional_term_does_not_hold_up_the_answer(capsys):
    data = answer(capsys, 10**3000, 3, *(comb(2 * n, n) for n in range(20)), "--next", 1)
    assert data["differential"] is None
    assert data["next"] == [str(comb(40, 20))]


def test_a_shift_is_not_reduced_modulo_p(capsys):
    data = answer(capsys, *[1, 1, 0] * 5, "--mod", 2)
    assert data["recurrence"]["equation"] == "a(n + 2) + a(n + 1) + a(n) = 0"


def test_nothing_found(capsys):
    data = answer(capsys, "2,3,5,7,11,13,17,19,23,29,31,37", status=1)
    assert data["recurrence"] is None
    assert [1, 4] in data["excluded"]["recurrence"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([","], "no terms"),
        (["1,2,three,4"], "three"),
        (["1,2.5,4"], "2.5"),
        (["1,2,3", "--mod", "6"], "not prime"),
        (["1,2,3", "--next", "-1"], "--next"),
        (["1,2,4,8,16", "--next", "10^12"], "limit"),
        (["1,2,3", "--effort", "nan"], "effort"),
    ],
)
def test_bad_input(capsys, words, cause):
    assert main(["guess", *words]) == 2
    out, error = capsys.readouterr()
    assert not out
    assert error.count("\n") == 1
    assert cause in error
