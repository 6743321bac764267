"""A random image of a field in a large finite ring.

Rational numbers go to residues modulo a random prime, parameters to random values, and an algebraic
generator stays the root of its polynomial. A true identity holds in every image. A false one of
degree d survives with a probability of about d over the size of the ring (Schwartz and Zippel).
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import zip_longest
from typing import Any

Value = Any  # a `Residue` or an `Algebraic`. Integers mix with both.

_PRIME_BITS = 61
_LEAST_SIZE = 2**24
_PRIME_DEGREES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29)
_random = random.Random()


class Unlucky(ArithmeticError):
    """A divisor has no inverse in this image. Another image may do."""


class _Arithmetic:
    """What follows from sums, products and inverses."""

    __slots__ = ()

    def __neg__(self: Value) -> Value:
        return self * -1

    def __sub__(self: Value, other: Value) -> Value:
        return self + other * -1

    def __rsub__(self: Value, other: Value) -> Value:
        return self * -1 + other

    def __truediv__(self: Value, other: Value) -> Value:
        return self * (self * 0 + other if isinstance(other, int) else other).inverse()

    def __pow__(self: Value, exponent: int) -> Value:
        base, result = self if exponent >= 0 else self.inverse(), self * 0 + 1
        for bit in bin(abs(exponent))[2:]:
            result = result * result * base if bit == "1" else result * result
        return result


class Residue(_Arithmetic):
    """An integer modulo a prime."""

    __slots__ = ("p", "value")

    def __init__(self, value: int, p: int) -> None:
        self.value, self.p = value % p, p

    def __add__(self, other: Value) -> Value:
        if type(other) is Residue:
            return Residue(self.value + other.value, self.p)
        return Residue(self.value + other, self.p) if type(other) is int else NotImplemented

    def __mul__(self, other: Value) -> Value:
        if type(other) is Residue:
            return Residue(self.value * other.value, self.p)
        return Residue(self.value * other, self.p) if type(other) is int else NotImplemented

    __radd__ = __add__
    __rmul__ = __mul__

    def __bool__(self) -> bool:
        return self.value != 0

    def inverse(self) -> Residue:
        if not self:
            raise Unlucky
        return Residue(pow(self.value, -1, self.p), self.p)


class Extension:
    """The polynomials modulo a monic one. At the level 1, coefficients are kept as integers."""

    def __init__(self, modulus: Sequence[Value], p: int, level: int) -> None:
        self.p, self.level = p, level
        self.modulus = [self.coefficient(c) for c in modulus]
        self._tail = [(i, c * -1) for i, c in enumerate(self.modulus[:-1]) if c]

    def coefficient(self, c: Value) -> Value:
        if self.level == 1:
            return c.value if type(c) is Residue else c
        return Residue(c, self.p) if type(c) is int else c

    def reduced(self, coefficients: list[Value]) -> Algebraic:
        degree = len(self.modulus) - 1
        while len(coefficients) > degree:
            top = coefficients.pop() % self.p if self.level == 1 else coefficients.pop()
            start = len(coefficients) - degree
            for i, c in self._tail if top else ():
                coefficients[start + i] += top * c
        if self.level == 1:
            coefficients = [c % self.p for c in coefficients]
        return Algebraic(self, trimmed(coefficients))

    def __call__(self, coefficients: Sequence[Value]) -> Algebraic:
        return self.reduced([*map(self.coefficient, coefficients)])


class Algebraic(_Arithmetic):
    """An element of an `Extension`."""

    __slots__ = ("coefficients", "ring")

    def __init__(self, ring: Extension, coefficients: list[Value]) -> None:
        self.ring, self.coefficients = ring, coefficients

    def _is_below(self, other: Value) -> bool:
        return type(other) is Algebraic and other.ring.level > self.ring.level

    def _parts(self, other: Value) -> list[Value]:
        if type(other) is Algebraic and other.ring is self.ring:
            return other.coefficients
        return [self.ring.coefficient(other)]

    def __add__(self, other: Value) -> Value:
        if self._is_below(other):
            return other + self
        return self.ring.reduced(plus(self.coefficients, self._parts(other)))

    def __mul__(self, other: Value) -> Value:
        if self._is_below(other):
            return other * self
        return self.ring.reduced(times(self.coefficients, self._parts(other)))

    __radd__ = __add__
    __rmul__ = __mul__

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def inverse(self) -> Algebraic:
        """By Euclid's algorithm, with s*self = a and t*self = b throughout."""
        zero = Residue(0, self.ring.p)
        a, b = ([zero + c for c in f] for f in (self.ring.modulus, self.coefficients))
        s: list[Value] = []
        t: list[Value] = [zero + 1]
        while len(b) > 1:
            unit = -b[-1].inverse()
            while len(a) >= len(b):
                c, padding = a[-1] * unit, [zero] * (len(a) - len(b))
                a = trimmed(plus(a, padding + [c * v for v in b]))
                s = plus(s, padding + [c * v for v in t])
            a, b, s, t = b, a, t, s
        if not b:
            raise Unlucky
        return self.ring(times(t, [b[0].inverse()]))


