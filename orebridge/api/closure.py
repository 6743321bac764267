"""The public operator's conversions and closure properties."""

from __future__ import annotations

from orebridge.api.base import OperatorBase


class ClosureMethods(OperatorBase):
    """Methods for conversions and closure properties."""

    __slots__ = ()
