"""The least common left multiple."""

from __future__ import annotations

from functools import reduce

from orebridge.algebra.closure import annihilator_of_associate
from orebridge.algebra.division import quo_rem
from orebridge.algebra.element import OrePolynomial


def lclm(first: OrePolynomial, *others: OrePolynomial) -> OrePolynomial:
    """The normalised least common left multiple, which annihilates sums of solutions.

    For recurrences, see `orebridge.algebra.closure` for the indices at which it may fail.
    """
    return reduce(_lclm_of_two, others, first).normalize()


def _lclm_of_two(A: OrePolynomial, B: OrePolynomial) -> OrePolynomial:
    if not A or not B:
        return A._new([])
    return (annihilator_of_associate(B, A) * A).normalize()


def xlclm(A: OrePolynomial, B: OrePolynomial) -> tuple[OrePolynomial, ...]:
    """The lclm L, and U and V with L = U*A = V*B."""
    L = lclm(A, B)
    U, V = (quo_rem(L, factor)[0] if factor else A._ring.monomial(0) for factor in (A, B))
    return L, U, V
