"""What every group of the public operator's methods builds on."""

from __future__ import annotations

import builtins
import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from typing import TYPE_CHECKING, Any, cast

from orebridge.algebra.action import apply_to_ratio, apply_to_series, apply_to_terms
from orebridge.algebra.element import OrePolynomial, Same
from orebridge.algebra.equations import equation, left_side
from orebridge.algebra.reading import to_operator
from orebridge.algebra.sizes import check_power
from orebridge.errors import InputError, brief
from orebridge.rings.fractions import Ratio
from orebridge.text.expression import free_symbols
from orebridge.values.foreign import native
from orebridge.values.functions import (
    Polynomial,
    RationalFunction,
    public_function,
    public_polynomial,
    to_ratio,
)
from orebridge.values.inference import least_field
from orebridge.values.printable import as_expression, formatted, is_sympy, load_symbolic
from orebridge.values.scalars import Scalar, common_field, to_element, to_public
from orebridge.values.terms import whole_number

if TYPE_CHECKING:
    from orebridge.api.operators import Operator

GENERATOR = re.compile("[SDTFQ][a-z][0-9_]*")  # a name that text needs no algebra to explain
_USUAL_VARIABLES = {"k", "n", "x", "z"}


def public(L: OrePolynomial) -> Operator:
    """An algorithm's result under its public type, which it has by way of the ring it came from."""
    return cast("Operator", L)


class OperatorBase(OrePolynomial):
    """Coefficients, arithmetic with scalars and functions, application and printing."""

    __slots__ = ()
    _op_priority = 100.0  # so that SymPy leaves x*L to us, and makes no commutative product of it

    def _with_constants(self: Same, values: Sequence[object], unknowns: Iterable[str] = ()) -> Same:
        """The operator over a field that also has the constants in a user's values."""
        ring = self._ring
        own = {ring.variable, ring.generator, *unknowns, *(["y"] if ring.kind == "C" else [])}
        trees = [as_expression(v) for v in values if isinstance(v, str) or is_sympy(v)]
        for symbols in map(free_symbols, trees):
            new = symbols - own - set(ring.K.descriptor.names)
            is_foreign = new & _USUAL_VARIABLES and not symbols & own
            if is_foreign or any(map(GENERATOR.fullmatch, new)):
                return self  # it belongs to another algebra, and reading it says so
        scalars = [v for v in values if isinstance(v, Scalar)]
        K = reduce(common_field, (v._field for v in scalars), ring.K)
        return self._over(least_field(K, trees, own) if trees and not K.characteristic else K)

    def _aligned(self: Same, other: Any) -> tuple[Same, Same]:
        if isinstance(other := native(other), OrePolynomial):
            return OrePolynomial._aligned(self, other)
        L = self
        if not isinstance(other, (Scalar, RationalFunction)):
            L = OperatorBase._with_constants(self, [other])
        elif self._ring.variable not in other.field.names:
            L = self._over(common_field(self._ring.K, other._field))
        return L, cast("Same", to_operator(L._ring, other))

    def _require(self, kinds: str, what: str) -> None:
        """Refuse `what` unless the generator is of one of these kinds and the operator is not 0."""
        if self._ring.kind not in tuple(kinds):
            raise InputError(f"{what} is not defined for operators in {self._ring.generator}")
        if not self:
            raise InputError(f"{what} is not defined for the zero operator")

    def _function(self, f: Ratio) -> RationalFunction:
        return public_function(f, self._ring.variable)

    def _ratio(self, value: object) -> Ratio:
        return to_ratio(self._ring.K, self._ring.variable, value)

    def __getitem__(self, order: int) -> RationalFunction:
        """The coefficient of this power of the generator."""
        return self._function(self._coefficient(whole_number(order, "the power")))

    def __iter__(self) -> Iterator[RationalFunction]:
        return map(self._function, self._ratios())

    def list(self) -> builtins.list[RationalFunction]:
        """All the coefficients, lowest order first."""
        return [*self]

    def coefficients(self, sparse: bool = True) -> builtins.list[RationalFunction]:
        """The coefficients, lowest order first. Zeros are left out unless `sparse` is false."""
        return [c for c in self if c or not sparse]

    def leading_coefficient(self) -> RationalFunction:
        """The coefficient of the highest order."""
        return self[self.order()]

    def constant_coefficient(self) -> RationalFunction:
        """The coefficient of order 0."""
        return self[0]

    def numerator(self) -> Operator:
        """The operator multiplied on the left by its denominator."""
        return public(self._new(self._numerators))

    def denominator(self) -> Polynomial:
        """The monic least common denominator of the coefficients."""
        return public_polynomial(self._ring.K, self._denominator, self._ring.variable)

    def is_zero(self) -> bool:
        """Whether this is the zero operator."""
        return not self

    def equation(self, unknown: str | None = None, format: str = "text") -> str:
        """The equation L(unknown) = 0, in a(n) or y(x) by default."""
        if unknown is not None and not (isinstance(unknown, str) and unknown.isidentifier()):
            raise InputError(f"{brief(unknown)} cannot name the unknown")
        return formatted(equation(self, unknown), format)

    def __call__(self, operand: Any, start: int = 0) -> Any:
        """Apply the operator to a rational function, a SymPy expression, a list, or a result.

        For a recurrence, a list holds the terms from index `start` on. Otherwise it holds the first
        coefficients of a power series. The answer is as long as the list determines.
        """
        if hasattr(operand, "_acted_on_by"):
            return operand._acted_on_by(self)
        if is_sympy(operand):
            return load_symbolic().applied(left_side(self, "_"), "_", self._ring.variable, operand)
        if not isinstance(operand, (builtins.list, tuple, range)):
            L, f = self._aligned(operand)
            if f.order() > 0:
                raise InputError("an operator is applied to a function: multiply operators with *")
            return self._function(apply_to_ratio(L, f._coefficient(0)))
        L = self._with_constants(operand)
        K, R = L._ring.K, L._ring.R
        terms = [to_element(K, term) for term in operand]
        if self._ring.kind in ("S", "F", "Q"):
            values = apply_to_terms(L, terms, whole_number(start, "the start"))
        elif start:
            raise InputError("`start` is for recurrences: a power series starts at 0")
        else:
            values = R.padded_coefficients(
                *apply_to_series(L, R.from_coefficients(terms), len(terms))
            )
        return [to_public(K, value) for value in values]

    def __radd__(self: Same, other: object) -> Same:
        return self + other

    def __rsub__(self: Same, other: object) -> Same:
        return -self + other

    def __rmul__(self: Same, other: object) -> Same:
        L, left = self._aligned(other)
        return left * L

    def __pow__(self: Same, exponent: int) -> Same:
        exponent = whole_number(exponent, "the exponent of an operator")
        check_power(self, exponent)
        return OrePolynomial.__pow__(self, exponent)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, (int, Fraction, Scalar, RationalFunction)):
            return self.order() <= 0 and self[0] == other
        return super().__eq__(other)

    def __hash__(self) -> int:
        return hash(self[0]) if self.order() <= 0 else super().__hash__()