def trimmed(f: list[Value]) -> list[Value]:
    """A polynomial is the list of its coefficients, lowest first. This drops zeros at the top."""
    while f and not f[-1]:
        f.pop()
    return f


def plus(f: Sequence[Value], g: Sequence[Value]) -> list[Value]:
    return [a + b for a, b in zip_longest(f, g, fillvalue=0)]


def times(f: Sequence[Value], g: Sequence[Value]) -> list[Value]:
    product: list[Value] = [0] * (len(f) + len(g) - 1) if f and g else []
    for i, a in enumerate(f):
        for j, b in enumerate(g, i):
            product[j] += a * b
    return product


def evaluate(f: Sequence[Value], point: Value) -> Value:
    if type(point) is Residue and all(type(c) is Residue for c in f):
        total = 0
        for c in reversed(f):
            total = (total * point.value + c.value) % point.p
        return Residue(total, point.p)
    value = point * 0
    for c in reversed(f):
        value = value * point + c
    return value


def rank(rows: Sequence[Sequence[Value]]) -> int:
    echelon: list[tuple[int, list[Value]]] = []
    for row in rows:
        for column, pivot in echelon:
            factor = -row[column]
            row = [a + factor * b for a, b in zip(row, pivot, strict=True)]
        if (first := next((i for i, a in enumerate(row) if a), None)) is not None:
            unit = row[first].inverse()
            echelon.append((first, [a * unit for a in row]))
    return len(echelon)


@cache
def _random_prime() -> int:
    while True:
        p = _random.getrandbits(_PRIME_BITS) | 1 << _PRIME_BITS | 1
        if all(pow(base, p - 1, p) == 1 for base in (2, 3, 5, 7)):
            return p


@cache
def _large_field(p: int) -> Extension:
    """GF(p^k) for a prime k: its modulus divides z^(p^k) - z and is coprime to z^p - z."""
    k = next(k for k in _PRIME_DEGREES if p**k >= _LEAST_SIZE)
    while True:
        low = [_random.randrange(p) if i < 6 else 0 for i in range(k)]
        z = (field := Extension([*low, 1], p, 1))([0, 1])
        try:
            (z**p - z).inverse()
        except Unlucky:
            continue
        if not z ** (p**k) - z:
            return field


class Image:
    """The map from a tower: a prime field, then parameters, then roots of the monic `moduli`.

    It takes plain data. That is a number, a pair of lists of (exponents, integer) for a quotient of
    polynomials in the parameters, or the list of coefficients in the top generator.
    """

    def __init__(self, characteristic: int, parameters: int, moduli: Sequence[Any]) -> None:
        self.p = characteristic or _random_prime()
        self.zero, self.one = Residue(0, self.p), Residue(1, self.p)
        self._large = _large_field(self.p) if self.p < _LEAST_SIZE else None
        self._parameters = [self.random() for _ in range(parameters)]
        self._steps: list[Extension] = []
        for modulus in moduli:
            self._steps.append(self.extension([*map(self, modulus)]))

    def extension(self, modulus: Sequence[Value]) -> Extension:
        """The ring with a root of one more monic polynomial."""
        return Extension(modulus, self.p, 1 + len(self._steps) + (self._large is not None))

    def random(self) -> Value:
        if self._large is None:
            return Residue(_random.randrange(self.p), self.p)
        return self._large([_random.randrange(self.p) for _ in self._large.modulus[1:]])

    def number(self, value: int | Fraction) -> Value:
        residue = Residue(value.numerator, self.p)
        return residue if value.denominator == 1 else residue / value.denominator

    def combination(self, triples: Sequence[tuple[Value, Value, int]]) -> Value:
        """The sum of the products. Residues are reduced once, at the end."""
        if all(type(a) is type(b) is Residue for a, b, _ in triples):
            return Residue(sum(a.value * b.value * n for a, b, n in triples), self.p)
        return sum((a * b if n == 1 else a * b * n for a, b, n in triples), self.zero)

    def __call__(self, plain: Any, height: int | None = None) -> Value:
        height = len(self._steps) if height is None else height
        if height:
            parts = [self(c, height - 1) for c in plain]
            return self._steps[height - 1](parts) if len(parts) > 1 else sum(parts, self.zero)
        if not self._parameters:
            return self.number(plain)
        return self._polynomial(plain[0]) / self._polynomial(plain[1])

    def _polynomial(self, terms: Sequence[tuple[Sequence[int], int]]) -> Value:
        total = self.zero
        for exponents, c in terms:
            term = self.number(c)
            for value, exponent in zip(self._parameters, exponents, strict=True):
                term = term * value**exponent if exponent else term
            total = total + term
        return total
