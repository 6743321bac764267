"""Expression trees to SymPy and back, node by node: no text is ever handed to SymPy."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import sympy

from orebridge.errors import InputError
from orebridge.text.expression import (
    Add,
    Call,
    Div,
    Expression,
    Mul,
    Neg,
    Number,
    Pow,
    Relation,
    Symbol,
)


def to_sympy(node: Expression) -> Any:
    """The SymPy expression of a tree."""
    if isinstance(node, Number):
        return sympy.Rational(node.value.numerator, node.value.denominator)
    if isinstance(node, Symbol):
        return sympy.Symbol(node.name)
    parts = [to_sympy(child) for child in node.children]
    if isinstance(node, Call):
        return sympy.Function(node.name)(*parts)
    if isinstance(node, Relation):
        return sympy.Rel(*parts, "==" if node.name == "=" else node.name)
    if isinstance(node, Neg):
        return -parts[0]
    if isinstance(node, Div):
        return parts[0] / parts[1]
    return {Add: sympy.Add, Mul: sympy.Mul, Pow: sympy.Pow}[type(node)](*parts)


def from_sympy(value: Any) -> Expression:
    """The tree of a SymPy expression."""
    if isinstance(value, sympy.Rational):
        return Number(Fraction(int(value.p), int(value.q)))
    if isinstance(value, sympy.Symbol):
        return Symbol(value.name)
    for kind, node in ((sympy.Add, Add), (sympy.Mul, Mul), (sympy.Pow, Pow)):
        if isinstance(value, kind):
            return node(*map(from_sympy, value.args))
    raise InputError(f"cannot use the SymPy object {value}")
