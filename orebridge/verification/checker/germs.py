"""Operators acting near a random point, where every equation has a full set of solutions.

The germ of a function is the list of its derivatives at the point, or of its values along the orbit
of the point under sigma. Then a right division leaves no remainder exactly if the dividend kills a
random solution of the divisor, and a least annihilator has the order that the germs have as rank.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import comb
from typing import NamedTuple

from orebridge.verification.checker.residues import Image, Value, evaluate, plus, rank, times

Polynomial = list[Value]
Germ = list[Value]
Action = list[Germ]  # the coefficients of the powers of the step that drops a germ's first entry

SPARE = 2  # entries of a germ that are left to test after all operators have acted


class Operator(NamedTuple):
    """sum(numerators[i] * D^i), divided on the left by the denominator."""

    numerators: list[Polynomial]
    denominator: Polynomial

    @property
    def order(self) -> int:
        return len(self.numerators) - 1


def derivative(f: Polynomial) -> Polynomial:
    return [c * i for i, c in enumerate(f)][1:]


def are_equal(f: Germ, g: Germ) -> bool:
    """Whether two germs agree as far as both are known, which must be somewhere."""
    return bool(f and g) and not any(a - b for a, b in zip(f, g, strict=False))


def added(f: Germ, g: Germ) -> Germ:
    return [a + b for a, b in zip(f, g, strict=False)]


class Germs:
    """Germs with `order` + `SPARE` entries, for the rule D*x = sigma*D + delta."""

    def __init__(
        self, image: Image, sigma: Polynomial, delta: Polynomial, order: int, point: Value = None
    ) -> None:
        self.image, self.length = image, max(order, 0) + SPARE
        self._sigma, self.delta = sigma, delta
        self._is_derivation = any(delta) and not any(plus(sigma, [0, -1]))
        self.orbit = [image.random() if point is None else point]
        while not self._is_derivation and len(self.orbit) <= 2 * self.length:
            self.orbit.append(evaluate(sigma, self.orbit[-1]))

    def random(self) -> Germ:
        return [self.image.random() for _ in range(self.length)]

    def polynomial(self, f: Polynomial) -> Germ:
        if not self._is_derivation:
            return [evaluate(f, x) for x in self.orbit[: self.length]]
        germ = []
        for _ in range(self.length):
            germ.append(evaluate(f, self.orbit[0]))
            f = times(derivative(f), self.delta)
        return germ

    def function(self, numerator: Polynomial, denominator: Polynomial) -> Germ:
        return self.quotient(self.polynomial(numerator), self.polynomial(denominator))

    def _entry(self, f: Germ, g: Germ, k: int) -> Value:
        """The entry k of a product, by Leibniz's rule for a derivation."""
        if not self._is_derivation:
            return f[k] * g[k]
        return self.image.combination([(f[j], g[k - j], comb(k, j)) for j in range(k + 1) if f[j]])

    def product(self, f: Germ, g: Germ) -> Germ:
        return [self._entry(f, g, k) for k in range(min(len(f), len(g)))]

    def quotient(self, f: Germ, g: Germ) -> Germ:
        return self._solved([g], [], f[: len(g)])

    def _solved(self, action: Action, start: Germ, right: Germ) -> Germ:
        """The y that begins with `start`, and on which the action gives `right`."""
        y, unit = [*start], None
        for k, wanted in enumerate(right):
            if unit is None or not self._is_derivation:
                unit = action[-1][k].inverse()
            y.append(self.image.zero)
            y[-1] = (wanted - self._acted(action, y, k)) * unit
        return y

    def _acted(self, action: Action, f: Germ, k: int) -> Value:
        return sum((self._entry(a, f[i:], k) for i, a in enumerate(action)), self.image.zero)

    def action(self, L: Operator) -> Action:
        """The operator without its denominator."""
        coefficients = [*map(self.polynomial, L.numerators)]
        if self._is_derivation or not any(self.delta):
            return coefficients
        # D acts as c*(step - 1), with c = delta/(sigma - x).
        c = [evaluate(self.delta, x) / (evaluate(self._sigma, x) - x) for x in self.orbit]
        zero = [self.image.zero] * len(c)
        power, action = [[self.image.one] * len(c)], [zero] * len(coefficients)
        for a in coefficients:
            for j, b in enumerate(power):
                action[j] = added(action[j], self.product(a, b))
            power = [
                self.product(c, added(lower[1:], [-v for v in same]))
                for lower, same in zip([zero, *power], [*power, zero], strict=True)
            ]
        return action

    def act(self, action: Action, f: Germ) -> Germ:
        return [self._acted(action, f, k) for k in range(len(f) - max(len(action) - 1, 0))]

    def apply(self, L: Operator, f: Germ) -> Germ:
        return self.quotient(self.act(self.action(L), f), self.polynomial(L.denominator))

    def solutions(self, action: Action) -> Callable[[], Germ]:
        """A source of random solutions."""
        if not action:
            return self.random
        order = len(action) - 1
        right = [self.image.zero] * (self.length - order)
        return lambda: self._solved(action, self.random()[:order], right)

    def solutions_of(self, L: Operator) -> Callable[[], Germ]:
        return self.solutions(self.action(L))

    def annihilates(self, L: Operator, f: Germ) -> bool:
        """Whether L is not zero, and gives zero on f."""
        image = self.act(self.action(L), f)
        return bool(L.numerators and image) and not any(image)

    def root(self, P: Operator) -> Germ:
        """A root of the squarefree polynomial P(x, y), in an extension. For a derivation."""
        coefficients = [*map(self.polynomial, P.numerators)]
        at_point = [a[0] for a in coefficients]
        y: Germ = [self.image.extension(times(at_point, [at_point[-1].inverse()]))([0, 1])]
        unit = -evaluate(derivative(at_point), y[0]).inverse()
        while len(y) < self.length:
            y.append(self.image.zero)
            y[-1] = self.composed(coefficients, y)[-1] * unit
        return y

    def composed(self, coefficients: Sequence[Germ], y: Germ) -> Germ:
        """sum(coefficients[i] * y^i)."""
        value = self.polynomial([])
        for a in reversed(coefficients):
            value = added(self.product(value, y), a)
        return value


def dimension(sample: Callable[[], Germ], most: int) -> int:
    """The dimension of the span of the samples, or `most` if that is less."""
    return rank([sample()[:most] for _ in range(most)])
