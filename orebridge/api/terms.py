"""The public operator's terms of solutions."""

from __future__ import annotations

from orebridge.api.base import OperatorBase


class TermMethods(OperatorBase):
    """Methods for terms of solutions."""

    __slots__ = ()
