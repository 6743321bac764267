from fractions import Fraction
from math import comb

import pytest

import orebridge as ob

MOTZKIN = "(n+4)*Sn^2 - (2*n+5)*Sn - 3*(n+1)"


def motzkin(n):
    return sum(comb(n, 2 * k) * comb(2 * k, k) // (k + 1) for k in range(n // 2 + 1))


def test_to_list(backend):
    L = ob.operator(MOTZKIN)
    expected = [motzkin(n) for n in range(210)]
    assert L.to_list([1, 1], 210) == expected
    assert L.to_list([4, 9], 5, start=3) == expected[3:8]
    assert L.to_list([1], 6, padd=True) == expected[:6]
    assert L.to_list([1, 1, 2], 1) == [1]
    assert L.change_ring(ob.GF(1009)).to_list([1, 1], 210) == [a % 1009 for a in expected]
    terms = [1, 1]
    assert L.to_list(terms, 4, append=True) is terms
    assert terms == expected[:4]


def test_to_list_passes_from_integers_to_fractions_and_stops_at_a_singularity(backend):
    assert ob.operator("(3-n)*Sn - 1").to_list([3], 6) == [3, 1, *[Fraction(1, 2)] * 2, None, None]


def test_to_list_in_other_algebras(backend):
    assert ob.operator("Fn^3").to_list([0, 1, 4], 6) == [0, 1, 4, 9, 16, 25]
    assert ob.OreAlgebra("Qx", q=2)("Qx - x").to_list([1], 5) == [1, 1, 2, 8, 64]


@pytest.mark.parametrize("steps", [0, 1, 50, 700])
def test_forward_matrix(backend, steps):
    M, q = ob.operator(MOTZKIN).forward_matrix_bsplit(steps, start=3)
    assert q != 0
    assert [4 * a + 9 * b for a, b in M] == [q * motzkin(steps + 3), q * motzkin(steps + 4)]


def test_forward_matrix_across_a_singularity(backend):
    assert ob.operator("(n-300)*Sn^2 - Sn - 1").forward_matrix_bsplit(700)[1] == 0


def test_refusals(backend):
    L = ob.operator(MOTZKIN)
    with pytest.raises(ob.InputError, match="order 2"):
        L.to_list([1], 5)
    with pytest.raises(ob.InputError, match="Dx"):
        ob.operator("Dx - 1").to_list([1], 5)
    for count in (10**18, 5 * 10**6):
        with pytest.raises(ob.LimitExceeded):
            L.to_list([1, 1], count)
    with pytest.raises(ob.LimitExceeded):
        L.forward_matrix_bsplit(10**18)
