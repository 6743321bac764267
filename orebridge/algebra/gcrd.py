"""The greatest common right divisor.

Euclid's remainders grow far larger than the divisor. For large operators its order is read from the
rank of the Sylvester matrix at a point, and its coefficients from one linear system that is solved
at the size of the result (Li and Nemes, 1997). Exact division then proves it.
"""

from __future__ import annotations

from functools import reduce

from orebridge.algebra.division import quo_rem
from orebridge.algebra.element import OrePolynomial
from orebridge.algebra.modules import Coordinates, relation_among
from orebridge.algebra.sylvester import integral_row, padded, sylvester_rows
from orebridge.kernels.nullspace import is_prime_field, weighted_dependency
from orebridge.kernels.polynomial_systems import RankProfile

_SMALL_ORDER = 4  # Euclid's algorithm ends before its remainders have grown


def gcrd(first: OrePolynomial, *others: OrePolynomial) -> OrePolynomial:
    """The normalised greatest common right divisor."""
    return reduce(_gcrd_of_two, others, first.normalize())


def _gcrd_of_two(A: OrePolynomial, B: OrePolynomial) -> OrePolynomial:
    B = B.normalize()
    if min(A.order(), B.order()) <= _SMALL_ORDER or not is_prime_field(A._ring.K):
        return euclidean_gcrd(A, B)
    return sylvester_gcrd(A, B) or euclidean_gcrd(A, B)


def sylvester_gcrd(A: OrePolynomial, B: OrePolynomial) -> OrePolynomial | None:
    """The gcrd of normalised operators over QQ or GF(p), or None if a random point was unlucky."""
    ring, R, size = A._ring, A._ring.R, A.order() + B.order()
    rows = sylvester_rows(A, B, size)
    profile = RankProfile(ring.K)
    order = size - sum(profile.add(integral_row(row, size)) for row in rows)  # never too low
    if order == 0:
        return ring.monomial(0)
    length = size - order
    candidate = min(A, B, key=OrePolynomial.order)
    if order < candidate.order():
        unwanted = [row for row in rows if row.order() < length]
        pairs = [(padded(row, length), R.zero) for row in unwanted]
        pairs += [(padded(ring.monomial(i), length), R.one) for i in range(order + 1)]
        relation = weighted_dependency(R, pairs, small_result=True) or []
        candidate = A._new(relation[len(unwanted) :])
    if candidate.order() != order or quo_rem(A, candidate)[1] or quo_rem(B, candidate)[1]:
        return None
    return candidate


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
