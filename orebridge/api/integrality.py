"""The public operator's integral bases and desingularization."""

from __future__ import annotations

import builtins
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from orebridge.algebra.element import OrePolynomial
from orebridge.algebra.reading import to_operator
from orebridge.api.base import OperatorBase, public
from orebridge.api.local import read_place
from orebridge.errors import InputError
from orebridge.integral.desingularization import desingularize, sufficient_order
from orebridge.integral.functions import AlgebraicSpace, DifferentialSpace
from orebridge.integral.iota import Iota
from orebridge.integral.recurrences import RecurrenceSpace
from orebridge.integral.spaces import OperatorSpace
from orebridge.integral.valuation import remainder, uniformizer
from orebridge.integral.van_hoeij import Valuation, integral_basis
from orebridge.solvers.local.series import local_form
from orebridge.values.functions import Polynomial, RationalFunction, public_polynomial
from orebridge.values.printable import Printable
from orebridge.values.terms import whole_number

if TYPE_CHECKING:
    from orebridge.api.operators import Operator

OnStep = Callable[[Any, Any], object]


class _GivenValuation(NamedTuple):
    """A place with the user's two functions, each of which also takes `place`."""

    uniformizer: RationalFunction
    value: Callable[..., float]
    combination: Callable[..., Any]

    def value_function(self, vector: Any) -> float:
        return self.value(vector, place=self.uniformizer)

    def raise_value(self, vectors: Sequence[Any]) -> Any:
        return self.combination(vectors, place=self.uniformizer)


def _listed(values: Any) -> list[Any]:
    """A user's collection, or a single item of one."""
    is_single = isinstance(values, (str, Printable)) or not isinstance(values, Iterable)
    return [values] if is_single else list(values)


