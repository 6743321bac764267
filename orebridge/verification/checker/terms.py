"""Recurrences acting on lists of terms, one index at a time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import comb
from typing import NamedTuple

from orebridge.verification.checker.germs import Operator, Polynomial
from orebridge.verification.checker.residues import Image, Value, evaluate, plus, times


class Recurrence(NamedTuple):
    """sum(coefficients[i](x) * a(n + i)) = 0, where x is n, or q^n if there is a q."""

    image: Image
    coefficients: list[Polynomial]
    q: Value = None

    @classmethod
    def of_differences(cls, image: Image, L: Operator) -> Recurrence:
        """The recurrence of an operator in the forward difference."""
        coefficients: list[Polynomial] = [[] for _ in L.numerators]
        for i, a in enumerate(L.numerators):
            for j in range(i + 1):
                coefficients[j] = plus(coefficients[j], times(a, [comb(i, j) * (-1) ** (i - j)]))
        return cls(image, coefficients)

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    def at(self, n: int) -> list[Value]:
        x = self.image.number(n) if self.q is None else self.q**n
        return [evaluate(a, x) for a in self.coefficients]

    def residuals(self, terms: Sequence[Value], offset: int) -> Iterator[Value]:
        for k in range(len(terms) - self.order):
            yield _dot(self.at(offset + k), terms[k : k + self.order + 1])

    def holds(self, terms: Sequence[Value], offset: int) -> bool:
        """Whether it is not zero, and holds wherever the terms reach."""
        return self.order >= 0 and not any(self.residuals(terms, offset))

    def unroll(self, values: Mapping[int, Value], offset: int, count: int) -> list[Value]:
        """The terms from the offset on, or fewer if one is neither given nor determined."""
        terms: list[Value] = []
        for n in range(offset, offset + count):
            *lower, leading = self.at(n - self.order)
            if len(terms) >= self.order and leading:
                known = _dot(lower, terms[len(terms) - self.order :])
                terms.append(leading.inverse() * known * -1)
            elif n in values:
                terms.append(values[n])
            else:
                break
        return terms


def _dot(f: Sequence[Value], g: Sequence[Value]) -> Value:
    return sum(a * b for a, b in zip(f, g, strict=True))


def convolution(f: Sequence[Value], g: Sequence[Value]) -> list[Value]:
    """The product of two power series, as far as both are known."""
    return [_dot(f[: k + 1], g[k::-1]) for k in range(min(len(f), len(g)))]
