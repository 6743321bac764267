"""Rings of D-finite sequences and functions, on the neutral layer's closure operations."""

from orebridge.sage.dfinite.element import DFiniteFunction
from orebridge.sage.dfinite.functions import UnivariateDFiniteFunction
from orebridge.sage.dfinite.ring import DFiniteFunctionRing
from orebridge.sage.dfinite.sequences import UnivariateDFiniteSequence

__all__ = [
    "DFiniteFunction",
    "DFiniteFunctionRing",
    "UnivariateDFiniteFunction",
    "UnivariateDFiniteSequence",
]
