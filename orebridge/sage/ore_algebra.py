"""The names of `ore_algebra.ore_algebra`."""

from orebridge.sage.algebras import (
    DifferentialOperators,
    OreAlgebra,
    OreAlgebra_generic,
    OreAlgebraFunctor,
    is_OreAlgebra,
    is_suitable_base_ring,
)
from orebridge.sage.rules import Delta_class, Sigma_class

__all__ = [
    "Delta_class",
    "DifferentialOperators",
    "OreAlgebra",
    "OreAlgebraFunctor",
    "OreAlgebra_generic",
    "Sigma_class",
    "is_OreAlgebra",
    "is_suitable_base_ring",
]
