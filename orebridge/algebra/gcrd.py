"""The greatest common right divisor."""

from __future__ import annotations

from functools import reduce

from orebridge.algebra.division import quo_rem
from orebridge.algebra.element import OrePolynomial
from orebridge.algebra.modules import Coordinates, relation_among
from orebridge.algebra.sylvester import padded, sylvester_rows


def gcrd(first: OrePolynomial, *others: OrePolynomial) -> OrePolynomial:
    """The normalised greatest common right divisor."""
    return reduce(euclidean_gcrd, others, first).normalize()


def euclidean_gcrd(A: OrePolynomial, B: OrePolynomial) -> OrePolynomial:
    """Euclid's algorithm, with the content taken out of each remainder."""
    while B:
        A, B = B, quo_rem(A, B)[1].normalize()
    return A.normalize()


def xgcrd(A: OrePolynomial, B: OrePolynomial) -> tuple[OrePolynomial, ...]:
    """The gcrd G, and S and T of least orders with G = S*A + T*B."""
    G, zero = gcrd(A, B), A._new([])
    if not G:
        return G, zero, zero
    if G.order() == B.order():
        return G, zero, quo_rem(G, B)[0]
    if G.order() == A.order():
        return G, quo_rem(G, A)[0], zero
    length = A.order() + B.order() - G.order()
    rows = [*sylvester_rows(A, B, length), -G]
    vectors = (Coordinates(padded(row, length), row._denominator) for row in rows)
    *numerators, denominator = relation_among(A._ring, vectors)
    count = length - A.order()
    return G, A._new(numerators[:count], denominator), A._new(numerators[count:], denominator)
