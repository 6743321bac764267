"""QQ on SymPy's rational domain."""

from __future__ import annotations

from functools import cached_property

import sympy

from orebridge.errors import DivisionByZero
from orebridge.rings import PolynomialRing, RationalField
from orebridge.rings.protocol import Element, Integer, Poly
from orebridge.text.integers import Rational, coprime_rational
from orebridge_sympy.common import DomainField, DomainPolynomials


class Rationals(DomainField, RationalField):
    """The rational numbers."""

    domain = sympy.QQ

    @cached_property
    def polynomials(self) -> PolynomialRing:
        return _RationalPolynomials(self)

    def from_plain(self, plain: Rational) -> Element:
        return self.domain(plain.numerator, plain.denominator)

    def to_plain(self, a: Element) -> Rational:
        return coprime_rational(int(a.numerator), int(a.denominator))

    def integer(self, n: int) -> Integer:
        return sympy.ZZ(n)

    def from_integers(self, numerator: Integer, denominator: Integer) -> Element:
        if not denominator:
            raise DivisionByZero
        return self.domain(numerator, denominator)

    def numerator(self, a: Element) -> Integer:
        return a.numerator

    def denominator(self, a: Element) -> Integer:
        return a.denominator


class _RationalPolynomials(DomainPolynomials):
    def gcd(self, p: Poly, q: Poly) -> Poly:
        # Where the heuristic gcd fails, the dense one uses subresultants. The sparse one raises.
        return self.monic(self.ring.dup_gcd(p, q))
