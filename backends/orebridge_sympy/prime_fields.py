"""GF(p) on SymPy's finite field domain."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import sympy
from sympy.polys.galoistools import gf_factor

from orebridge.errors import DivisionByZero
from orebridge.rings import GF, Backend, Matrices, PolynomialRing
from orebridge.rings.matrices import Rows
from orebridge.rings.protocol import Element, Poly
from orebridge_sympy.common import DomainField, Scaled, ScaledMatrices, ScaledPolynomials
from orebridge_sympy.integer_lists import from_dense, to_dense
from orebridge_sympy.modular_lists import evaluate_modulo, modular_divmod, modular_gcd, modular_rref

_SCHOOLBOOK_DEGREE = 48


class PrimeField(DomainField):
    """The integers modulo a prime."""

    def __init__(self, descriptor: GF, backend: Backend) -> None:
        super().__init__(descriptor, backend)
        self.domain = sympy.GF(self.characteristic, symmetric=False)
        self._element = self.domain.dtype

    @cached_property
    def polynomials(self) -> PolynomialRing:
        return _ModularPolynomials(self)

    @cached_property
    def matrices(self) -> Matrices:
        return _ModularMatrices(self)

    def from_plain(self, plain: int) -> Element:
        return self._element(plain)

    def from_int(self, n: int) -> Element:
        return self._element(n % self.characteristic)

    def to_plain(self, a: Element) -> int:
        return int(a) % self.characteristic

    def inverse(self, a: Element) -> Element:
        if not a:
            raise DivisionByZero
        return self._element(pow(int(a), -1, self.characteristic))

    def to_scaled(self, elements: Sequence[Element]) -> Scaled:
        return self.normal(list(map(int, elements)), 1)

    def from_scaled(self, numerators: Sequence[int], denominator: int) -> list[Element]:
        return list(map(self._element, numerators))

    def normal(self, numerators: list[int], denominator: int) -> Scaled:
        p = self.characteristic
        return [c % p for c in numerators], 1


class _ModularPolynomials(ScaledPolynomials):
    def divmod(self, p: Poly, q: Poly) -> tuple[Poly, Poly]:
        if not q:
            raise DivisionByZero
        degree = self.degree(q)
        length = self.degree(p) - degree + 1
        if min(degree, length) <= _SCHOOLBOOK_DEGREE:
            quotient, rest = modular_divmod(p.numerators, q.numerators, self.field.characteristic)
            return self.new(quotient), self.new(rest)
        inverse = self.inverse_series(self.reverse(q, degree + 1), length)
        top = self.multiply_truncated(self.reverse(p, degree + length), inverse, length)
        result = self.reverse(top, length)
        return result, self.truncate(p, degree) - self.multiply_truncated(result, q, degree)

    def gcd(self, p: Poly, q: Poly) -> Poly:
        common = modular_gcd(p.numerators, q.numerators, self.field.characteristic)
        return self.monic(self.new(list(common)))

    def evaluate(self, p: Poly, point: Element) -> Element:
        value = evaluate_modulo(p.numerators, int(point), self.field.characteristic)
        return self.field.from_plain(value)

    def taylor_shift(self, p: Poly, c: Element) -> Poly:
        n, prime, shifted = int(c), self.field.characteristic, list[int]()
        if not n:
            return p
        for a in reversed(p.numerators):
            pairs = zip([a, *shifted], [*shifted, 0], strict=True)
            shifted = [(low + n * high) % prime for low, high in pairs]
        return self.new(shifted)

    def irreducible_factors(self, p: Poly) -> list[tuple[Poly, int]]:
        prime = sympy.ZZ(self.field.characteristic)
        _, factors = gf_factor(to_dense(p.numerators), prime, sympy.ZZ)
        return [(self.new(from_dense(q)), int(count)) for q, count in factors]


class _ModularMatrices(ScaledMatrices):
    def rref(self, rows: Rows, width: int) -> tuple[list[list[Element]], list[int]]:
        K = self.field
        reduced, pivots = modular_rref(
            [K.to_scaled(row)[0] for row in rows], width, K.characteristic
        )
        return [K.from_scaled(row, 1) for row in reduced], pivots
