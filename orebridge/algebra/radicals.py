"""The algebraic equation of an expression in the radicals of one rational function."""

from __future__ import annotations

from math import lcm

from orebridge.algebra.algebraic import Roots
from orebridge.algebra.element import OrePolynomial
from orebridge.algebra.gcrd import gcrd
from orebridge.algebra.modules import Module
from orebridge.algebra.reading import OperatorEvaluator
from orebridge.algebra.ring import OreRing
from orebridge.algebra.sizes import check_power
from orebridge.errors import DivisionByZero, InputError
from orebridge.limits import check_limit
from orebridge.text.expression import Call, Expression, Pow, free_symbols, walk
from orebridge.text.integers import Rational
from orebridge.values.evaluation import Evaluator, RatioEvaluator


class _Reader(OperatorEvaluator):
    """Evaluates in K(x)[t] modulo t^index - radicand."""

    def __init__(self, roots: Roots, powers: dict[Expression, int]) -> None:
        super().__init__(roots.P._ring)
        self.symbols = {self.ring.variable: self.symbols[self.ring.variable]}
        self.roots, self.powers = roots, powers

    def other(self, node: Expression) -> OrePolynomial:
        if node not in self.powers:
            super().other(node)
        return self.power(self.roots.y, self.powers[node], node)

    def divide(self, a: OrePolynomial, b: OrePolynomial, node: Expression) -> OrePolynomial:
        if gcrd(b, self.roots.P).order() > 0:
            raise DivisionByZero("a branch of the function divides by zero", node.position)
        return self.roots.divide(a, b)

    def power(self, base: OrePolynomial, exponent: int, node: Expression) -> OrePolynomial:
        if exponent < 0:
            base = self.divide(self.ring.monomial(0), base, node)
        check_power(base, exponent)
        return self.roots.reduce(base ** abs(exponent))

    def describe(self) -> str:
        return f"the algebraic functions of {self.ring.variable} over {self.field.descriptor}"


def _exponents(ring: OreRing, tree: Expression) -> dict[Expression, Rational]:
    """The fractional powers of functions that are not constant."""
    rationals = ring.K.backend.rationals
    exponents: dict[Expression, Rational] = {}
    for node in walk(tree):
        if isinstance(node, Call) and node.name == "sqrt" and len(node.children) == 1:
            exponent = rationals.from_integers(1, 2)
        elif isinstance(node, Pow) and not free_symbols(node.children[1]):
            exponent = Evaluator(rationals)(node.children[1])
        else:
            continue
        if rationals.as_integer(exponent) is None and ring.variable in free_symbols(node):
            exponents[node] = rationals.to_plain(exponent)
    return exponents


def radical_equation(ring: OreRing, tree: Expression) -> OrePolynomial | None:
    """In the algebra of C: an equation for all the branches, or None if there is no radical."""
    if not (exponents := _exponents(ring, tree)):
        return None
    read, first = RatioEvaluator(ring.K, ring.variable), next(iter(exponents)).children[0]
    for node in exponents:
        if _exponents(ring, node.children[0]) or read(node.children[0]) != read(first):
            raise InputError(
                "a function with nested or different radicals must be given by its algebraic "
                "equation, as an operator in C",
                node.position,
            )
    index = lcm(*(exponent.denominator for exponent in exponents.values()))
    check_limit("order", index, "the index of the radical")
    roots = Roots(ring.monomial(index) - ring.from_ratios([read(first)]))
    value = _Reader(roots, {node: int(e * index) for node, e in exponents.items()})(tree)
    module = Module(ring, [dict(enumerate(f._ratios())) for f in roots.multiples(value)])
    return module.annihilator(module.first_basis_vector())
