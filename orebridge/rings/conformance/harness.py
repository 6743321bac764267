"""Random samples, and the comparisons that the checks are written with."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

from orebridge.errors import OreError
from orebridge.rings.extensions import ExtensionField
from orebridge.rings.field import Field
from orebridge.rings.protocol import Element, Poly


class ConformanceError(OreError, AssertionError):
    """A field breaks a rule of the ring protocol."""


class Harness:
    """Makes samples of one field, and remembers their values to see that none changes."""

    def __init__(self, field: Field, seed: int, degree: int) -> None:
        self.K, self.R, self.M = field, field.polynomials, field.matrices
        self.random = Random(seed)
        self.degree = degree
        self._watched: list[tuple[Callable[[], Any], Any]] = []

    def expect(self, holds: object, rule: str) -> None:
        if not holds:
            raise ConformanceError(f"{self.K} breaks the rule: {rule}")

    def expect_error(
        self, kind: type[Exception], method: Callable[..., object], *arguments: object
    ) -> None:
        try:
            method(*arguments)
        except kind:
            return
        self.expect(False, f"{method.__name__} raises {kind.__name__} where it is not defined")

    def watch(self, value: Any, read: Callable[[Any], Any]) -> Any:
        """The value, which `read` must describe in the same way after the check."""
        self._watched.append((partial(read, value), read(value)))
        return value

    def expect_samples_unchanged(self, check: str) -> None:
        K, R = self.K, self.R
        watched, self._watched = self._watched, []
        unchanged = all(read() == before for read, before in watched)
        self.expect(unchanged, f"no argument is changed (in {check})")
        constants = [K.zero, K.one, *map(R.coefficients, (R.zero, R.one, R.gen))]
        zero, one = K.from_int(0), K.from_int(1)
        self.expect(constants == [zero, one, [], [one], [zero, one]], "constants never change")

    def _draw(self, K: Field) -> Element:
        random = self.random
        if random.random() < 0.15:
            return K.from_int(random.randint(-1, 1))
        if isinstance(K, ExtensionField):
            return K.from_coordinates(self._draw(K.base) for _ in range(K.degree))
        if K.generators:
            t, u = (random.choice(list(K.generators.values())) for _ in range(2))
            a = t * K.from_int(random.randint(-3, 3)) + K.from_int(random.randint(-3, 3))
            return K.divide(a, u + K.one) if random.random() < 0.2 else a
        if K.characteristic:
            return K.from_int(random.randrange(K.characteristic))
        size = 2**80 if K is self.K and random.random() < 0.2 else 9
        return K.from_rational(Fraction(random.randint(-size, size), random.choice((1, 1, 2, 15))))

    def element(self) -> Element:
        return self.watch(self._draw(self.K), self.K.to_plain)

    def unit(self) -> Element:
        return self.element() or self.K.one

    def elements(self, count: int) -> list[Element]:
        elements: list[Element] = self.watch([self.element() for _ in range(count)], tuple)
        return elements

    def polynomial(self, degree: int | None = None) -> Poly:
        """A polynomial of exactly this degree, or else any, zero included."""
        degree = self.random.randint(-1, self.degree) if degree is None else degree
        coefficients = [*self.elements(degree), self.unit()] if degree >= 0 else []
        return self.watch(self.R.from_coefficients(coefficients), self.R.to_plain)

    def nonzero_polynomial(self) -> Poly:
        return self.polynomial(self.random.randint(0, self.degree))

    def rows(self, height: int, width: int) -> list[list[Element]]:
        rows: list[list[Element]] = self.watch([self.elements(width) for _ in range(height)], tuple)
        return rows

    def expect_ring_laws(self, a: Any, b: Any, c: Any, zero: Any, one: Any) -> None:
        self.expect(a + b == b + a and a * b == b * a, "+ and * commute")
        self.expect((a + b) + c == a + (b + c), "+ is associative")
        self.expect((a * b) * c == a * (b * c), "* is associative")
        self.expect(a * (b + c) == a * b + a * c, "* distributes over +")
        self.expect(a + zero == a == a * one and a * zero == zero, "0 and 1 are neutral")
        self.expect(a - b == a + -b and a - a == zero, "- undoes +")
        self.expect(bool(a) == (a != zero) and one and not a - a, "only zero is false")
        self.expect(a + one != a, "== tells values apart")
