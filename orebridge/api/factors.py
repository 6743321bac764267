"""The public operator's hypergeometric and hyperexponential solutions and first-order factors."""

from __future__ import annotations

import builtins
from typing import TYPE_CHECKING

from orebridge.api.base import OperatorBase, public
from orebridge.errors import InputError, Unsupported, brief
from orebridge.solvers.closed.terms import (
    HyperexponentialTerm,
    HypergeometricTerm,
    hyperexponential_solutions,
    hypergeometric_solutions,
)
from orebridge.solvers.first_order.solutions import right_factors
from orebridge.solvers.linear_equation import plain_form

if TYPE_CHECKING:
    from orebridge.api.operators import Operator


class FactorMethods(OperatorBase):
    """Methods for hypergeometric and hyperexponential solutions and first-order factors."""

    __slots__ = ()

    def hypergeometric_solutions(self) -> builtins.list[HypergeometricTerm]:
        """A basis of the span of the hypergeometric solutions, over the algebraic closure."""
        self._require("SF", "a hypergeometric solution")
        return hypergeometric_solutions(plain_form(self))

    def hyperexponential_solutions(self) -> builtins.list[HyperexponentialTerm]:
        """A basis of the span of the hyperexponential solutions, over the algebraic closure."""
        self._require("DT", "a hyperexponential solution")
        return hyperexponential_solutions(plain_form(self))

    def right_factors(
        self,
        order: int = 1,
        early_termination: bool = False,
        infolevel: int = 0,
        *,
        extend: bool = True,
    ) -> builtins.list[builtins.list[Operator]]:
        """The right factors of order 1, in one list for each class of similar solutions.

        The solutions of the factors in a list are a basis of that class. `early_termination` stops
        at the first factor. With `extend=False` the factors lie over the operator's own field, as
        in ore_algebra. `infolevel` is accepted for compatibility.
        """
        self._require("SFDTQ", "a right factor")
        if not isinstance(order, int) or order < 1:
            raise InputError(
                f"the order of a factor must be a positive integer, not {brief(order)}"
            )
        if order > 1:
            raise Unsupported("only right factors of order 1 can be found")
        found = []
        for factors in right_factors(self, extend):
            if early_termination:
                return [[public(factors[0])]]
            found.append([*map(public, factors)])
        return found
