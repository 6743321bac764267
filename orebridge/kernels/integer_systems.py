"""Solves a square system over ZZ[x] by Cramer's rule at integer points, without primes.

Each point costs one exact elimination inside the backend, where a modular method pays the
interpreter once for each point and prime. That wins while the minors are not much larger than the
result. Their common factor, as far as it divides a power of the weights, is read off at one large
point and taken out before the interpolation.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import chain, repeat
from math import log2
from operator import add, mul, sub

from orebridge.kernels.elimination import primitive
from orebridge.kernels.interpolation import integer_polynomials
from orebridge.kernels.polynomial_systems import System
from orebridge.kernels.progress import report_progress
from orebridge.rings.field import RationalField
from orebridge.rings.protocol import Integer, Poly

LARGE_POINT = 1_048_583
_BATCH = 32  # points that are evaluated together


class CramerPlan:
    """What one large point tells about the system, and the solution that follows from it."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.K = K = system.R.field.backend.rationals
        degrees = system.column_degrees()
        # Elimination works longest on the first columns, so the small ones go there.
        self._order = sorted(range(len(degrees)), key=degrees.__getitem__)
        self._wanted = [self._order.index(j) for j, w in enumerate(system.weights) if w]
        rows = zip(*(system.columns[j] for j in self._order), strict=True)
        self._entries = [*chain.from_iterable(rows), *filter(None, system.weights)]
        values = self._weighted_minors(
            [K.integer_values(p, [LARGE_POINT])[0] for p in self._entries]
        )
        common = reduce(K.integer_gcd, values, K.integer(0)) or K.integer(1)
        size = max(map(abs, values)).bit_length() - common.bit_length()
        self._factors: list[tuple[Poly, int]] = []
        for factor in self._factors_of_weights():
            (value,), power = K.integer_values(factor, [LARGE_POINT]), 0
            while abs(value) > 1 and common % value == 0:
                common, power = common // value, power + 1
            if power:
                self._factors.append((factor, power))
        removed = sum(system.R.degree(factor) * power for factor, power in self._factors)
        self.degree_bound = max(system.degree_bound() - removed, 0)
        per_degree = log2(LARGE_POINT)
        unexplained = int(common.bit_length() / per_degree)
        self.likely_degree = max(min(self.degree_bound - unexplained, int(size / per_degree)), 0)
        self.likely_height = max(size - int(per_degree * self.likely_degree), 0)

    def _factors_of_weights(self) -> list[Poly]:
        """The weights mostly repeat each other, so only what is new gets factored."""
        R = self.system.R
        weights = sorted(filter(None, self.system.weights), key=R.degree)
        factors: list[Poly] = []
        seen = R.one
        for weight in weights:
            new = R.exact_quotient(weight, R.gcd(seen, weight))
            seen = seen * new
            for factor, _ in R.factor(new):
                if (integral := R.scale(factor, R.normalizer([factor]))) not in factors:
                    factors.append(integral)
        return factors

    def _weighted_minors(self, values: Sequence[Integer]) -> list[Integer]:
        """From the values of `_entries` at one point."""
        size = len(self._order) - 1
        matrix, weights = values[: size * (size + 1)], values[size * (size + 1) :]
        minors = self.K.cofactors(size, matrix)
        return [minors[j] * w for j, w in zip(self._wanted, weights, strict=True)]

    def solve(self) -> list[Poly] | None:
        """The normalised result, to be checked, or None if the large point was misleading."""
        K, R, half = self.K, self.system.R, (self.degree_bound + 1) // 2
        centre = 0
        for root in sorted(root for factor, _ in self._factors for root in R.integer_roots(factor)):
            if abs(root - centre) <= half:
                centre = root + half + 1
        common = R.product(R.power(*pair) for pair in self._factors)
        polynomials = [R.shift(p, centre) for p in (common, *self._entries)]
        values = {}
        for point, (divisor, *entries) in _values_around_zero(K, polynomials, half):
            minors = self._weighted_minors(entries)
            values[point], remainders = zip(*(divmod(n, divisor) for n in minors), strict=True)
            if any(remainders):
                return None
            report_progress("points", len(values), 2 * half + 1)
        found = iter(integer_polynomials(K, [values[point] for point in sorted(values)]))
        result = [R.shift(next(found), -centre) if w else w for w in self.system.weights]
        return primitive(R, result) if result[-1] else None


def _values_around_zero(
    K: RationalField, polynomials: Sequence[Poly], half: int
) -> Iterator[tuple[int, Sequence[Integer]]]:
    """The values at 0, 1, -1, ..., half, -half. Those at t and -t share an even and an odd part."""
    coefficients = [K.integer_coefficients(p)[0] for p in polynomials]
    parts = [[K.polynomials.from_integers(c[parity::2]) for c in coefficients] for parity in (0, 1)]
    for start in range(0, half + 1, _BATCH):
        points = range(start, min(start + _BATCH, half + 1))
        squares, zeros = [K.integer(t * t) for t in points], [K.integer(0)] * len(points)
        evens, odds = (
            zip(*(K.integer_values(p, squares) if p else zeros for p in part), strict=True)
            for part in parts
        )
        for t, even, odd in zip(points, evens, odds, strict=True):
            scaled = list(map(mul, odd, repeat(K.integer(t))))
            yield t, list(map(add, even, scaled))
            if t:
                yield -t, list(map(sub, even, scaled))
