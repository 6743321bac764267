"""The public names of storage. Its package is loaded on first use, to save start-up time."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from orebridge import _pickles
from orebridge.rings.backend import BackendLike

__all__ = ["dumps", "loads"]

_pickles.register()


def dumps(value: object, *, indent: int | None = None) -> str:
    """A public object, or numbers, lists, tuples and dicts of them, as versioned JSON.

    The text is ASCII, and the same on every backend.
    """
    text: str = import_module("orebridge.storage.documents").dumps(value, indent)
    return text


def loads(text: str | bytes, *, backend: BackendLike = None) -> Any:
    """The value that `dumps` wrote, in this or an earlier release. It runs no code of the text."""
    return import_module("orebridge.storage.documents").loads(text, backend)
