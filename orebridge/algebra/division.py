"""Right division, and Euclid's algorithm on it."""

from __future__ import annotations

from orebridge.algebra.element import OrePolynomial
from orebridge.algebra.product import times_generator
from orebridge.errors import DivisionByZero
from orebridge.rings.fractions import Ratio


def quo_rem(A: OrePolynomial, B: OrePolynomial) -> tuple[OrePolynomial, OrePolynomial]:
    """Q and R with A = Q*B + R and R of lower order than B."""
    if not B:
        raise DivisionByZero("division by the zero operator")
    multiples = [B]
    while multiples[-1].order() < A.order():
        multiples.append(times_generator(multiples[-1]))
    quotient: list[Ratio] = []
    for multiple in reversed(multiples):
        c = A._coefficient(multiple.order()) / multiple._coefficient(multiple.order())
        quotient.append(c)
        A = A - multiple._times_left(c)
    return A._ring.from_ratios(quotient[::-1]), A
