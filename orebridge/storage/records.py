"""Stored forms that only gather other values, each given by a table of its keys."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from orebridge.storage.nodes import Form, Node, Tree, Writer


class Kind(NamedTuple):
    """How the value of one key is written and read."""

    write: Callable[[Writer, Any], Tree]
    read: Callable[[Node], Any]


BOOLEAN = Kind(lambda w, value: value, Node.boolean)
TEXT = Kind(lambda w, value: value, Node.text)
NAME = Kind(lambda w, value: value, Node.name)
SYMBOL = Kind(lambda w, value: value, Node.symbol)
INTEGER = Kind(Writer.integer, Node.integer)
COUNT = Kind(Writer.integer, lambda node: node.integer(0))


def one_of(*classes: type) -> Kind:
    """A value of one of these classes, or of any if none is given."""
    return Kind(Writer.value, lambda node: node.value(*classes))


def optional(kind: Kind) -> Kind:
    return Kind(
        lambda w, value: None if value is None else kind.write(w, value),
        lambda node: node.optional(kind.read),
    )


def many(kind: Kind) -> Kind:
    """A tuple of any length, stored as a list."""
    return Kind(
        lambda w, values: [kind.write(w, value) for value in values],
        lambda node: tuple(map(kind.read, node.items())),
    )


def record(make: Callable[..., Any], kinds: dict[str, Kind]) -> Kind:
    """An object with the attributes that `kinds` names. `make` takes them in that order."""

    def read(node: Node) -> Any:
        parts = node.only(*kinds)
        return make(*(kind.read(part) for kind, part in zip(kinds.values(), parts, strict=True)))

    return Kind(
        lambda w, value: {key: kind.write(w, getattr(value, key)) for key, kind in kinds.items()},
        read,
    )


def record_form(name: str, cls: type, kinds: dict[str, Kind]) -> Form:
    return Form(name, cls, *record(cls, kinds))
