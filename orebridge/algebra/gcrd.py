"""The greatest common right divisor."""

from __future__ import annotations

from orebridge.algebra.division import quo_rem
from orebridge.algebra.element import OrePolynomial


def gcrd(A: OrePolynomial, B: OrePolynomial) -> OrePolynomial:
    """The normalised greatest common right divisor."""
    while B:
        A, B = B, quo_rem(A, B)[1].normalize()
    return A.normalize()
