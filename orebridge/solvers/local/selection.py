"""The real and the dominant ones among generalized series, told apart by their first digits."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import lcm

from orebridge.rings.numerics import approximate
from orebridge.solvers.local.expansion import Expansion

_DIGITS = 120
_TOLERANCE = Fraction(1, 10**100)


def is_real(y: Expansion) -> bool:
    """Whether the growth rate, the exponential part and the first terms are real."""
    K, R = y.prefactor.field, y.prefactor.field.polynomials
    constants = [y.prefactor.growth, y.exponent, *R.coefficients(y.prefactor.exponential)]
    constants += [c for s in y.logs for c in R.coefficients(s.unit)]
    values = (approximate(K, c, _DIGITS) for c in constants if K.as_rational(c) is None)
    return all(abs(Fraction(z.imag)) <= _TOLERANCE * abs(Fraction(z.real)) for z in values)


def dominant(series: Sequence[Expansion]) -> list[Expansion]:
    """The largest ones among series at infinity."""
    e = lcm(*(y.prefactor.ramification for y in series))
    sizes = [(_size(y, e), y) for y in series]
    for position in range(e + 3 if sizes else 0):
        largest = max(size[position] for size, _ in sizes)
        least = largest - _TOLERANCE * (abs(largest) + (position != 1))
        sizes = [(size, y) for size, y in sizes if size[position] >= least]
    return [y for _, y in sizes]


def _size(y: Expansion, ramification: int) -> list[Fraction]:
    """What decides the growth, the strongest first."""
    K = y.prefactor.field
    prefactor = y.prefactor.over(K, ramification // y.prefactor.ramification)
    growth = approximate(K, prefactor.growth, _DIGITS)
    exponential = K.polynomials.padded_coefficients(prefactor.exponential, ramification)[:0:-1]
    real_parts: list[Decimal] = [
        approximate(K, c, _DIGITS).real for c in (*exponential, y.exponent)
    ]
    return [
        prefactor.superexponential,
        Fraction(growth.real) ** 2 + Fraction(growth.imag) ** 2,
        *map(Fraction, real_parts),
        Fraction(max(j for j, s in enumerate(y.logs) if s.valuation == y.valuation)),
    ]
