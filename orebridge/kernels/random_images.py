"""A banded system modulo a random prime, with a proved bound on the chance that a minor vanishes.

Let K have degree d over its ground, QQ or QQ(parameters), and write each coefficient of the band as
its d by d matrix of multiplication. After scaling, these have entries in ZZ[parameters]. If all
their 1-norms add up to G at the index N, a step of the sweep has at most that norm, so a minor of
size r of the constraints after N steps has norm at most r! * G^(r*N). Its determinant over the
ground is a polynomial that is not zero, with coefficients below the d-th power of that.

The minor can vanish in the image only if p divides a given one of these coefficients, or if the
parameters fall on a zero. There are over 2^55 primes of 62 bits (Rosser and Schoenfeld, 1962), and
at most B/61 of them divide a number of B bits. The Schwartz-Zippel lemma bounds the other chance.
"""

from __future__ import annotations

import os
from math import log2

from orebridge.errors import Unsupported
from orebridge.kernels.banded import Band
from orebridge.rings.field import Field
from orebridge.rings.primes import is_prime
from orebridge.rings.protocol import Element
from orebridge.rings.reduction import reduction
from orebridge.rings.subfields import coordinates, field_degree, from_coordinates, ground_field
from orebridge.rings.towers import parameter_names

_LEAST_PRIME = 1 << 61
_PRIME_COUNT = 1 << 55
_DRAWS_PER_DEGREE = 64  # at least about 1/d of all primes have a root of a modulus of degree d


def random_image(band: Band) -> Band:
    """The band modulo a uniformly drawn prime, with uniformly drawn values of the parameters."""
    K = band.field
    scale = K.embed(_multiplication_entries(band)[1], ground_field(K))
    for _ in range(_draws(K)):
        while not is_prime(p := _LEAST_PRIME + _random_below(_LEAST_PRIME)):
            pass
        point = [_random_below(p) for _ in parameter_names(K.descriptor)]
        if image := reduction(K, p, point=point):
            scaled = {s: K.polynomials.scale(d, scale) for s, d in band.diagonals.items()}
            return Band(image.field, {s: image.polynomial(d) for s, d in scaled.items()})
    raise Unsupported(f"no prime was found that gives an image of {K.descriptor}")


def failure_bound(band: Band, steps: int, size: int) -> float:
    """The most probability with which a given minor that is not zero vanishes in `random_image`."""
    K, ground = band.field, ground_field(band.field)
    entries, scale = _multiplication_entries(band)
    norms, degrees = zip(*(_norm_and_degree(ground, c * scale) for c in entries), strict=True)
    power = max(map(K.polynomials.degree, band.diagonals.values()))
    factors = field_degree(K, ground) * size
    bits: float = factors * (steps * (log2(sum(norms)) + power * log2(steps)) + log2(size))
    degree: int = factors * steps * max(degrees)
    return _draws(K) * (bits / 61 / _PRIME_COUNT + degree / _LEAST_PRIME)


def _draws(K: Field) -> int:
    degree = field_degree(K, ground_field(K))
    return 1 if degree == 1 else _DRAWS_PER_DEGREE * degree


def _random_below(bound: int) -> int:
    while (n := int.from_bytes(os.urandom(8), "little") >> 64 - bound.bit_length()) >= bound:
        pass
    return n


def _multiplication_entries(band: Band) -> tuple[list[Element], Element]:
    """The entries of the coefficients' matrices over the ground, and their common denominator."""
    K, ground = band.field, ground_field(band.field)
    units = ground.matrices.identity(field_degree(K, ground))
    basis = [from_coordinates(K, unit, ground) for unit in units]
    coefficients = (c for p in band.diagonals.values() for c in K.polynomials.coefficients(p))
    entries = [e for c in coefficients for b in basis for e in coordinates(K, c * b, ground)]
    return entries, ground.common_denominator(entries)


def _norm_and_degree(ground: Field, integral: Element) -> tuple[int, int]:
    plain = ground.to_plain(integral)
    if not parameter_names(ground.descriptor):
        return abs(plain), 0
    terms, _ = plain
    return sum(abs(c) for _, c in terms), max((sum(powers) for powers, _ in terms), default=0)
