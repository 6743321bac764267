"""The value of an expression tree in a ring."""

from __future__ import annotations

from functools import reduce
from operator import mul
from typing import Any

from orebridge.errors import DivisionByZero, InputError
from orebridge.limits import check_limit
from orebridge.rings.field import Field
from orebridge.rings.fractions import Ratio
from orebridge.rings.protocol import Element
from orebridge.text.expression import Add, Call, Div, Expression, Mul, Neg, Number, Pow, Symbol
from orebridge.text.printing import render


class Evaluator:
    """Evaluates in a field. A subclass evaluates in a ring over that field."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.symbols: dict[str, Any] = {}

    def constant(self, c: Element) -> Any:
        """An element of the field, in the ring."""
        return c

    def divide(self, a: Any, b: Any, node: Expression) -> Any:
        return self.field.divide(a, b)

    def power(self, base: Any, exponent: int, node: Expression) -> Any:
        return self.field.power(base, exponent)

    def other(self, node: Expression) -> Any:
        """The value of a node that the ring operations do not give."""
        raise InputError(f"{render(node)} does not lie in {self.describe()}", node.position)

    def describe(self) -> str:
        return str(self.field.descriptor)

    def __call__(self, node: Expression) -> Any:
        try:
            return self._evaluate(node)
        except DivisionByZero as error:
            if error.position is not None:
                raise
            raise DivisionByZero(error.cause, node.position) from None

    def _knows(self, name: str) -> bool:
        return name in self.symbols or name in self.field.generators

    def _evaluate(self, node: Expression) -> Any:
        parts = node.children
        if isinstance(node, Number):
            return self.constant(self.field.from_rational(node.value))
        if isinstance(node, Symbol) and self._knows(node.name):
            if node.name in self.symbols:
                return self.symbols[node.name]
            return self.constant(self.field.generators[node.name])
        if isinstance(node, Add):
            return sum(map(self, parts[1:]), self(parts[0]))
        if isinstance(node, Mul):
            return reduce(mul, map(self, parts))
        if isinstance(node, Neg):
            return -self(parts[0])
        if isinstance(node, Div):
            return self.divide(self(parts[0]), self(parts[1]), node)
        if isinstance(node, Pow) and (exponent := self._exponent(parts[1])) is not None:
            if self._is_product(parts[0]):  # n(n + 1)^2
                name, argument = self._as_product(parts[0])
                return self(name) * self.power(self(argument), exponent, node)
            return self.power(self(parts[0]), exponent, node)
        if self._is_product(node):
            return self(Mul(*self._as_product(node)))
        return self.other(node)

    def _is_product(self, node: Expression) -> bool:
        return isinstance(node, Call) and len(node.children) == 1 and self._knows(node.name)

    @staticmethod
    def _as_product(node: Expression) -> tuple[Expression, Expression]:
        assert isinstance(node, Call)
        return Symbol(node.name, position=node.position), node.children[0]

    def _exponent(self, node: Expression) -> int | None:
        rationals = self.field.backend.rationals
        try:
            exponent = rationals.as_integer(Evaluator(rationals)(node))
        except DivisionByZero:
            raise
        except InputError:
            return None
        if exponent is not None:
            check_limit("exponent", abs(exponent), "the exponent")
        return exponent


class RatioEvaluator(Evaluator):
    """Evaluates in K(variable)."""

    def __init__(self, field: Field, variable: str) -> None:
        super().__init__(field)
        self.ring = field.polynomials
        self.variable = variable
        self.symbols[variable] = Ratio(self.ring, self.ring.gen)

    def constant(self, c: Element) -> Ratio:
        return Ratio(self.ring, self.ring.constant(c))

    def divide(self, a: Ratio, b: Ratio, node: Expression) -> Ratio:
        return a / b

    def power(self, base: Ratio, exponent: int, node: Expression) -> Ratio:
        degree = max(map(self.ring.degree, (base.numerator, base.denominator)))
        check_limit("degree", degree * abs(exponent), "the degree of the power")
        return base**exponent

    def describe(self) -> str:
        return f"the rational functions in {self.variable} over {self.field.descriptor}"
