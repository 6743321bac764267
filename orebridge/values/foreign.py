"""Operators and algebras that come from Sage, whether of `orebridge.sage` or of ore_algebra."""

from __future__ import annotations

from importlib import import_module
from typing import Any

_PACKAGES = ("ore_algebra.", "orebridge.sage.")


def native(value: Any) -> Any:
    """Such an operator or algebra as one of ours. Any other value is returned as it is."""
    if not type(value).__module__.startswith(_PACKAGES):
        return value
    return import_module("orebridge.sage.conversion").from_foreign(value)  # only inside Sage
