"""An operator as the algorithms see it: polynomial coefficients over one left denominator."""

from __future__ import annotations

from itertools import zip_longest
from typing import TYPE_CHECKING, Any, TypeVar, cast

from orebridge.algebra.product import product
from orebridge.errors import InputError
from orebridge.rings.field import Field
from orebridge.rings.fractions import Ratio
from orebridge.rings.polynomials import binary_power
from orebridge.rings.protocol import Element, Poly
from orebridge.text.expression import Expression, Symbol, polynomial
from orebridge.values.printable import Printable
from orebridge.values.scalars import common_field

if TYPE_CHECKING:
    from orebridge.algebra.ring import OreRing

Same = TypeVar("Same", bound="OrePolynomial")


class OrePolynomial(Printable):
    """(1/_denominator) * sum(_numerators[i] * D^i), in lowest terms with a monic denominator.

    The names with an underscore are for the whole package: the public `Operator` derives from this
    class, and the underscore keeps them out of its surface. Make one with `ring.from_polynomials`.
    """

    __slots__ = ("_denominator", "_numerators", "_ring")

    def __init__(self, ring: OreRing, numerators: tuple[Poly, ...], denominator: Poly) -> None:
        self._ring = ring
        self._numerators = numerators
        self._denominator = denominator

    def order(self) -> int:
        """The highest power of the generator, and -1 for zero."""
        return len(self._numerators) - 1

    def degree(self) -> int:
        """The highest degree of a coefficient, after clearing denominators."""
        return max(map(self._ring.R.degree, self._numerators), default=-1)

    def normalize(self: Same) -> Same:
        """The canonical left multiple by a rational function.

        Its coefficients are polynomials without a common factor. Over QQ they are coprime integer
        polynomials, and the leading one has a positive leading coefficient.
        """
        R = self._ring.R
        common = R.gcd_all(self._numerators)
        if R.degree(common) <= 0:
            return self._cleared()
        return self._new([R.exact_quotient(p, common) for p in self._numerators])._cleared()

    def _cleared(self: Same) -> Same:
        """Like `normalize`, but keeps a polynomial factor, whose roots matter to a sequence."""
        if not self:
            return self
        return self._new(self._numerators)._scaled(self._ring.R.normalizer(self._numerators))

    def _new(self: Same, numerators: Any, denominator: Poly = None) -> Same:
        return cast("Same", self._ring.from_polynomials(numerators, denominator))

    def _scaled(self: Same, c: Element) -> Same:
        return self._new([self._ring.R.scale(p, c) for p in self._numerators], self._denominator)

    def _times_left(self: Same, f: Ratio) -> Same:
        numerators = [f.numerator * p for p in self._numerators]
        return self._new(numerators, f.denominator * self._denominator)

    def _is_polynomial(self) -> bool:
        return self._ring.R.degree(self._denominator) == 0

    def _coefficient(self, order: int) -> Ratio:
        R = self._ring.R
        if not 0 <= order <= self.order():
            return Ratio(R, R.zero)
        return Ratio.of(R, self._numerators[order], self._denominator)

    def _ratios(self) -> list[Ratio]:
        return [self._coefficient(i) for i in range(len(self._numerators))]

    def _over(self: Same, K: Field) -> Same:
        """The same operator over a larger field, or on another backend."""
        if K is self._ring.K:
            return self
        parts = [
            K.polynomials.embed(p, self._ring.R) for p in (self._denominator, *self._numerators)
        ]
        return cast("Same", self._ring.over(K).from_polynomials(parts[1:], parts[0]))

    def _expression(self) -> Expression:
        coefficients = (f.expression(self._ring.variable) for f in self._ratios())
        return polynomial(coefficients, Symbol(self._ring.generator))

    def _aligned(self: Same, other: Any) -> tuple[Same, Same]:
        """Both operators in one algebra. The public class also takes scalars and functions."""
        if self._ring is other._ring:
            return self, other
        if self._ring.signature != other._ring.signature:
            raise InputError(f"cannot combine operators of {self._ring} and of {other._ring}")
        K = common_field(self._ring.K, other._ring.K)
        return self._over(K), other._over(K)

    def __bool__(self) -> bool:
        return bool(self._numerators)

    def __neg__(self: Same) -> Same:
        return type(self)(self._ring, tuple(-p for p in self._numerators), self._denominator)

    def __add__(self: Same, other: Any) -> Same:
        A, B = self._aligned(other)
        R = A._ring.R
        pairs = zip_longest(A._numerators, B._numerators, fillvalue=R.zero)
        if A._denominator == B._denominator:
            return A._new([p + q for p, q in pairs], A._denominator)
        denominator = R.lcm(A._denominator, B._denominator)
        a, b = (R.exact_quotient(denominator, L._denominator) for L in (A, B))
        return A._new([a * p + b * q for p, q in pairs], denominator)

    def __sub__(self: Same, other: Any) -> Same:
        A, B = self._aligned(other)
        return A + -B

    def __mul__(self: Same, other: Any) -> Same:
        return cast("Same", product(*self._aligned(other)))

    def __pow__(self: Same, exponent: int) -> Same:
        R = self._ring.R
        if self.order() <= 0:
            power = self._coefficient(0) ** exponent
            return self._new([power.numerator], power.denominator)
        if exponent < 0:
            raise InputError("an operator of positive order has no inverse")
        if self.degree() == 0 and self._is_polynomial():  # constants commute with the generator
            symbol = R.from_coefficients([R.coefficient(p, 0) for p in self._numerators])
            return self._new(map(R.constant, R.coefficients(R.power(symbol, exponent))))
        return cast("Same", binary_power(self, exponent, self._ring.monomial(0)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, OrePolynomial):
            return NotImplemented
        try:
            A, B = self._aligned(other)
        except InputError:
            return False
        return A._numerators == B._numerators and A._denominator == B._denominator

    def __hash__(self) -> int:
        return hash((self._ring.signature, *map(self._ring.R.degree, self._numerators)))

    def __reduce__(self) -> tuple[Any, ...]:
        parts = map(self._ring.R.to_plain, (self._denominator, *self._numerators))
        return _restore_operator, (self._ring, *parts)


def _restore_operator(ring: OreRing, *parts: Any) -> OrePolynomial:
    denominator, *numerators = map(ring.R.from_plain, parts)
    return ring.from_polynomials(numerators, denominator)
