"""The public operator's division, gcrd and lclm."""

from __future__ import annotations

from typing import TYPE_CHECKING

from orebridge.algebra.division import quo_rem
from orebridge.algebra.gcrd import gcrd
from orebridge.algebra.lclm import lclm
from orebridge.api.base import OperatorBase, public

if TYPE_CHECKING:
    from orebridge.api.operators import Operator


class ArithmeticMethods(OperatorBase):
    """Division and what follows from it."""

    __slots__ = ()

    def quo_rem(self, other: object) -> tuple[Operator, Operator]:
        """Q and R with self = Q*other + R, and R of lower order than `other`."""
        quotient, remainder = quo_rem(*self._aligned(other))
        return public(quotient), public(remainder)

    def __mod__(self, other: object) -> Operator:
        return self.quo_rem(other)[1]

    def gcrd(self, other: object) -> Operator:
        """The greatest common right divisor, normalised."""
        return public(gcrd(*self._aligned(other)))

    def lclm(self, other: object) -> Operator:
        """The least common left multiple, normalised."""
        return public(lclm(*self._aligned(other)))
