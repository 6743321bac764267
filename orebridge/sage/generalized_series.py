"""The generalized series, under the module name that ore_algebra has for them."""

from orebridge.sage.series import (
    ContinuousGeneralizedSeries,
    DiscreteGeneralizedSeries,
    GeneralizedSeriesMonoid,
)

__all__ = ["ContinuousGeneralizedSeries", "DiscreteGeneralizedSeries", "GeneralizedSeriesMonoid"]
