"""The public operator's power series, polynomial and rational solutions."""

from __future__ import annotations

from orebridge.api.base import OperatorBase


class RationalSolutionMethods(OperatorBase):
    """Methods for power series, polynomial and rational solutions."""

    __slots__ = ()
