"""The product of two operators, by applying the commutation rule once for each power of D.

Large operators over QQ go to `packed_product`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from orebridge.algebra.packed_product import KINDS, packed_product
from orebridge.rings.descriptors import QQ
from orebridge.rings.fractions import Ratio
from orebridge.rings.protocol import Poly

if TYPE_CHECKING:
    from orebridge.algebra.element import OrePolynomial
    from orebridge.algebra.ring import OreRing

_PACKED_ORDER = 32


def product(A: OrePolynomial, B: OrePolynomial) -> OrePolynomial:
    """A * B, for operators of one algebra."""
    ring = A._ring
    if B._is_polynomial():
        left, right = A._numerators, B._numerators
        if _is_worth_packing(ring, left, right):
            return A._new(
                packed_product(ring.K.backend.rationals, ring.kind, left, right), A._denominator
            )
        return A._new(iterative_product(ring, left, right), A._denominator)
    result, multiple = A._new([]), B
    for i, p in enumerate(A._numerators):
        if i:
            multiple = times_generator(multiple)
        result = result + multiple._times_left(Ratio(ring.R, p))
    return result._new(result._numerators, result._denominator * A._denominator)


def _is_worth_packing(ring: OreRing, left: Sequence[Poly], right: Sequence[Poly]) -> bool:
    """Whether the orders are high, and the coefficients dense and not much larger than they."""
    order = min(len(left), len(right))
    if order < _PACKED_ORDER or ring.kind not in KINDS or ring.K.descriptor != QQ:
        return False
    for part in (left, right):
        degrees = [ring.R.degree(p) + 1 for p in part]
        if max(degrees) > 2 * min(sum(degrees) // len(part), order):
            return False
    return max(map(ring.K.backend.rationals.height_bits, left)) <= 4 * order


def iterative_product(ring: OreRing, left: Sequence[Poly], right: Sequence[Poly]) -> list[Poly]:
    """The product of operators with polynomial coefficients."""
    result = [ring.R.zero] * (len(left) + len(right))
    for i, p in enumerate(left):
        if i:
            right = ring.times_generator(right)
        if p:
            for j, q in enumerate(right):
                if q:
                    result[j] = result[j] + p * q
    return result


def times_generator(L: OrePolynomial) -> OrePolynomial:
    """D * L. It uses D * (1/q) = (1/sigma(q)) * (D - delta(q)/q)."""
    ring, q = L._ring, L._denominator
    raised, change = ring.times_generator(L._numerators), ring.delta(q)
    if not change:
        return L._new(raised, ring.sigma(q))
    pairs = zip(raised, (*L._numerators, ring.R.zero), strict=True)
    return L._new([q * r - change * p for r, p in pairs], q * ring.sigma(q))
