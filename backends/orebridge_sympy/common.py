"""A SymPy domain as a field, with its sparse polynomial ring."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sympy.polys.rings import PolyRing

from orebridge.errors import DivisionByZero
from orebridge.rings import Field, PolynomialRing
from orebridge.rings.protocol import Element, Poly


class DomainField(Field):
    """A field whose elements are those of `domain`."""

    domain: Any

    @cached_property
    def polynomials(self) -> PolynomialRing:
        return DomainPolynomials(self)

    def inverse(self, a: Element) -> Element:
        if not a:
            raise DivisionByZero
        return self.domain.one / a


class DomainPolynomials(PolynomialRing):
    """Polynomials as `PolyElement`s: dictionaries from (degree,) to a coefficient."""

    def __init__(self, field: DomainField) -> None:
        super().__init__(field)
        self.ring = PolyRing("_x", field.domain)
        self._new = self.ring.zero.new

    def from_coefficients(self, coefficients: Sequence[Element]) -> Poly:
        return self._new({(i,): c for i, c in enumerate(coefficients) if c})

    def coefficients(self, p: Poly) -> list[Element]:
        coefficients = [self.field.zero] * (self.degree(p) + 1)
        for (i,), c in p.items():
            coefficients[i] = c
        return coefficients

    def irreducible_factors(self, p: Poly) -> list[tuple[Poly, int]]:
        return list(p.factor_list()[1])

    def degree(self, p: Poly) -> int:
        return max(p)[0] if p else -1

    def coefficient(self, p: Poly, i: int) -> Element:
        return p.get((i,), self.field.zero)

    def scale(self, p: Poly, c: Element) -> Poly:
        return p.mul_ground(c)

    def shift_left(self, p: Poly, count: int) -> Poly:
        return self._new({(i + count,): c for (i,), c in p.items()})

    def truncate(self, p: Poly, length: int) -> Poly:
        return self._new({key: c for key, c in p.items() if key[0] < length})
