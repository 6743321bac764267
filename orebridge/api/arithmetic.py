"""The public operator's division, gcrd, lclm, content and adjoint."""

from __future__ import annotations

import builtins
from collections.abc import Iterable
from typing import TYPE_CHECKING

from orebridge.algebra import division
from orebridge.algebra.adjoint import adjoint
from orebridge.algebra.element import OrePolynomial
from orebridge.algebra.gcrd import gcrd, xgcrd
from orebridge.algebra.lclm import lclm, xlclm
from orebridge.algebra.modules import companion_images
from orebridge.algebra.sylvester import resultant
from orebridge.api.base import OperatorBase, public
from orebridge.errors import InputError
from orebridge.kernels.parallel import ExecutorLike, use_executor
from orebridge.rings.fractions import Ratio
from orebridge.values.functions import RationalFunction

if TYPE_CHECKING:
    from orebridge.api.operators import Operator


def all_aligned(first: OperatorBase, others: Iterable[object]) -> list[OrePolynomial]:
    """The operators in one algebra, over a field that holds them all."""
    rest = []
    for other in others:
        first, aligned = first._aligned(other)
        rest.append(aligned)
    return [first, *(L._over(first._ring.K) for L in rest)]


class ArithmeticMethods(OperatorBase):
    """Division and what follows from it.

    `fractionFree`, `proof`, `prs`, `algorithm` and `solver` tune ore_algebra's algorithms. They are
    accepted, and change nothing.
    """

    __slots__ = ()

    def quo_rem(self, other: object, fractionFree: bool = False) -> tuple[Operator, Operator]:
        """Q and R with self = Q*other + R, and R of lower order than `other`."""
        quotient, remainder = division.quo_rem(*self._aligned(other))
        return public(quotient), public(remainder)

    def pseudo_quo_rem(self, other: object) -> tuple[RationalFunction, Operator, Operator]:
        """c, Q and R with c*self = Q*other + R. Polynomial coefficients stay polynomial."""
        factor, quotient, remainder = division.pseudo_quo_rem(*self._aligned(other))
        return self._function(factor), public(quotient), public(remainder)

    def __divmod__(self, other: object) -> tuple[Operator, Operator]:
        return self.quo_rem(other)

    def __floordiv__(self, other: object) -> Operator:
        return self.quo_rem(other)[0]

    def __mod__(self, other: object) -> Operator:
        return self.quo_rem(other)[1]

    def __truediv__(self, other: object) -> Operator:
        """The Q with self = Q*other. So L / f is L * (1/f), and not (1/f) * L."""
        quotient, remainder = self.quo_rem(other)
        if remainder:
            raise InputError("the division leaves a remainder: use //, % or quo_rem")
        return quotient

    def __rfloordiv__(self, other: object) -> Operator:
        return self._aligned(other)[1] // self

    def __rmod__(self, other: object) -> Operator:
        return self._aligned(other)[1] % self

    def __rtruediv__(self, other: object) -> Operator:
        return self._aligned(other)[1] / self

    def gcrd(self, *others: object, prs: object = None, executor: ExecutorLike = None) -> Operator:
        """The greatest common right divisor, normalised. It has the common solutions."""
        with use_executor(executor):
            return public(gcrd(*all_aligned(self, others)))

    def xgcrd(
        self, other: object, *, prs: object = None, executor: ExecutorLike = None
    ) -> tuple[Operator, Operator, Operator]:
        """The gcrd G, and S and T with G = S*self + T*other."""
        with use_executor(executor):
            G, S, T = map(public, xgcrd(*self._aligned(other)))
        return G, S, T

    def lclm(
        self,
        *others: object,
        algorithm: object = None,
        solver: object = None,
        executor: ExecutorLike = None,
    ) -> Operator:
        """The least common left multiple, normalised. It annihilates sums of solutions."""
        with use_executor(executor):
            return public(lclm(*all_aligned(self, others)))

    def xlclm(
        self, other: object, *, executor: ExecutorLike = None
    ) -> tuple[Operator, Operator, Operator]:
        """The lclm L, and U and V with L = U*self = V*other."""
        with use_executor(executor):
            L, U, V = map(public, xlclm(*self._aligned(other)))
        return L, U, V

    def resultant(self, other: object) -> RationalFunction:
        """The determinant with the rows self, D*self, ..., other, D*other, ..., low order first."""
        return self._function(resultant(*self._aligned(other)))

    def adjoint(self) -> Operator:
        """The image under the involution that reverses products and fixes Dx, Sn, Fn or Qx.

        It sends x to -x, or to 1/x for a q-shift. For Dx, substituting -x for x in the result
        gives the classical adjoint sum((-Dx)^i * c[i]).
        """
        return public(adjoint(self))

    def content(self, proof: bool = True) -> RationalFunction:
        """The common left factor of the coefficients. Over QQ it includes their common number."""
        return self._function(division.content(self))

    def primitive_part(self, proof: bool = True) -> Operator:
        """The operator divided on the left by its content."""
        return public(self._times_left(division.content(self).inverse()))

    def is_primitive(self) -> bool:
        """Whether the coefficients are polynomials without a common root."""
        return self._is_polynomial() and self._ring.R.gcd_all(self._numerators) == self._ring.R.one

    def monic(self) -> Operator:
        """The operator divided on the left by its leading coefficient. Zero stays zero."""
        return public(division.monic(self))

    def is_monic(self) -> bool:
        """Whether the leading coefficient is 1."""
        return bool(self) and self._numerators[-1] == self._denominator

    def is_unit(self) -> bool:
        """Whether the operator has an inverse, which is so exactly for order 0."""
        return self.order() == 0

    def is_gen(self) -> bool:
        """Whether this is the generator."""
        return self == self._ring.monomial(1)

    def companion_matrix(self) -> builtins.list[builtins.list[RationalFunction]]:
        """The rows of M with D(v) = M*v, for v = (y, D(y), ..., D^(r-1)(y)) and a solution y."""
        if not self:
            raise InputError("the zero operator has no companion matrix")
        zero = Ratio(self._ring.R, self._ring.R.zero)
        return [
            [self._function(row.get(j, zero)) for j in range(self.order())]
            for row in companion_images(self)
        ]
