"""The public names for power series, polynomial and rational solutions."""

from orebridge.solvers.compact import CompactPolynomial
from orebridge.solvers.truncated import TruncatedSeries

__all__ = ["CompactPolynomial", "TruncatedSeries"]
