"""The public operator's hypergeometric and hyperexponential solutions and first-order factors."""

from __future__ import annotations

from orebridge.api.base import OperatorBase


class FactorMethods(OperatorBase):
    """Methods for hypergeometric and hyperexponential solutions and first-order factors."""

    __slots__ = ()
