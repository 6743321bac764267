"""What QQ and GF(p) share: elements of a SymPy domain, and integers over one denominator.

Polynomials and matrices hold Python's integers. A sum or product of two of SymPy's own takes a
method call, and over QQ a gcd, for each pair of coefficients.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from math import gcd
from operator import mul
from typing import Any

from orebridge.errors import DivisionByZero
from orebridge.rings import Field, Matrices, PolynomialRing
from orebridge.rings.protocol import Element, Integer, Matrix, Poly
from orebridge_sympy import integer_lists
from orebridge_sympy.integer_lists import stripped

Scaled = tuple[list[int], int]  # numerators and their positive denominator


class DomainField(Field):
    """A prime field whose elements are those of `domain`."""

    domain: Any

    @abstractmethod
    def to_scaled(self, elements: Sequence[Element]) -> Scaled:
        """The elements in the normal form."""

    @abstractmethod
    def from_scaled(self, numerators: Sequence[int], denominator: int) -> list[Element]: ...

    @abstractmethod
    def normal(self, numerators: list[int], denominator: int) -> Scaled:
        """In lowest terms. Modulo p, the numerators are in [0, p) and the denominator is 1."""

    def inverse(self, a: Element) -> Element:
        if not a:
            raise DivisionByZero
        return self.domain.one / a


def _sum(a: Sequence[int], d: int, b: Sequence[int], e: int, sign: int) -> Scaled:
    common = gcd(d, e)
    u, v = e // common, sign * (d // common)
    a, b = a if u == 1 else [u * c for c in a], b if v == 1 else [v * c for c in b]
    return integer_lists.add(a, b), d * u


class ScaledPolynomial:
    """Integer coefficients over one denominator, in the normal form of the field."""

    __slots__ = ("denominator", "field", "numerators")

    def __init__(self, field: DomainField, numerators: list[int], denominator: int = 1) -> None:
        self.field = field
        numerators, self.denominator = field.normal(numerators, denominator)
        self.numerators = stripped(numerators)

    def __bool__(self) -> bool:
        return bool(self.numerators)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, ScaledPolynomial)
            and self.denominator == other.denominator
            and self.numerators == other.numerators
        )

    def __neg__(self) -> ScaledPolynomial:
        return ScaledPolynomial(self.field, [-c for c in self.numerators], self.denominator)

    def _plus(self, other: ScaledPolynomial, sign: int) -> ScaledPolynomial:
        if not other.numerators:
            return self
        total = _sum(self.numerators, self.denominator, other.numerators, other.denominator, sign)
        return ScaledPolynomial(self.field, *total)

    def __add__(self, other: ScaledPolynomial) -> ScaledPolynomial:
        return self._plus(other, 1) if self.numerators else other

    def __sub__(self, other: ScaledPolynomial) -> ScaledPolynomial:
        return self._plus(other, -1)

    def __mul__(self, other: ScaledPolynomial) -> ScaledPolynomial:
        product = integer_lists.multiply(self.numerators, other.numerators)
        return ScaledPolynomial(self.field, product, self.denominator * other.denominator)

    def __repr__(self) -> str:
        return f"ScaledPolynomial({self.numerators}, {self.denominator})"


class ScaledPolynomials(PolynomialRing):
    """The methods that are the same over QQ and GF(p)."""

    field: DomainField

    def new(self, numerators: list[int], denominator: int = 1) -> Poly:
        """This takes the list over."""
        return ScaledPolynomial(self.field, numerators, denominator)

    def from_coefficients(self, coefficients: Sequence[Element]) -> Poly:
        return self.new(*self.field.to_scaled(coefficients))

    def from_integers(self, integers: Sequence[Integer]) -> Poly:
        return self.new(list(map(int, integers)))

    def coefficients(self, p: Poly) -> list[Element]:
        return self.field.from_scaled(p.numerators, p.denominator)

    def to_plain(self, p: Poly) -> tuple[Any, ...]:
        return tuple(p.numerators) if p.denominator == 1 else super().to_plain(p)

    def degree(self, p: Poly) -> int:
        return len(p.numerators) - 1

    def valuation(self, p: Poly) -> int:
        return next(i for i, c in enumerate(p.numerators) if c)

    def coefficient(self, p: Poly, i: int) -> Element:
        if 0 <= i < len(p.numerators):
            return self.field.from_scaled(p.numerators[i : i + 1], p.denominator)[0]
        return self.field.zero

    def scale(self, p: Poly, c: Element) -> Poly:
        (n,), d = self.field.to_scaled([c])
        return p if n == d else self.new([n * a for a in p.numerators], d * p.denominator)

    def shift_left(self, p: Poly, count: int) -> Poly:
        return self.new([0] * count + p.numerators, p.denominator) if p and count else p

    def shift_right(self, p: Poly, count: int) -> Poly:
        return self.new(p.numerators[count:], p.denominator)

    def truncate(self, p: Poly, length: int) -> Poly:
        if len(p.numerators) <= length:
            return p
        return self.new(p.numerators[: max(length, 0)], p.denominator)

    def reverse(self, p: Poly, length: int) -> Poly:
        kept = p.numerators[: max(length, 0)]
        return self.new([0] * (length - len(kept)) + kept[::-1], p.denominator)

    def derivative(self, p: Poly) -> Poly:
        return self.new([i * c for i, c in enumerate(p.numerators) if i], p.denominator)


class ScaledMatrix:
    """Integer entries, row after row, over one denominator."""

    __slots__ = ("denominator", "field", "height", "numerators", "width")

    def __init__(self, field: DomainField, height: int, width: int, entries: Scaled) -> None:
        self.field, self.height, self.width = field, height, width
        self.numerators, self.denominator = field.normal(*entries)

    def _plus(self, other: ScaledMatrix, sign: int) -> ScaledMatrix:
        total = _sum(self.numerators, self.denominator, other.numerators, other.denominator, sign)
        return ScaledMatrix(self.field, self.height, self.width, total)

    def __add__(self, other: ScaledMatrix) -> ScaledMatrix:
        return self._plus(other, 1)

    def __sub__(self, other: ScaledMatrix) -> ScaledMatrix:
        return self._plus(other, -1)

    def __neg__(self) -> ScaledMatrix:
        entries = [-c for c in self.numerators], self.denominator
        return ScaledMatrix(self.field, self.height, self.width, entries)

    def __mul__(self, other: ScaledMatrix) -> ScaledMatrix:
        rows = [self.numerators[i * self.width : (i + 1) * self.width] for i in range(self.height)]
        columns = [other.numerators[j :: other.width] for j in range(other.width)]
        products = [sum(map(mul, row, column)) for row in rows for column in columns]
        entries = products, self.denominator * other.denominator
        return ScaledMatrix(self.field, self.height, other.width, entries)


class ScaledMatrices(Matrices):
    """The methods that are the same over QQ and GF(p)."""

    field: DomainField

    def from_entries(self, height: int, width: int, entries: Sequence[Element]) -> Matrix:
        return ScaledMatrix(self.field, height, width, self.field.to_scaled(entries))

    def entries(self, matrix: Matrix) -> list[Element]:
        return self.field.from_scaled(matrix.numerators, matrix.denominator)

    def shape(self, matrix: Matrix) -> tuple[int, int]:
        return matrix.height, matrix.width
