"""The D-finite rings, under the module name that ore_algebra has for them."""

from orebridge.sage.dfinite import (
    DFiniteFunction,
    DFiniteFunctionRing,
    UnivariateDFiniteFunction,
    UnivariateDFiniteSequence,
)

__all__ = [
    "DFiniteFunction",
    "DFiniteFunctionRing",
    "UnivariateDFiniteFunction",
    "UnivariateDFiniteSequence",
]
