"""Public names of local solutions and integral bases."""

from orebridge.integral.van_hoeij import Valuation, integral_basis
from orebridge.solvers.local.deformed_solution import DeformedSolution
from orebridge.solvers.local.series import GeneralizedSeries

__all__ = ["DeformedSolution", "GeneralizedSeries", "Valuation", "integral_basis"]
