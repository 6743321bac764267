"""Functions of Sage objects that a new process can load."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from importlib import import_module
from operator import getitem
from typing import Any, NamedTuple


class _Import(NamedTuple):
    """A module that unpickling imports."""

    name: str

    def __reduce__(self) -> tuple[Any, ...]:
        return import_module, (self.name,)


class Portable:
    """It unpickles as the function, after Sage's library, whose modules import in cycles."""

    def __init__(self, function: Callable[[str], object]) -> None:
        self.function = function

    def __call__(self, argument: str) -> object:
        return self.function(argument)

    def __reduce__(self) -> tuple[Any, ...]:
        names = [name for name in sys.modules if re.fullmatch(r"sage\.all(__\w+)?", name)]
        return getitem, (([*map(_Import, names)], self.function), 1)