class IntegralityMethods(OperatorBase):
    """Methods for the operators modulo this one, with their values at each place.

    A place is an irreducible polynomial or a root of it. Infinity is one too, except for
    recurrences. `iota(z, j)` is the least exponent in z + ZZ at which a term with log^j counts as
    integral, and `normalize_at` gives the first index of the initial values of deformed solutions.
    `infolevel` and `prec` are accepted, as in ore_algebra, and change nothing.
    """

    __slots__ = ()

    def _space(self, iota: Iota | None, normalize_at: object, Zmax: object = None) -> OperatorSpace:
        self._require("DTSFC", "integrality")
        L = local_form(self).normalize()
        kind = L._ring.kind
        if L.order() == 0:
            raise InputError("integrality needs an operator of positive order")
        if iota is not None and (kind != "D" or not callable(iota)):
            raise InputError("iota is a function of z and j, and is for differential operators")
        if kind == "S":
            given = [] if normalize_at is None else _listed(normalize_at)
            anchors = [read_place(L, index) for index in given]
            if any(anchor is None for anchor in anchors):
                raise InputError("normalize_at must be finite")
            reach = None if Zmax is None else whole_number(Zmax, "Zmax")
            return RecurrenceSpace(L, anchors, reach)
        if normalize_at is not None or Zmax is not None:
            raise InputError("Zmax and normalize_at are for recurrences")
        return DifferentialSpace(L, iota) if kind == "D" else AlgebraicSpace(L)

    def _vectors(self, values: object) -> builtins.list[OrePolynomial]:
        return [to_operator(self._ring, value) for value in _listed(values)]

    def _valuation(self, space: OperatorSpace, place: Any) -> Valuation:
        if not isinstance(place, tuple):
            return space.valuation(read_place(self, place))
        if len(place) != 3 or not all(map(callable, place[1:])):
            raise InputError("a place with its own valuation is (polynomial, function, function)")
        return _GivenValuation(uniformizer(self._ring, read_place(self, place[0])), *place[1:])

    def global_integral_basis(
        self,
        places: Iterable[object] | None = None,
        basis: Sequence[object] | None = None,
        infolevel: int = 0,
        *,
        prec: int | None = None,
        Zmax: int | None = None,
        iota: Iota | None = None,
        normalize_at: object = None,
        on_step: OnStep | None = None,
    ) -> builtins.list[Operator]:
        """A basis over K[x] of the elements that are integral at all finite places.

        With `places`, only those count, and at the others it spans what `basis` spans. For a
        recurrence, the places of a shift class reach from its leftmost singularity to r steps past
        its rightmost one, but for at most `Zmax` steps.
        """
        space = self._space(iota, normalize_at, Zmax)
        standard = [self._ring.monomial(i) for i in range(self.order())]
        vectors = standard if basis is None else self._vectors(basis)
        defects = space.defects(vectors)
        valuations: Iterable[Valuation]
        if places is None:
            valuations = [space.valuation(place) for place in space.places(defects)]
        else:
            valuations = [self._valuation(space, place) for place in _listed(places)]
        return [public(B) for B in integral_basis(vectors, valuations, on_step)]

    def local_integral_basis(
        self,
        a: object,
        basis: Sequence[object] | None = None,
        val_fct: Callable[..., float] | None = None,
        raise_val_fct: Callable[..., Any] | None = None,
        infolevel: int = 0,
        *,
        prec: int | None = None,
        Zmax: int | None = None,
        iota: Iota | None = None,
        normalize_at: object = None,
        on_step: OnStep | None = None,
    ) -> builtins.list[Operator]:
        """An integral basis at the place a. At other finite places it spans what `basis` spans.

        `val_fct` and `raise_val_fct` replace `value_function` and `raise_value`.
        """
        if val_fct is not None or raise_val_fct is not None:
            value = partial(self.value_function, iota=iota, normalize_at=normalize_at)
            combination = partial(self.raise_value, iota=iota, normalize_at=normalize_at)
            a = (a, val_fct or value, raise_val_fct or combination)
        return self.global_integral_basis(
            [a], basis, Zmax=Zmax, iota=iota, normalize_at=normalize_at, on_step=on_step
        )

    def find_candidate_places(
        self,
        Zmax: int | None = None,
        infolevel: int = 0,
        *,
        prec: int | None = None,
        iota: Iota | None = None,
        normalize_at: object = None,
    ) -> builtins.list[tuple[Polynomial, Callable[..., float], Callable[..., Any]]]:
        """The places of `global_integral_basis`, each with its two functions."""
        space, ring = self._space(iota, normalize_at, Zmax), self._ring

        def triple(p: Any) -> tuple[Polynomial, Callable[..., float], Callable[..., Any]]:
            valuation = space.valuation(p)
            return (
                public_polynomial(ring.K, p, ring.variable),
                lambda op, place=None: valuation.value_function(to_operator(ring, op)),
                lambda vectors, place=None, dim=None: self._raised(valuation, vectors),
            )

        standard = [ring.monomial(i) for i in range(self.order())]
        return [triple(p) for p in space.places(space.defects(standard))]

    def value_function(
        self, op: object, place: object, *, iota: Iota | None = None, normalize_at: object = None
    ) -> float:
        """The value of `op` at a place: an integer, or `math.inf` for a left multiple of self."""
        valuation = self._valuation(self._space(iota, normalize_at), place)
        return valuation.value_function(to_operator(self._ring, op))

    def raise_value(
        self,
        vectors: Sequence[object],
        place: object,
        dim: int | None = None,
        *,
        iota: Iota | None = None,
        normalize_at: object = None,
    ) -> tuple[Any, ...] | None:
        """Polynomials, the last of them 1, that combine vectors of value 0 to one of higher value.

        The answer is None if there are none. `dim` is accepted, as in ore_algebra, and not needed.
        """
        return self._raised(self._valuation(self._space(iota, normalize_at), place), vectors)

    def _raised(self, valuation: Valuation, vectors: object) -> tuple[Any, ...] | None:
        if not (operators := self._vectors(vectors)):
            raise InputError("raise_value needs at least one vector")
        scalars = valuation.raise_value(operators)
        if scalars is None:
            return None
        return tuple(c[0] if isinstance(c, Polynomial) and c.degree() < 1 else c for c in scalars)

    def is_integral(
        self,
        op: object,
        place: object = None,
        *,
        Zmax: int | None = None,
        iota: Iota | None = None,
        normalize_at: object = None,
    ) -> bool:
        """Whether `op` is integral at a place, or at its poles and `find_candidate_places`."""
        space, B = self._space(iota, normalize_at, Zmax), to_operator(self._ring, op)
        if place is not None:
            return self._valuation(space, place).value_function(B) >= 0
        places = space.places([remainder(B, space.operator)._denominator])
        valuations = [space.valuation(p) for p in places]
        return all(valuation.value_function(B) >= 0 for valuation in valuations)

    def desingularize(self, m: int = -1) -> Operator:
        """A left multiple with polynomial coefficients whose leading one has the least degree.

        Its order is higher by m. By default m is large enough to remove all that can be removed,
        and 0 if that is nothing.
        """
        self._require("DTSF" if m == -1 else "DTSFQ", "desingularization")
        L, R = self.normalize(), self._ring.R
        if whole_number(m, "m", -1) >= 0:
            return public(desingularize(L, m))
        M = desingularize(L, sufficient_order(L))
        return public(M if R.degree(M._numerators[-1]) < R.degree(L._numerators[-1]) else L)
