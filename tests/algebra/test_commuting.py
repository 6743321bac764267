"""Commuting operators and roots."""

import pytest

import orebridge as ob


@pytest.mark.parametrize(
    ("text", "sizes", "expected"),
    [
        ("x*Dx + 2", (2, 2), ["1", "x*Dx", "x^2*Dx^2"]),
        ("Dx^2", (2, 1), ["1", "Dx", "Dx^2"]),
        ("Dx^2 - x", (3, 1), ["1", "Dx^2 - x"]),
        ("Sn^2 + 1/n", (2, 2), ["1"]),
        ("n^2", (1, 1), ["1", "n"]),
    ],
)
def test_center(backend, text, sizes, expected):
    algebra = ob.OreAlgebra("Sn" if "n" in text else "Dx")
    found = algebra(text).center(*sizes)
    assert [P.normalize() if P.order() else P for P in found] == [
        algebra(P).normalize() if algebra(P).order() else algebra(P) for P in expected
    ]


def test_center_in_characteristic_p(backend):
    algebra = ob.OreAlgebra("Dx", ob.GF(3))
    assert algebra("Dx").center(0, 4) == [algebra("1"), algebra("x^3")]


@pytest.mark.parametrize("exponent", [1, 2, 3, 6])
@pytest.mark.parametrize(
    "text",
    ["2*x*Dx + 3", "(n^2 + 1)*Sn^2 + n^3*Sn - 5", "x*Tx/3 - x^2", "n*Fn^2 + 1", "Dx", "x*C - 1"],
)
def test_planted_roots_are_found(backend, text, exponent):
    P = ob.operator(text)
    assert (P**exponent).radical() == (P, exponent)


def test_roots_of_q_recurrences(backend):
    P = ob.OreAlgebra("Qx", q=3)("(2*x^2 + 1)*Qx^2 - x*Qx + x^3 - 4")
    assert [(P**k).radical() for k in (2, 3)] == [(P, 2), (P, 3)]
    with pytest.raises(ob.Unsupported, match="root of unity"):
        ob.OreAlgebra("Qx", q=-1)("Qx^2 + x*Qx + x^2").radical()


def test_operators_that_are_no_powers(backend):
    P = ob.operator("x*Dx + 1")
    for L in (P**2 + 1, 2 * P**2, -(P**2), P**3 + P, P**0):
        assert L.radical() == (L, 1)
    assert (-(P**6)).radical() == (-(P**2), 3)
    assert (P.parent()("x^2 + 2*x + 1")).radical() == (P.parent()("x + 1"), 2)


def test_refusals(backend):
    with pytest.raises(ob.InputError, match="polynomial coefficients"):
        ob.operator("(1/x)*Dx^2").radical()
    with pytest.raises(ob.Unsupported, match="characteristic"):
        ob.operator("Dx^2", ob.GF(2)).radical()
    with pytest.raises(ob.InputError, match="order"):
        ob.operator("Dx").center(-1, 2)
    with pytest.raises(ob.LimitExceeded):
        ob.operator("Dx").center(10**4, 10**4)
