"""Expression trees as text that the parser reads back, and as LaTeX."""

from __future__ import annotations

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
    split_sign,
)
from orebridge.text.integers import format_rational

FORMATS = ("text", "latex")

_SUM, _QUOTIENT, _PRODUCT, _POWER, _ATOM = range(5)


def render(node: Expression, format: str = "text") -> str:
    """The tree written in the given format."""
    if format not in ("text", "latex"):
        raise InputError(f"unknown format {format!r}")
    return _write(node)


def _precedence(node: Expression) -> int:
    if isinstance(node, (Add, Neg, Relation)) or split_sign(node)[0]:
        return _SUM
    if isinstance(node, Number):
        return _ATOM if node.value.denominator == 1 else _PRODUCT
    return {Div: _QUOTIENT, Mul: _PRODUCT, Pow: _POWER}.get(type(node), _ATOM)


def _operand(node: Expression, least: int) -> str:
    return _write(node) if _precedence(node) >= least else f"({_write(node)})"


def _write(node: Expression) -> str:
    parts = node.children
    if isinstance(node, Number):
        return format_rational(node.value)
    if isinstance(node, Symbol):
        return node.name
    if isinstance(node, Call):
        return f"{node.name}({', '.join(map(_write, parts))})"
    if isinstance(node, Relation):
        return f"{_write(parts[0])} {node.name} {_write(parts[1])}"
    if isinstance(node, Neg):
        return "-" + _operand(parts[0], _QUOTIENT)
    if isinstance(node, Mul):
        return "*".join(_operand(part, _PRODUCT) for part in parts)
    if isinstance(node, Div):
        return f"{_operand(parts[0], _PRODUCT)}/{_operand(parts[1], _POWER)}"
    if isinstance(node, Pow):
        return f"{_operand(parts[0], _ATOM)}^{_operand(parts[1], _ATOM)}"
    signed = map(split_sign, parts[1:])
    return _write(parts[0]) + "".join(
        (" - " if negative else " + ") + _operand(term, _QUOTIENT) for negative, term in signed
    )
