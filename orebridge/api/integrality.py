"""The public operator's integral bases."""

from __future__ import annotations

from orebridge.api.base import OperatorBase


class IntegralityMethods(OperatorBase):
    """Methods for integral bases."""

    __slots__ = ()
