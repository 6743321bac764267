"""The ring protocol on Sage's own types, for the fields that no backend has: QQbar, GF(p^k).

Elements and polynomials are Sage's own. Matrices and all else are the generic defaults.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from typing import Any

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing as SagePolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from orebridge.errors import DivisionByZero, Unsupported
from orebridge.rings import descriptors
from orebridge.rings.backend import Backend, get_backend
from orebridge.rings.descriptors import GF, FieldDescriptor, Plain
from orebridge.rings.field import Field, RationalField
from orebridge.rings.polynomials import PolynomialRing
from orebridge.rings.protocol import Element, Poly
from orebridge.sage.expressions import ordered_roots, to_expression, to_symbolic
from orebridge.sage.numbers import from_rational, to_rational
from orebridge.text.expression import Expression, Number
from orebridge.text.integers import Rational


class _Opaque:
    """Stands in for the plain form in a field that has none. Estimates of size take it for 1/1."""

    __slots__ = ("value",)
    numerator = denominator = 1

    def __init__(self, value: Any) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Opaque) and bool(self.value == other.value)

    def __lt__(self, other: _Opaque) -> bool:
        return bool(self.value < other.value)

    def __hash__(self) -> int:
        return hash(self.value)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Opaque, (self.value,)


def _to_plain(a: Any) -> Plain:
    """The coordinates in a finite field, and else a rational or (minimal polynomial, index)."""
    field = a.parent()
    if isinstance(field, FiniteField):
        return tuple(map(int, a.polynomial().list()))
    if field is not QQbar and field is not AA:
        return _Opaque(a)
    if a in QQ:
        return to_rational(QQ(a))
    coefficients = tuple(map(to_rational, a.minpoly().list()))
    return coefficients, _roots(coefficients).index(a)


def _from_plain(field: Any, plain: Plain) -> Any:
    if isinstance(plain, _Opaque):
        return plain.value
    if isinstance(field, FiniteField):
        return field(field.polynomial_ring()(list(plain)))
    return field(_roots(plain[0])[plain[1]] if isinstance(plain, tuple) else from_rational(plain))


@lru_cache(maxsize=256)
def _roots(coefficients: tuple[Rational, ...]) -> list[Any]:
    return ordered_roots(QQ["z"]([*map(from_rational, coefficients)]))


def _as_rational(a: Any) -> Rational | None:
    try:
        if a.parent().characteristic():
            return int(ZZ(a.parent().prime_subfield()(a)))
        return to_rational(QQ(a))
    except (TypeError, ValueError):  # how Sage says that an element lies outside a subfield
        return None


class NativeDescriptor(FieldDescriptor):
    """One of Sage's fields."""

    def __init__(self, field: Any) -> None:
        self.field = field
        self.characteristic = int(field.characteristic())

    def _key(self) -> tuple[Any, ...]:
        return (self.field,)

    def from_rational(self, value: Rational) -> Plain:
        return _to_plain(self.element(value))

    def element(self, value: Rational) -> Any:
        if self.characteristic and not isinstance(value, int):
            value = GF(self.characteristic).from_rational(value)
        return self.field(from_rational(value))

    def as_rational(self, plain: Plain) -> Rational | None:
        return _as_rational(_from_plain(self.field, plain))

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.field.variable_names()) if isinstance(self.field, FiniteField) else ()

    def contains(self, other: FieldDescriptor) -> bool:
        return super().contains(other) or (
            isinstance(other, GF) and other.characteristic == self.characteristic
        )

    def expression(self, plain: Plain) -> Expression:
        value = self.as_rational(plain)
        return to_expression(_from_plain(self.field, plain)) if value is None else Number(value)

    def __repr__(self) -> str:
        return str(self.field)


class NativeField(Field):
    """A field whose arithmetic is Sage's."""

    descriptor: NativeDescriptor

    @cached_property
    def polynomials(self) -> PolynomialRing:
        return _NativePolynomials(self)

    @property
    def generators(self) -> dict[str, Element]:
        return {name: self.descriptor.field.gen() for name in self.descriptor.names}

    def from_plain(self, plain: Plain) -> Element:
        return _from_plain(self.descriptor.field, plain)

    def to_plain(self, a: Element) -> Plain:
        return _to_plain(a)

    def from_rational(self, value: Rational) -> Element:
        return self.descriptor.element(value)

    def _read(self, tree: Expression) -> Element | None:
        if self.characteristic:
            return None
        try:
            return self.descriptor.field(to_symbolic(tree))
        except (TypeError, ValueError, ArithmeticError):  # how Sage says that it lies outside
            return None

    def as_rational(self, a: Element) -> Rational | None:
        return _as_rational(a)

    def inverse(self, a: Element) -> Element:
        if not a:
            raise DivisionByZero
        return self.one / a  # unlike ~a, it leaves no unit as a denominator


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
    """Sage's fields. Rationals and residues, used on the side, are a backend's."""

    name = "sage"

    def make_rationals(self) -> RationalField:
        return type(get_backend().rationals)(descriptors.QQ, self)

    def make_prime_field(self, descriptor: GF) -> Field:
        return type(get_backend().field(descriptor))(descriptor, self)

    def make_field(self, descriptor: FieldDescriptor) -> Field:
        if isinstance(descriptor, NativeDescriptor):
            return NativeField(descriptor, self)
        return super().make_field(descriptor)

    def __reduce__(self) -> tuple[Any, ...]:
        return _backend, ()


@cache
def _backend() -> Backend:
    return _NativeBackend()


def native_field(field: Any) -> Field:
    """A Sage field under the ring protocol."""
    return _backend().field(NativeDescriptor(field))
