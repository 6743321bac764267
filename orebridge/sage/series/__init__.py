"""Generalized series as Sage elements: at 0 for differential operators, at infinity for shifts."""

from orebridge.sage.series.continuous import ContinuousGeneralizedSeries
from orebridge.sage.series.discrete import DiscreteGeneralizedSeries
from orebridge.sage.series.monoid import GeneralizedSeriesMonoid
from orebridge.sage.series.solutions import (
    from_generalized_series,
    generalized_series_solutions,
    recurrence_series_solutions,
)

__all__ = [
    "ContinuousGeneralizedSeries",
    "DiscreteGeneralizedSeries",
    "GeneralizedSeriesMonoid",
    "from_generalized_series",
    "generalized_series_solutions",
    "recurrence_series_solutions",
]
