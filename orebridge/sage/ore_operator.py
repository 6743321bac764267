"""The names of `ore_algebra.ore_operator`. One class serves every generator."""

from orebridge.sage.operators import OreOperator

UnivariateOreOperator = OreOperator

__all__ = ["OreOperator", "UnivariateOreOperator"]
