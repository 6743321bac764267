"""The public operator's commuting operators, roots and eigenring."""

from __future__ import annotations

import builtins
from collections.abc import Callable
from typing import TYPE_CHECKING, Literal, overload

from orebridge.algebra.commuting import commuting_operators, radical
from orebridge.algebra.conversions import change_generator, renamed
from orebridge.algebra.element import OrePolynomial
from orebridge.api.base import OperatorBase, public
from orebridge.errors import Unsupported
from orebridge.solvers.eigenring import eigenring, eigenring_factors
from orebridge.values.terms import whole_number

if TYPE_CHECKING:
    from orebridge.api.operators import Operator


class CommutingMethods(OperatorBase):
    """Methods for the operators that commute with this one, exactly or modulo it."""

    __slots__ = ()

    def center(self, oBound: int, dBound: int) -> builtins.list[Operator]:
        """A basis of the operators that commute with this one, up to this order and degree.

        Their coefficients are polynomials.
        """
        sizes = whole_number(oBound, "the order", 0), whole_number(dBound, "the degree", 0)
        return [*map(public, commuting_operators(self, *sizes))]

    def radical(self) -> tuple[Operator, int]:
        """P with polynomial coefficients, and the largest k with P**k == self."""
        self._require("SFDTQC", "a radical")
        root, exponent = radical(self)
        return public(root), exponent

    def _in_plain_generator(
        self, find: Callable[[OrePolynomial], builtins.list[OrePolynomial]]
    ) -> builtins.list[Operator]:
        self._require("SFDTQ", "an eigenring")
        kind = self._ring.kind
        L = change_generator(self, {"F": "S", "T": "D"}.get(kind, kind))
        return [public(renamed(change_generator(P, kind), self._ring)) for P in find(L)]

    def eigenring(self) -> builtins.list[Operator]:
        """A basis of the operators of lower order that map the solutions to solutions."""
        return self._in_plain_generator(eigenring)

    @overload
    def right_factor_eigenring(self, single_factor: Literal[True] = True) -> Operator: ...

    @overload
    def right_factor_eigenring(self, single_factor: Literal[False]) -> builtins.list[Operator]: ...

    def right_factor_eigenring(
        self, single_factor: bool = True
    ) -> Operator | builtins.list[Operator]:
        """A proper right factor of any order that the eigenring shows, or a list of them.

        Raises `Unsupported` if it shows none, since the operator may still have one.
        """
        factors = [F.normalize() for F in self._in_plain_generator(eigenring_factors)]
        if not factors:
            raise Unsupported("the eigenring shows no factor, but the operator may have one")
        return factors[0] if single_factor else factors
