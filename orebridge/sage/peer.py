"""Finding the real ore_algebra, and recognising its objects without importing it."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar
from importlib import import_module
from typing import Any

# True while ore_algebra works for us, so that `accelerate` does not hand the work back.
is_passing_on: ContextVar[bool] = ContextVar("orebridge_passing_on", default=False)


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


def exported(value: Any) -> Any:
    """Our operators and algebras as ore_algebra's, also inside lists and tuples."""
    if type(value) in (list, tuple):
        return type(value)(map(exported, value))
    return value.to_ore_algebra() if hasattr(type(value), "to_ore_algebra") else value


def call_peer(function: Any, args: Any, options: Any) -> Any:
    """Call a function of ore_algebra, with our operators and algebras turned into its own."""
    token = is_passing_on.set(True)
    try:
        return function(*exported(args), **{key: exported(v) for key, v in options.items()})
    finally:
        is_passing_on.reset(token)


def passed_on_function(module: str, name: str) -> Callable[..., Any]:
    """A function that calls the one of this name in a module of ore_algebra."""

    def function(*args: Any, **options: Any) -> Any:
        return call_peer(getattr(peer(f"orebridge has no {name}", module), name), args, options)

    function.__name__ = function.__qualname__ = name
    function.__doc__ = f"ore_algebra's `{name}`, or `NotImplementedError` without ore_algebra."
    return function
