"""Symbols that stand for constants such as pi and 2^m, which a field treats as parameters.

The name is the constant's text in brackets, so it means the same in every field.
"""

from __future__ import annotations

from fractions import Fraction

from orebridge.text.expression import (
    Call,
    Div,
    Expression,
    Number,
    Pow,
    Symbol,
    divide,
    multiply,
    substitute,
    transform,
    walk,
)
from orebridge.text.parser import parse
from orebridge.text.printing import render


def constant_symbol(constant: Expression) -> Symbol:
    return Symbol(f"({render(constant)})")


def is_constant_name(name: str) -> bool:
    return name.startswith("(") and name.endswith(")")


def with_constants(tree: Expression) -> Expression:
    """The tree with the constants for their symbols."""
    names = {node.name for node in walk(tree) if isinstance(node, Symbol)}
    values = {name: parse(name) for name in names if is_constant_name(name)}
    return joined_powers(substitute(tree, values)) if values else tree


def _times(count: int, exponent: Expression) -> Expression:
    if isinstance(exponent, Number):
        return Number(count * exponent.value)
    if isinstance(exponent, Div) and isinstance(below := exponent.children[1], Number):
        c = Fraction(count) / below.value
        return divide(multiply(Number(c.numerator), exponent.children[0]), Number(c.denominator))
    return multiply(Number(count), exponent)


def joined_powers(tree: Expression) -> Expression:
    """The tree with exp(2*a) for exp(a)^2, and 2^(3*m) for (2^m)^3."""

    def join(node: Expression) -> Expression:
        if not isinstance(node, Pow):
            return node
        base, count = node.children
        if not isinstance(count, Number) or not isinstance(count.value, int):
            return node
        if base == Symbol("E"):
            return Call("exp", count)
        if isinstance(base, Call) and base.name == "exp":
            return Call("exp", _times(count.value, base.children[0]))
        if isinstance(base, Pow) and isinstance(base.children[1], Symbol):
            return Pow(base.children[0], _times(count.value, base.children[1]))
        return node

    return transform(tree, join)
