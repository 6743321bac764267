"""The public operator's singularities and generalized series."""

from __future__ import annotations

from orebridge.api.base import OperatorBase


class LocalMethods(OperatorBase):
    """Methods for singularities and generalized series."""

    __slots__ = ()
