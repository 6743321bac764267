"""Finding the real ore_algebra, and recognising its objects without importing it."""

from __future__ import annotations

from importlib import import_module
from typing import Any


def _derives_from(value: object, name: str) -> bool:
    return any(
        c.__name__ == name and c.__module__.startswith("ore_algebra.") for c in type(value).__mro__
    )


def is_peer_algebra(value: object) -> bool:
    """Whether this is one of ore_algebra's algebras."""
    return _derives_from(value, "OreAlgebra_generic")


def is_peer_operator(value: object) -> bool:
    """Whether this is one of ore_algebra's operators."""
    return _derives_from(value, "OreOperator")


def peer(what: str, module: str = "") -> Any:
    """ore_algebra or one of its modules. Without it, `NotImplementedError` says what needs it."""
    try:
        package = import_module("ore_algebra")
    except ImportError:
        package = None
    if package is None or package.__name__ != "ore_algebra":  # the name may be an alias of ours
        raise NotImplementedError(f"{what}: that needs ore_algebra, which cannot be imported")
    return import_module(f"ore_algebra.{module}") if module else package
