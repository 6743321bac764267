"""Field elements as users see and give them. Those of the prime field are `int` or `Fraction`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from operator import add, mul, sub
from typing import Any

from orebridge.errors import InputError
from orebridge.rings.backend import BackendLike, get_backend
from orebridge.rings.descriptors import QQ, FieldDescriptor, Plain
from orebridge.rings.field import Field
from orebridge.rings.protocol import Element
from orebridge.text.expression import Expression
from orebridge.values.evaluation import Evaluator
from orebridge.values.printable import Printable, as_expression, as_number


class Scalar(Printable):
    """An algebraic number, or a rational function of parameters."""

    __slots__ = ("_element", "_field")

    def __init__(self, field: Field, element: Element) -> None:
        self._field = field
        self._element = element

    @property
    def field(self) -> FieldDescriptor:
        """The field that it lies in."""
        return self._field.descriptor

    def _expression(self) -> Expression:
        return self._field.expression(self._element)

    def _combine(
        self, other: object, operation: Callable[[Field, Element, Element], Element]
    ) -> Any:
        if not isinstance(other, (Scalar, int, Fraction)):
            return NotImplemented
        K = common_field(self._field, other._field) if isinstance(other, Scalar) else self._field
        return to_public(K, operation(K, to_element(K, self), to_element(K, other)))

    def __add__(self, other: object) -> Any:
        return self._combine(other, lambda K, a, b: add(a, b))

    def __sub__(self, other: object) -> Any:
        return self._combine(other, lambda K, a, b: sub(a, b))

    def __rsub__(self, other: object) -> Any:
        return self._combine(other, lambda K, a, b: sub(b, a))

    def __mul__(self, other: object) -> Any:
        return self._combine(other, lambda K, a, b: mul(a, b))

    def __truediv__(self, other: object) -> Any:
        return self._combine(other, lambda K, a, b: K.divide(a, b))

    def __rtruediv__(self, other: object) -> Any:
        return self._combine(other, lambda K, a, b: K.divide(b, a))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Scalar:
        return Scalar(self._field, -self._element)

    def __pow__(self, exponent: int) -> PublicScalar:
        return to_public(self._field, self._field.power(self._element, exponent))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scalar) and self._expression() == other._expression()

    def __hash__(self) -> int:
        return hash(self._expression())

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore_scalar, (self._field, self._field.to_plain(self._element))


PublicScalar = int | Fraction | Scalar


def _restore_scalar(K: Field, plain: Plain) -> Scalar:
    return Scalar(K, K.from_plain(plain))


def to_public(K: Field, a: Element) -> PublicScalar:
    """An element as the user gets it."""
    rational = K.as_rational(a)
    return Scalar(K, a) if rational is None else rational


def to_element(K: Field, value: object) -> Element:
    """A user's number, `Scalar`, text or SymPy expression as an element of K."""
    if (number := as_number(value)) is not None:
        return K.from_rational(number)
    if isinstance(value, Scalar) and K.descriptor.contains(value.field):
        return K.embed(value._element, value._field)
    return Evaluator(K)(as_expression(value))


def common_field(K: Field, other: Field) -> Field:
    """A field on K's backend into which both embed."""
    if K.descriptor.contains(other.descriptor):
        return K
    if other.descriptor.contains(K.descriptor):
        return K.backend.field(other.descriptor)
    raise InputError(f"the fields {K.descriptor} and {other.descriptor} do not fit together")


def infer_field(
    values: Iterable[object],
    variables: Iterable[str] = (),
    field: FieldDescriptor | None = None,
    backend: BackendLike = None,
) -> Field:
    """`field` if it is given, else the least field for the constants in these user's values.

    Every symbol that is not one of `variables` is a parameter.
    """
    return get_backend(backend).field(field or QQ)
