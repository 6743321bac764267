"""A small computation as data: it can be run, sent to another process, and printed as Python."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import orebridge

_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "**": operator.pow,
    "%": operator.mod,
    "//": operator.floordiv,
    "==": operator.eq,
    "[]": operator.getitem,
}


class Program(NamedTuple):
    """A call of the method `name` of `subject`, or of the package if that is None.

    The name may also be an operator such as "*" or "[]".
    """

    subject: Program | None
    name: str
    arguments: tuple[Any, ...] = ()
    options: dict[str, Any] = {}  # noqa: RUF012

    def then(self, name: str, *arguments: Any, **options: Any) -> Program:
        return Program(self, name, arguments, options)

    def run(self, backend: str = "") -> Any:
        """The value, on the default backend."""
        subject = orebridge if self.subject is None else self.subject.run()
        arguments = [*map(_value, self.arguments)]
        if self.name in _OPERATORS:
            return _OPERATORS[self.name](subject, *arguments)
        options = {key: _value(item) for key, item in self.options.items()}
        return operator.attrgetter(self.name)(subject)(*arguments, **options)

    def __repr__(self) -> str:
        parts = [*map(repr, self.arguments), *(f"{k}={v!r}" for k, v in self.options.items())]
        if self.name == "[]":
            return f"{self.subject!r}[{parts[0]}]"
        if self.name in _OPERATORS:
            return f"({self.subject!r} {self.name} {parts[0]})"
        return f"{self.subject or 'ob'}.{self.name}({', '.join(parts)})"


def call(name: str, *arguments: Any, **options: Any) -> Program:
    """A call of a public function or class."""
    return Program(None, name, arguments, options)


def _value(item: Any) -> Any:
    if isinstance(item, Program):
        return item.run()
    return [*map(_value, item)] if isinstance(item, list) else item
