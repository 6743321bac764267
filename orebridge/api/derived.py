"""The public operator's methods that combine others: left factors, and integrality at infinity."""

from __future__ import annotations

import builtins
from collections.abc import Sequence
from typing import TYPE_CHECKING

from orebridge.api.base import public
from orebridge.api.factors import FactorMethods
from orebridge.api.integrality import IntegralityMethods
from orebridge.integral.iota import Iota
from orebridge.integral.normal import everywhere_integral, normal_basis
from orebridge.integral.van_hoeij import Valuation

if TYPE_CHECKING:
    from orebridge.api.operators import Operator


class DerivedMethods(FactorMethods, IntegralityMethods):
    """Methods for left factors and for integral bases that also respect infinity."""

    __slots__ = ()

    def left_factors(
        self, order: int = 1, early_termination: bool = False, *, extend: bool = True
    ) -> builtins.list[builtins.list[Operator]]:
        """The left factors of order 1: the adjoints of the adjoint's `right_factors`."""
        found = public(self).adjoint().right_factors(order, early_termination, extend=extend)
        return [[factor.adjoint() for factor in factors] for factors in found]

    def _at_infinity(self, iota: Iota | None) -> Valuation:
        self._require("DTC", "integrality at infinity")
        return self._space(iota, None).valuation(None)

    def normal_global_integral_basis(
        self, basis: Sequence[object] | None = None, *, iota: Iota | None = None
    ) -> builtins.list[Operator]:
        """A `global_integral_basis` that powers of x turn into an integral basis at infinity."""
        infinity = self._at_infinity(iota)
        vectors = self.global_integral_basis(basis=basis, iota=iota)
        return [vector for vector, _ in normal_basis(vectors, infinity)]

    def pseudoconstants(self, *, iota: Iota | None = None) -> builtins.list[Operator]:
        """A basis over the constants of the elements that are integral even at infinity."""
        infinity = self._at_infinity(iota)
        return everywhere_integral(self.global_integral_basis(iota=iota), infinity)
