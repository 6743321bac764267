"""Polynomials and matrices as tuples of elements, for a field whose library has none."""

from __future__ import annotations

from collections.abc import Sequence
from operator import add, mul

from orebridge.errors import Unsupported
from orebridge.rings.matrices import Matrices
from orebridge.rings.polynomials import PolynomialRing
from orebridge.rings.protocol import Element, Poly


class DensePolynomial:
    """Coefficients from the lowest degree up, without trailing zeros."""

    __slots__ = ("coefficients",)

    def __init__(self, coefficients: Sequence[Element]) -> None:
        length = len(coefficients)
        while length and not coefficients[length - 1]:
            length -= 1
        self.coefficients = tuple(coefficients[:length])

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DensePolynomial) and self.coefficients == other.coefficients

    def __neg__(self) -> DensePolynomial:
        return DensePolynomial([-c for c in self.coefficients])

    def __add__(self, other: DensePolynomial) -> DensePolynomial:
        short, long = sorted((self.coefficients, other.coefficients), key=len)
        return DensePolynomial([*map(add, short, long), *long[len(short) :]])

    def __sub__(self, other: DensePolynomial) -> DensePolynomial:
        return self + -other

    def __mul__(self, other: DensePolynomial) -> DensePolynomial:
        short, long = sorted((self.coefficients, other.coefficients), key=len)
        if not short:
            return DensePolynomial(())
        product = [short[0] * b for b in long]
        for i, a in enumerate(short[1:], 1):
            product.append(a * long[-1])
            if a:
                for j, b in enumerate(long[:-1], i):
                    product[j] = product[j] + a * b
        return DensePolynomial(product)

    def __repr__(self) -> str:
        return f"DensePolynomial{self.coefficients}"


class DensePolynomialRing(PolynomialRing):
    """K[x] by the schoolbook methods. A subclass adds factorisation."""

    def from_coefficients(self, coefficients: Sequence[Element]) -> Poly:
        return DensePolynomial(coefficients)

    def coefficients(self, p: DensePolynomial) -> list[Element]:
        return list(p.coefficients)

    def degree(self, p: DensePolynomial) -> int:
        return len(p.coefficients) - 1

    def coefficient(self, p: DensePolynomial, i: int) -> Element:
        return p.coefficients[i] if 0 <= i < len(p.coefficients) else self.field.zero

    def irreducible_factors(self, p: Poly) -> list[tuple[Poly, int]]:
        raise Unsupported(f"polynomials over {self.field.descriptor} cannot be factored")


class DenseMatrix:
    """Entries row after row."""

    __slots__ = ("entries", "height", "width", "zero")

    def __init__(self, height: int, width: int, entries: Sequence[Element], zero: Element) -> None:
        self.height, self.width, self.entries, self.zero = height, width, tuple(entries), zero

    def __neg__(self) -> DenseMatrix:
        return DenseMatrix(self.height, self.width, [-a for a in self.entries], self.zero)

    def __add__(self, other: DenseMatrix) -> DenseMatrix:
        entries = [a + b for a, b in zip(self.entries, other.entries, strict=True)]
        return DenseMatrix(self.height, self.width, entries, self.zero)

    def __sub__(self, other: DenseMatrix) -> DenseMatrix:
        return self + -other

    def __mul__(self, other: DenseMatrix) -> DenseMatrix:
        rows = [self.entries[i * self.width : (i + 1) * self.width] for i in range(self.height)]
        columns = [other.entries[j :: other.width] for j in range(other.width)]
        entries = [sum(map(mul, row, column), self.zero) for row in rows for column in columns]
        return DenseMatrix(self.height, other.width, entries, self.zero)


class DenseMatrices(Matrices):
    """Matrices by the schoolbook methods."""

    def from_entries(self, height: int, width: int, entries: Sequence[Element]) -> DenseMatrix:
        return DenseMatrix(height, width, entries, self.field.zero)

    def entries(self, matrix: DenseMatrix) -> list[Element]:
        return list(matrix.entries)

    def shape(self, matrix: DenseMatrix) -> tuple[int, int]:
        return matrix.height, matrix.width
