"""Printing and conversion for every result, derived from its expression tree."""

from __future__ import annotations

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import lru_cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from orebridge.errors import InputError, Unsupported
from orebridge.text.constants import with_constants
from orebridge.text.expression import Call, Expression, Number, Symbol, free_symbols
from orebridge.text.parser import parse
from orebridge.text.printing import needs_located_roots, render


class Printable(ABC):
    """A result that prints as text the parser reads back, as LaTeX, and converts to SymPy."""

    __slots__ = ()

    @abstractmethod
    def _expression(self) -> Expression:
        """The value as a tree."""

    def format(self, format: str = "text") -> str:
        """The value as "text", "latex", or input for "sympy", "sage", "maple" or "mathematica"."""
        return formatted(self, format)

    def __repr__(self) -> str:
        return self.format()

    def _repr_latex_(self) -> str:
        return f"${self.format('latex')}$"

    def _latex_(self) -> str:
        return self.format("latex")

    def _sympy_(self) -> Any:
        return load_symbolic().to_sympy(with_constants(self._expression()))


def formatted(value: object, format: str = "text") -> str:
    """A number, a tree or a result, written in the given format."""
    tree = with_constants(as_expression(value))
    if needs_located_roots(tree, format):
        tree = load_symbolic().locate_roots(tree)
    return render(tree, format)


def load_symbolic() -> Any:
    if find_spec("sympy") is None:
        raise Unsupported("this conversion needs SymPy, which is not installed")
    return import_module("orebridge.symbolic.conversion")  # late, because SymPy is slow to load


def is_sympy(value: object) -> bool:
    """Whether the value is one of SymPy's expressions, without importing SymPy."""
    return any(
        c.__name__ == "Basic" and c.__module__.startswith("sympy.") for c in type(value).__mro__
    )


def as_number(value: Any) -> int | Fraction | None:
    """Any library's exact integer or fraction as Python's own, or None."""
    if isinstance(value, (int, Fraction)):
        return int(value) if isinstance(value, bool) else value
    if isinstance(value, Printable):
        return None
    parts = getattr(value, "numerator", None), getattr(value, "denominator", None)
    if all(hasattr(part, "__index__") for part in parts):
        numerator, denominator = (int(part) for part in parts if part is not None)
        return numerator if denominator == 1 else Fraction(numerator, denominator)
    return None


@lru_cache(maxsize=256)
def _is_misread(name: str) -> bool:
    """Whether a name, like "2" or "a+b", would silently have another value when it is read back."""
    try:
        tree = parse(name)
    except InputError:
        return False
    return tree != Symbol(name) and not isinstance(tree, Call)


def as_expression(value: object) -> Expression:
    """The tree of text, a number, a result, or a SymPy expression."""
    if isinstance(value, Expression):
        return value
    if isinstance(value, str):
        return parse(value)
    if isinstance(value, Printable):
        return value._expression()
    if (number := as_number(value)) is not None:
        return Number(number)
    if is_sympy(value):
        tree: Expression = load_symbolic().from_sympy(value)
        if name := min(filter(_is_misread, free_symbols(tree)), default=None):
            raise InputError(f"the symbol {name} would print as a formula: rename it")
        return tree
    if hasattr(value, "_sympy_"):  # the convention by which Sage's objects convert themselves
        return as_expression(value._sympy_())
    if isinstance(value, (float, complex)):
        raise InputError(f"{value!r} is a floating-point number: give an integer or a fraction")
    raise InputError(f"expected a number or an expression, not {type(value).__name__}")
