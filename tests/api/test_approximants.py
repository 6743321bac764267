"""Rational reconstruction, Pade, Berlekamp-Massey and Hermite-Pade."""

from fractions import Fraction
from math import factorial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import orebridge as ob

ALGORITHMS = ["linear-algebra", "iterative", "divide-and-conquer"]


def function(text):
    return ob.OreAlgebra("Dx")(text)[0]


def test_pade(backend):
    exponential = [Fraction(1, factorial(n)) for n in range(5)]
    expected = function("(12 + 6*x + x^2)/(12 - 6*x + x^2)")
    assert ob.pade(exponential, 2, 2) == ob.pade(exponential) == expected
    assert ob.pade(exponential, 0, 1) == function("1/(1 - x)")
    assert ob.pade([1, 1, 2, 3, 5, 8]) == function("1/(1 - x - x^2)")
    with pytest.raises(ob.NoRelation):
        ob.pade([1, 0, 1], 1, 1)
    with pytest.raises(ob.InputError, match="need 7 coefficients"):
        ob.pade(exponential, 3, 3)


def test_rational_reconstruction(backend):
    assert ob.rational_reconstruction("2 - x", "x^2 - 2*x + 2", 0) == function("2/x")
    assert ob.rational_reconstruction(-22 * pow(7, -1, 10007), 10007) == Fraction(-22, 7)
    with pytest.raises(ob.NoRelation):
        ob.rational_reconstruction(5, 12)
    with pytest.raises(ob.InputError):
        ob.rational_reconstruction("x", "1/x")


def test_berlekamp_massey(backend):
    L = ob.berlekamp_massey([1, 1, 2, 3, 7, 13, 25, 48])
    assert ob.operator("Sn^4 - Sn^3 - Sn^2 - Sn - 1") == L


@given(terms=st.lists(st.integers(0, 1), min_size=1, max_size=8))
def test_berlekamp_massey_is_minimal(backend, terms):
    def fits(lower):
        windows = (terms[n : n + len(lower) + 1] for n in range(len(terms) - len(lower)))
        return all(
            sum(c * a for c, a in zip([*lower, 1], w, strict=True)) % 2 == 0 for w in windows
        )

    L = ob.berlekamp_massey(terms, field=ob.GF(2))
    assert fits([c[0] for c in L.list()[:-1]])
    order = L.order() - 1
    assert order < 0 or not any(fits([k >> i & 1 for i in range(order)]) for k in range(2**order))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_hermite_pade_examples(backend, algorithm):
    one = [1, 0, 0, 0, 0]
    catalan = ob.hermite_pade([one, [1, 1, 2, 5, 14], [1, 2, 5, 14, 42]], (1, 1, 1), algorithm)
    assert [p.list() for p in catalan] == [[1], [-1], [0, 1]]
    motzkin = ob.hermite_pade([one, [1, 1, 2, 4, 9], [1, 2, 5, 12, 30]], (0, 1, 2), algorithm)
    assert [p.list() for p in motzkin] == [[1], [-1, 1], [0, 0, 1]]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@given(degrees=st.lists(st.integers(0, 4), min_size=1, max_size=3), rng=st.randoms())
def test_hermite_pade_meets_its_definition(backend, algorithm, degrees, rng):
    order = sum(degrees) + len(degrees) - 1
    series = [[rng.randrange(3) for _ in range(order)] for _ in degrees]
    row = ob.hermite_pade(series, degrees, algorithm, field=ob.GF(3))
    assert any(row)
    assert all(p.degree() <= d for p, d in zip(row, degrees, strict=True))
    pairs = list(zip(row, series, strict=True))
    sums = [sum(p[j] * f[k - j] for p, f in pairs for j in range(k + 1)) % 3 for k in range(order)]
    assert sums == [0] * order


@pytest.mark.parametrize(
    "arguments", [([[1]], [1, 1]), ([[1], [1]], [1, 1]), ([[1]], [0], "fast"), ([[1]], [-1])]
)
def test_hermite_pade_refuses_bad_input(arguments):
    with pytest.raises(ob.InputError):
        ob.hermite_pade(*arguments)
