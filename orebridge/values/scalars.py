"""Field elements as users see and give them. Those of the prime field are `int` or `Fraction`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from operator import add, mul, sub
from typing import Any

from orebridge.errors import InputError
from orebridge.rings.algebraic import compositum, without_names
from orebridge.rings.backend import BackendLike, get_backend
from orebridge.rings.descriptors import QQ, FieldDescriptor
from orebridge.rings.field import Field
from orebridge.rings.numerics import approximate
from orebridge.rings.protocol import Element
from orebridge.rings.subfields import descend, field_degree, ground_field, steps, trace
from orebridge.text.expression import Expression
from orebridge.values.evaluation import Evaluator
from orebridge.values.inference import least_field
from orebridge.values.printable import Printable, as_expression, as_number
from orebridge.values.sizes import check_power_size

_FLOAT_DIGITS = 20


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
        a = K.embed(self._element, self._field)
        b = K.embed(other._element, other._field) if isinstance(other, Scalar) else None
        return to_public(K, operation(K, a, to_element(K, other) if b is None else b))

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

    def __pos__(self) -> Scalar:
        return self

    def __pow__(self, exponent: int) -> PublicScalar:
        if not isinstance(exponent, int):
            return NotImplemented
        check_power_size(self._field, [self._element], exponent)
        return to_public(self._field, self._field.power(self._element, exponent))

    def __complex__(self) -> complex:
        return complex(approximate(self._field, self._element, _FLOAT_DIGITS))

    def __float__(self) -> float:
        value = approximate(self._field, self._element, _FLOAT_DIGITS)
        if value.imag:
            raise TypeError(f"{self} is not real")
        return float(value.real)

    def _sympy_(self) -> Any:
        """A named generator becomes the number that it stands for, so that SymPy can compute."""
        K = self._field
        if K.characteristic or K.descriptor.names == ground_field(K).descriptor.names:
            return super()._sympy_()
        numbers = without_names(K)
        return Scalar(numbers.field, numbers(self._element))._sympy_()

    def _lowest(self) -> tuple[Field, Element]:
        """The element in the lowest field of its tower that holds it."""
        K, a = self._field, self._element
        for step in steps(K, ground_field(K)):
            if (below := descend(step, a, step.base)) is None:
                break
            K, a = step.base, below
        return K, a

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scalar):
            return NotImplemented
        (K, a), (L, b) = self._lowest(), other._lowest()
        try:
            M = common_field(K, L)
        except InputError:
            return False
        return bool(M.embed(a, K) == M.embed(b, L))

    def __hash__(self) -> int:
        """From the means of the conjugates of a and a^2, which are the same in every field."""
        K, a = self._lowest()
        G = ground_field(K)
        if K is G:
            return hash(K.expression(a))
        if K.characteristic:
            return hash((K.characteristic, field_degree(K, G)))
        unit = G.inverse(G.from_int(field_degree(K, G)))
        return hash(tuple(G.expression(trace(K, b, G) * unit) for b in (a, a * a)))


PublicScalar = int | Fraction | Scalar


def to_public(K: Field, a: Element) -> PublicScalar:
    """An element as the user gets it."""
    rational = K.as_rational(a)
    return Scalar(K, a) if rational is None else rational


def to_element(K: Field, value: object) -> Element:
    """A user's number, `Scalar`, text or SymPy expression as an element of K."""
    if (number := as_number(value)) is not None:
        return K.from_rational(number)
    if isinstance(value, Scalar):
        if K.descriptor.contains(value.field):
            return K.embed(value._element, value._field)
        source, a = value._lowest()
        if source.characteristic not in (0, K.characteristic):
            raise InputError(f"an element of {value.field} does not lie in {K.descriptor}")
        if source.descriptor.names != ground_field(source).descriptor.names:
            return K.embed(a, source)  # as text, its generator could pass for a namesake
    tree = as_expression(value)
    return Evaluator(K)(tree) if (known := K._read(tree)) is None else known


def common_field(K: Field, other: Field) -> Field:
    """A field on K's backend into which both embed."""
    return K if K is other else compositum(K, other)


def infer_field(
    values: Iterable[object],
    variables: Iterable[str] = (),
    field: FieldDescriptor | None = None,
    backend: BackendLike = None,
) -> Field:
    """`field` if it is given, else the least field for the constants in these user's values.

    Every symbol that is not one of `variables` is a parameter.
    """
    K = get_backend(backend).field(QQ if field is None else field)
    variables = set(variables)
    if clash := sorted(variables.intersection(K.descriptor.names)):
        raise InputError(f"{clash[0]} is a variable here, and cannot also be a name in {field}")
    return least_field(K, values, variables) if field is None else K
