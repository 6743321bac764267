"""The ring protocol on Sage's own types, for the fields that no backend has: QQbar, GF(p^k).

Elements and polynomials are Sage's, and an element is its own plain form.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing as SagePolynomialRing
from sage.rings.rational_field import QQ

from orebridge.errors import DivisionByZero, Unsupported
from orebridge.rings.backend import Backend, get_backend
from orebridge.rings.descriptors import GF, FieldDescriptor, Plain
from orebridge.rings.field import Field, RationalField
from orebridge.rings.polynomials import PolynomialRing
from orebridge.rings.protocol import Element, Poly
from orebridge.rings.towers import ground
from orebridge.sage.expressions import to_expression
from orebridge.sage.numbers import from_rational, to_rational
from orebridge.text.expression import Expression, Number
from orebridge.text.integers import Rational


class NativeDescriptor(FieldDescriptor):
    """One of Sage's fields."""

    def __init__(self, field: Any) -> None:
        self.field = field
        self.characteristic = int(field.characteristic())

    def _key(self) -> tuple[Any, ...]:
        return (self.field,)

    def from_rational(self, value: Rational) -> Plain:
        if self.characteristic:
            value = GF(self.characteristic).from_rational(value)
        return self.field(from_rational(value))

    def as_rational(self, plain: Plain) -> Rational | None:
        try:
            if self.characteristic:
                return int(ZZ(self.field.prime_subfield()(plain)))
            return to_rational(QQ(plain))
        except (TypeError, ValueError):  # how Sage says that an element lies outside a subfield
            return None

    def contains(self, other: FieldDescriptor) -> bool:
        return super().contains(other) or (
            isinstance(other, GF) and other.characteristic == self.characteristic
        )

    def expression(self, plain: Plain) -> Expression:
        value = self.as_rational(plain)
        return to_expression(plain) if value is None else Number(value)

    def __repr__(self) -> str:
        return str(self.field)


class NativeField(Field):
    """A field whose arithmetic is Sage's."""

    descriptor: NativeDescriptor

    @cached_property
    def polynomials(self) -> PolynomialRing:
        return _NativePolynomials(self)

    def from_plain(self, plain: Plain) -> Element:
        return plain

    def to_plain(self, a: Element) -> Plain:
        return a

    def inverse(self, a: Element) -> Element:
        if not a:
            raise DivisionByZero
        return ~a


class _NativePolynomials(PolynomialRing):
    def __init__(self, field: NativeField) -> None:
        super().__init__(field)
        self.ring = SagePolynomialRing(field.descriptor.field, "x_")

    def from_coefficients(self, coefficients: Sequence[Element]) -> Poly:
        return self.ring(list(coefficients))

    def coefficients(self, p: Poly) -> list[Element]:
        return list(p.list())

    def degree(self, p: Poly) -> int:
        return int(p.degree())

    def coefficient(self, p: Poly, i: int) -> Element:
        return p[i] if i >= 0 else self.field.zero

    def divmod(self, p: Poly, q: Poly) -> tuple[Poly, Poly]:
        if not q:
            raise DivisionByZero
        quotient, remainder = p.quo_rem(q)
        return quotient, remainder

    def irreducible_factors(self, p: Poly) -> list[tuple[Poly, int]]:
        try:
            return [(q, int(count)) for q, count in p.factor()]
        except NotImplementedError as error:
            raise Unsupported(f"Sage cannot factor over {self.field.descriptor}") from error


class _NativeBackend(Backend):
    """Sage's fields. The rationals and prime fields that algorithms use on the side are not."""

    name = "sage"

    def make_rationals(self) -> RationalField:
        return get_backend().rationals

    def make_prime_field(self, descriptor: GF) -> Field:
        return get_backend().field(descriptor)

    def make_field(self, descriptor: FieldDescriptor) -> Field:
        if isinstance(descriptor, NativeDescriptor):
            return NativeField(descriptor, self)
        if isinstance(ground(descriptor), NativeDescriptor):
            return super().make_field(descriptor)
        return get_backend().field(descriptor)

    def __reduce__(self) -> tuple[Any, ...]:
        return _backend, ()


@cache
def _backend() -> Backend:
    return _NativeBackend()


def native_field(field: Any) -> Field:
    """A Sage field under the ring protocol."""
    return _backend().field(NativeDescriptor(field))
