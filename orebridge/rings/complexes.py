"""Complex floating-point numbers of any precision, and all the roots of a polynomial.

The roots come from Aberth's iteration (1973). The precision doubles until discs that are known to
hold a root each are disjoint and small enough.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext

_ZERO = Decimal(0)


def precision(digits: int) -> AbstractContextManager[Context]:
    """Compute with this many significant digits inside a `with` block."""
    return localcontext(Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN))


def tiny(digits: int) -> Decimal:
    """10^-digits."""
    return Decimal((0, (1,), -digits))


class Complex:
    """A pair of `Decimal`s. Arithmetic rounds to the current `precision`."""

    __slots__ = ("imag", "real")

    def __init__(self, real: Decimal = _ZERO, imag: Decimal = _ZERO) -> None:
        self.real, self.imag = real, imag

    @staticmethod
    def polar(radius: Decimal, angle: float) -> Complex:
        """A rough value, with the precision of a `float`."""
        cosine, sine = map(Decimal.from_float, (math.cos(angle), math.sin(angle)))
        return Complex(radius * cosine, radius * sine)

    def __add__(self, other: Complex) -> Complex:
        return Complex(self.real + other.real, self.imag + other.imag)

    def __sub__(self, other: Complex) -> Complex:
        return Complex(self.real - other.real, self.imag - other.imag)

    def __mul__(self, other: Complex) -> Complex:
        a, b, c, d = self.real, self.imag, other.real, other.imag
        return Complex(a * c - b * d, a * d + b * c)

    def __truediv__(self, other: Complex) -> Complex:
        a, b, c, d = self.real, self.imag, other.real, other.imag
        norm = c * c + d * d
        return Complex((a * c + b * d) / norm, (b * c - a * d) / norm)

    def __abs__(self) -> Decimal:
        return (self.real * self.real + self.imag * self.imag).sqrt()

    def __bool__(self) -> bool:
        return bool(self.real or self.imag)

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def size(self) -> Decimal:
        """A cheap bound, between the absolute value and 1.5 times it."""
        return abs(self.real) + abs(self.imag)

    def snapped(self, digits: int) -> Complex:
        """The number without a part that is noise at this relative precision."""
        noise = self.size() * tiny(digits)
        return Complex(*(part if abs(part) > noise else _ZERO for part in (self.real, self.imag)))

    def __repr__(self) -> str:
        return f"Complex({self.real}, {self.imag})"


ONE = Complex(Decimal(1))


def evaluate(coefficients: Sequence[Complex], z: Complex) -> tuple[Complex, Decimal]:
    """The value of a polynomial, and the size of its terms, which scales the rounding error."""
    value, size = Complex(), _ZERO
    with precision(10):
        radius = abs(z)
    for c in reversed(coefficients):
        value, size = value * z + c, size * radius + c.size()
    return value, size


def complex_roots(coefficients: Callable[[int], list[Complex]], digits: int) -> list[Complex]:
    """The roots of a squarefree polynomial, whose coefficients are given to any precision."""
    working = 30
    with precision(working):
        first = coefficients(working)
        if not first[0]:
            return [Complex(), *complex_roots(lambda d: coefficients(d)[1:], digits)]
        roots = _starting_points(first)
    while True:
        with precision(working + 10):
            current = coefficients(working + 10)
            _iterate(current, roots, working)
            if working > digits and _are_isolated(current, roots, working, digits):
                return roots
        working = min(2 * working, digits + 10) if working <= digits else 2 * working


def _starting_points(coefficients: list[Complex]) -> list[Complex]:
    """Points on the circles that the Newton polygon predicts."""
    heights = {i: c.size().ln() for i, c in enumerate(coefficients) if c}
    points: list[Complex] = []
    while (start := len(points)) < len(coefficients) - 1:
        slope, end = max(
            ((h - heights[start]) / (i - start), i) for i, h in heights.items() if i > start
        )
        radius, count = (-slope).exp(), end - start
        points += [Complex.polar(radius, math.tau * k / count + start + 0.7) for k in range(count)]
    return points


def _iterate(coefficients: list[Complex], roots: list[Complex], digits: int) -> None:
    derivative = [c * Complex(Decimal(i)) for i, c in enumerate(coefficients) if i]
    moving = list(range(len(roots)))
    for _ in range(2 * digits):
        for i in moving[:]:
            z = roots[i]
            value, size = evaluate(coefficients, z)
            if value.size() <= size * tiny(digits):
                moving.remove(i)
                continue
            slope = evaluate(derivative, z)[0] / value
            for other in roots:
                if gap := z - other:
                    slope = slope - ONE / gap
            if slope:
                roots[i] = z - ONE / slope


def _are_isolated(
    coefficients: list[Complex], roots: list[Complex], working: int, digits: int
) -> bool:
    for i, z in enumerate(roots):
        value, size = evaluate(coefficients, z)
        gaps = [z - other for j, other in enumerate(roots) if j != i]
        product = coefficients[-1]
        for gap in gaps:
            product = product * gap
        if not product:
            return False
        radius = 2 * len(roots) * (value.size() + size * tiny(working)) / product.size()
        if radius > z.size() * tiny(digits) or any(4 * radius > gap.size() for gap in gaps):
            return False
    return True
