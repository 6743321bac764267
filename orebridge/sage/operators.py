"""The class of the operators, put together from the groups of their methods."""

from __future__ import annotations

from orebridge.sage.element import OperatorElement


class OreOperator(OperatorElement):
    """An element of an `OreAlgebra`."""
