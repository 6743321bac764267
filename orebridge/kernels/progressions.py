"""The product of a rational function with rational roots and poles over a long range of integers.

Each linear factor runs through an arithmetic progression. Progressions cancel as intervals, at no
cost, so binomial(10^10, 5) takes ten products. Modulo p, the multiples of p are taken out first and
whole periods go by Wilson's theorem, so p may be far smaller than the range.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from math import ceil

from orebridge.errors import DivisionByZero
from orebridge.kernels.far_terms import matrix_product
from orebridge.limits import check_limit
from orebridge.rings.field import Field
from orebridge.rings.protocol import Element


def progression_product(
    K: Field, constant: Fraction, factors: Iterable[tuple[Fraction, int]], count: int
) -> Element:
    """The product of constant * prod((j + a)^e for a, e in factors) over 0 <= j < count.

    K is QQ or GF(p), and no j + a is zero. Raises `DivisionByZero` if p divides the denominator.
    """
    changes: dict[Fraction, Counter[Fraction]] = {}  # by residue modulo 1, where exponents change
    flips = 0
    for a, exponent in factors:
        negatives = min(max(ceil(-a), 0), count)
        flips += negatives * exponent
        for first, length in ((1 - a - negatives, negatives), (a + negatives, count - negatives)):
            changes.setdefault(first % 1, Counter()).update({first: exponent})
            changes[first % 1].subtract({first + length: exponent})
    powers = Counter({constant.numerator: count})
    powers.subtract({constant.denominator: count})
    powers.update({-1: flips})
    progressions = []
    for change in changes.values():
        exponent = 0
        for first, stop in pairwise(sorted(change)):
            if exponent := exponent + change[first]:
                length = int(stop - first)
                progressions.append((first.numerator, first.denominator, length, exponent))
                powers.subtract({first.denominator: length * exponent})
    parts = [(_power(K, base, e), 1) for base, e in powers.items() if e]
    parts += [(_progression(K, *progression), e) for *progression, e in progressions]
    valuation = sum(v * e for (v, _), e in parts)
    if valuation < 0:
        raise DivisionByZero
    result = K.zero if valuation else K.one
    for (_, unit), e in parts:
        result = result * K.power(unit, e)
    return result


def _power(K: Field, base: int, exponent: int) -> tuple[int, Element]:
    """base^exponent as its valuation at the characteristic and the rest."""
    p, valuation = K.characteristic, 0
    if not p:
        size = (abs(base) - 1).bit_length() * abs(exponent)
        check_limit("result_bits", size, "the estimated number of bits in the product")
    while p and base % p == 0:
        base, valuation = base // p, valuation + 1
    return valuation * exponent, K.power(K.from_int(base), exponent)


def _progression(K: Field, first: int, step: int, length: int) -> tuple[int, Element]:
    """first * (first + step) * ..., for coprime positive integers, likewise."""
    p, term = K.characteristic, [[K.polynomials.from_integers([first, step])]]

    def product(start: int, stop: int) -> Element:
        return matrix_product(K, term, start, stop)[0][0]

    if not p or step % p == 0 or (hit := -first * pow(step, -1, p) % p) >= length:
        return 0, product(0, length)
    periods, rest = divmod(length - hit - 1, p)
    valuation, unit = _progression(K, (first + step * hit) // p, step, periods + 1)
    unit = unit * product(0, hit) * product(hit + 1, hit + 1 + rest)
    return valuation + periods + 1, -unit if periods % 2 else unit
