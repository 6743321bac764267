"""The least common left multiple."""

from __future__ import annotations

from orebridge.algebra.division import quo_rem
from orebridge.algebra.element import OrePolynomial


def lclm(A: OrePolynomial, B: OrePolynomial) -> OrePolynomial:
    """The normalised least common left multiple."""
    old, new = (A, A._ring.monomial(0)), (B, A._new([]))
    while new[0]:
        quotient, remainder = quo_rem(old[0], new[0])
        old, new = new, (remainder, old[1] - quotient * new[1])
    return (new[1] * A).normalize()
