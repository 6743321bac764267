"""QQ on SymPy's rational domain."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, repeat
from math import gcd, lcm
from operator import mul

import sympy
from sympy.polys.factortools import dup_factor_list

from orebridge.errors import CheckFailed, DivisionByZero
from orebridge.rings import Field, Matrices, PolynomialRing, RationalField
from orebridge.rings.matrices import Rows
from orebridge.rings.protocol import Element, Integer, Poly
from orebridge.text.integers import Rational, coprime_rational
from orebridge_sympy import integer_lists
from orebridge_sympy.common import DomainField, Scaled, ScaledMatrices, ScaledPolynomials
from orebridge_sympy.integer_lists import from_dense, height, primitive, to_dense
from orebridge_sympy.integer_roots import squarefree_integer_roots
from orebridge_sympy.modular_lists import DIGIT_PRIME, modular_gcd

_SMALL_HEIGHT = 200  # bits: up to here the heuristic gcd is quicker than one modulo a prime


class Rationals(DomainField, RationalField):
    """The rational numbers."""

    domain = sympy.QQ

    @cached_property
    def polynomials(self) -> PolynomialRing:
        return _RationalPolynomials(self)

    @cached_property
    def matrices(self) -> Matrices:
        return _RationalMatrices(self)

    def from_plain(self, plain: Rational) -> Element:
        return self.domain.dtype(plain.numerator, plain.denominator)

    def from_int(self, n: int) -> Element:
        return self.domain.dtype(n)

    def to_plain(self, a: Element) -> Rational:
        return coprime_rational(int(a.numerator), int(a.denominator))

    def to_scaled(self, elements: Sequence[Element]) -> Scaled:
        denominator = lcm(*{int(a.denominator) for a in elements})
        if denominator == 1:
            return [int(a.numerator) for a in elements], 1
        return [
            int(a.numerator) * (denominator // int(a.denominator)) for a in elements
        ], denominator

    def from_scaled(self, numerators: Sequence[int], denominator: int) -> list[Element]:
        element, zero = self.domain.dtype, self.zero
        return [element(n, denominator) if n else zero for n in numerators]

    def normal(self, numerators: list[int], denominator: int) -> Scaled:
        if denominator == 1 or (common := gcd(denominator, *numerators)) == 1:
            return numerators, denominator
        return [c // common for c in numerators], denominator // common

    def integer(self, n: int) -> Integer:
        return sympy.ZZ.dtype(n)

    def from_integers(self, numerator: Integer, denominator: Integer) -> Element:
        if not denominator:
            raise DivisionByZero
        return self.domain.dtype(numerator, denominator)

    def numerator(self, a: Element) -> Integer:
        return a.numerator

    def denominator(self, a: Element) -> Integer:
        return a.denominator

    def integer_coefficients(self, p: Poly) -> tuple[list[Integer], Integer]:
        return list(map(sympy.ZZ.dtype, p.numerators)), self.integer(p.denominator)

    def integer_values(self, p: Poly, points: Iterable[int]) -> list[Integer]:
        return [self.integer(integer_lists.evaluate(p.numerators, n)) for n in points]

    def height_bits(self, p: Poly) -> int:
        return height([*p.numerators, p.denominator])

    def reduce_polynomial(self, p: Poly, image: Field) -> Poly:
        unit = image.inverse(image.from_int(p.denominator))
        return image.polynomials.scale(image.polynomials.from_integers(p.numerators), unit)


def _powers(base: int, count: int) -> list[int]:
    return list(accumulate(repeat(base, count - 1), mul, initial=1))


class _RationalPolynomials(ScaledPolynomials):
    def monic(self, p: Poly) -> Poly:
        if not p:
            return p
        leading = p.numerators[-1]
        return self.new(p.numerators if leading > 0 else [-c for c in p.numerators], abs(leading))

    def normalizer(self, polynomials: Sequence[Poly]) -> Element:
        content = gcd(*(c for p in polynomials for c in p.numerators))
        sign = 1 if next(p for p in reversed(polynomials) if p).numerators[-1] > 0 else -1
        return self.field.domain.dtype(sign * lcm(*(p.denominator for p in polynomials)), content)

    def divmod(self, p: Poly, q: Poly) -> tuple[Poly, Poly]:
        if not q:
            raise DivisionByZero
        if len(p.numerators) < len(q.numerators):
            return self.zero, p
        content, divisor = primitive(q.numerators)
        quotient, rest, scale = integer_lists.pseudo_divmod(p.numerators, divisor)
        scale *= p.denominator
        return self.new([c * q.denominator for c in quotient], scale * content), self.new(
            rest, scale
        )

    def exact_quotient(self, p: Poly, q: Poly) -> Poly:
        if not q:
            raise DivisionByZero
        content, divisor = primitive(q.numerators)
        if (quotient := integer_lists.exact_quotient(p.numerators, divisor)) is None:
            raise CheckFailed("a division of polynomials that should be exact left a remainder")
        return self.new([c * q.denominator for c in quotient], p.denominator * content)

    def gcd(self, p: Poly, q: Poly) -> Poly:
        a, b = p.numerators, q.numerators
        if not a or not b:
            return self.monic(p or q)
        if min(len(a), len(b)) == 1 or _are_plainly_coprime(a, b):
            return self.one
        common = integer_lists.primitive_gcd(primitive(a)[1], primitive(b)[1])
        return self.monic(self.new(list(common)))

    def evaluate(self, p: Poly, point: Element) -> Element:
        u, v, a = int(point.numerator), int(point.denominator), p.numerators
        if v == 1 or not a:
            return self.field.domain.dtype(integer_lists.evaluate(a, u), p.denominator)
        powers = _powers(v, len(a))
        value = integer_lists.evaluate(list(map(mul, a, reversed(powers))), u)
        return self.field.domain.dtype(value, p.denominator * powers[-1])

    def taylor_shift(self, p: Poly, c: Element) -> Poly:
        """With c = u/v, scaling x by c turns the shift into one by 1."""
        u, v, a = int(c.numerator), int(c.denominator), p.numerators
        if not u or len(a) <= 1:
            return p
        if u == v:
            return self.new(integer_lists.shift_by_one(a), p.denominator)
        ups, downs = _powers(u, len(a)), _powers(v, len(a))
        shifted = integer_lists.shift_by_one(list(map(mul, a, map(mul, ups, reversed(downs)))))
        numerators = [b // up * down for b, up, down in zip(shifted, ups, downs, strict=True)]
        return self.new(numerators, p.denominator * downs[-1])

    def integer_roots(self, p: Poly) -> list[int]:
        if self.degree(p) <= 1:
            return super().integer_roots(p)
        squarefree = self.exact_quotient(p, self.gcd(p, self.derivative(p)))
        return squarefree_integer_roots(primitive(squarefree.numerators)[1])

    def irreducible_factors(self, p: Poly) -> list[tuple[Poly, int]]:
        _, factors = dup_factor_list(to_dense(p.numerators), sympy.ZZ)
        return [(self.new(from_dense(q)), int(count)) for q, count in factors]


def _are_plainly_coprime(a: list[int], b: list[int]) -> bool:
    if max(height(a), height(b)) <= _SMALL_HEIGHT or not (a[-1] * b[-1]) % DIGIT_PRIME:
        return False
    return (
        len(modular_gcd([c % DIGIT_PRIME for c in a], [c % DIGIT_PRIME for c in b], DIGIT_PRIME))
        == 1
    )


class _RationalMatrices(ScaledMatrices):
    def rref(self, rows: Rows, width: int) -> tuple[list[list[Element]], list[int]]:
        """Eliminates on integer rows, which are kept without a common factor."""
        K = self.field
        rest = [K.to_scaled(row)[0] for row in rows]
        echelon, pivots = list[list[int]](), list[int]()
        for column in range(width):
            if candidates := [i for i, row in enumerate(rest) if row[column]]:
                top = rest.pop(min(candidates, key=lambda i: rest[i][column].bit_length()))
                rest = [_eliminated(row, top, column) for row in rest]
                echelon.append(top if top[column] > 0 else [-c for c in top])
                pivots.append(column)
        for i in reversed(range(len(pivots))):
            echelon[:i] = [_eliminated(row, echelon[i], pivots[i]) for row in echelon[:i]]
        return [K.from_scaled(row, row[j]) for row, j in zip(echelon, pivots, strict=True)], pivots


def _eliminated(row: list[int], top: list[int], column: int) -> list[int]:
    if not row[column]:
        return row
    common = gcd(row[column], top[column])
    u, v = top[column] // common, row[column] // common
    row = [u * a - v * b for a, b in zip(row, top, strict=True)]
    content = gcd(*row)
    return [a // content for a in row] if content > 1 else row
