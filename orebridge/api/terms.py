"""The public operator's terms of solutions."""

from __future__ import annotations

import builtins
from collections.abc import Iterable
from typing import Any

from orebridge.api.base import OperatorBase
from orebridge.errors import InputError
from orebridge.kernels.far_terms import forward_matrix
from orebridge.values.scalars import PublicScalar, to_public
from orebridge.values.terms import (
    field_with,
    listed,
    public_terms,
    q_recurrence_terms,
    shift_coefficients,
    whole_number,
)


class TermMethods(OperatorBase):
    """Methods for terms of solutions."""

    __slots__ = ()

    def to_list(
        self,
        init: Iterable[object],
        n: int,
        start: int = 0,
        append: bool = False,
        padd: bool = False,
    ) -> builtins.list[Any]:
        """`n` terms of the solution whose terms from index `start` on begin with `init`.

        Surplus initial values are kept unchecked, and the terms from a root of the leading
        coefficient on are None: a `Sequence` handles both. `padd` takes the terms before `start` to
        be zero where `init` is too short, and `append` extends the list `init` itself.
        """
        self._require("SFQ", "to_list")
        n, start = whole_number(n, "the number of terms", 0), whole_number(start, "start")
        given = listed(init, "the initial values")
        missing = max(self.order() - len(given), 0)
        if missing and not padd and n > len(given):
            raise InputError(
                f"a recurrence of order {self.order()} needs that many initial values, "
                f"not {len(given)}"
            )
        known = given[: given.index(None)] if None in given else given
        L = self._over(field_with(self._ring.K, known, self._ring.variable))
        ring, padded = L._ring, [0] * missing + known
        count = missing + (n if len(known) == len(given) else min(n, len(known)))
        if ring.kind == "Q":
            q = ring.R.leading_coefficient(ring.sigma_x)
            terms = q_recurrence_terms(ring.K, L._numerators, q, padded, count, start - missing)
        else:
            coefficients = shift_coefficients(L._numerators, ring.kind)
            terms = public_terms(ring.K, coefficients, padded, count, start - missing)
        result: builtins.list[Any] = terms[missing:] if missing else terms
        result += [None] * (n - len(result))
        if append and isinstance(init, builtins.list):
            init.extend(result[len(init) :])
            return init
        return result

    def forward_matrix_bsplit(
        self, n: int, start: int = 0
    ) -> tuple[builtins.list[builtins.list[PublicScalar]], PublicScalar]:
        """The rows of M, and q, with q * (a(start + n), ...) = M * (a(start), ...) for solutions a.

        q is zero exactly if the leading coefficient vanishes on the way. Over QQ, all are integers.
        """
        self._require("SF", "forward_matrix_bsplit")
        n, start = whole_number(n, "the number of steps", 0), whole_number(start, "start")
        ring = self._ring
        coefficients = shift_coefficients(self._cleared()._numerators, ring.kind)
        rows, divisor = forward_matrix(ring.K, coefficients, start, n)
        return [[to_public(ring.K, a) for a in row] for row in rows], to_public(ring.K, divisor)
