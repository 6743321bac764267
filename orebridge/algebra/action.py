"""Operators applied to rational functions, to the terms of a sequence and to truncated series."""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul

from orebridge.algebra.element import OrePolynomial
from orebridge.errors import DivisionByZero, InputError
from orebridge.rings.fractions import Ratio
from orebridge.rings.protocol import Element, Poly


def apply_to_ratio(L: OrePolynomial, f: Ratio) -> Ratio:
    """L(f). The generator acts as delta, or as sigma where delta is zero, and C^i as f^i."""
    ring = L._ring
    step = ring.delta_ratio if ring.delta_x else ring.sigma_ratio
    result, image = Ratio(ring.R, ring.R.zero), f**0 if ring.kind == "C" else f
    for i, p in enumerate(L._numerators):
        if i:
            image = image * f if ring.kind == "C" else step(image)
        result = result + Ratio(ring.R, p) * image
    return result / Ratio(ring.R, L._denominator)


def apply_to_terms(L: OrePolynomial, terms: Sequence[Element], start: int = 0) -> list[Element]:
    """L(a) at n = start, start + 1, ..., as far as the terms a(start), ... determine it.

    The variable stands for n, or for q^n where the generator is a q-shift.
    """
    ring, K, R = L._ring, L._ring.K, L._ring.R
    count = max(len(terms) - max(L.order(), 0), 0)
    if ring.kind == "Q":
        q = R.leading_coefficient(ring.sigma_x)
        points = [K.power(q, start + i) for i in range(count)]
    else:
        points = [K.from_int(start + i) for i in range(count)]
    result = [K.zero] * count
    for p in L._numerators:
        products = map(mul, R.evaluate_many(p, points), terms)
        result = [a + b for a, b in zip(result, products, strict=True)] if count else []
        if ring.kind == "F":
            terms = [terms[i] - terms[i - 1] for i in range(1, len(terms))]
        else:
            terms = terms[1:]
    if L._is_polynomial():
        return result
    denominators = R.evaluate_many(L._denominator, points)
    for n, denominator in enumerate(denominators, start):
        if not denominator:
            raise DivisionByZero(f"a coefficient of the operator has a pole at the index {n}")
    return list(map(K.divide, result, denominators))


def apply_to_series(L: OrePolynomial, series: Poly, precision: int) -> tuple[Poly, int]:
    """L(series + O(x^precision)), and the precision to which that is known."""
    ring, R = L._ring, L._ring.R
    if ring.kind not in ("D", "T", "C"):
        raise InputError(f"operators in {ring.generator} do not act on power series")
    if not R.coefficient(L._denominator, 0):
        raise DivisionByZero("a coefficient of the operator has a pole at 0")
    loss = 1 if ring.kind == "D" else 0
    gains = (
        R.valuation(p) + max(precision - loss * i, 0) for i, p in enumerate(L._numerators) if p
    )
    known = min(gains, default=precision)
    series = R.truncate(series, precision)
    result, image = R.zero, R.one if ring.kind == "C" else series
    for i, p in enumerate(L._numerators):
        if i and ring.kind == "C":
            image = R.multiply_truncated(image, series, precision)
        elif i:
            image = ring.delta(image)
        result = result + R.multiply_truncated(p, image, known)
    if not L._is_polynomial():
        result = R.multiply_truncated(result, R.inverse_series(L._denominator, known), known)
    return result, known
