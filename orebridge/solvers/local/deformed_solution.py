"""One q-deformed solution of a recurrence, or its image under an operator, as a result."""

from __future__ import annotations

from math import inf
from typing import Any

from orebridge.algebra.element import OrePolynomial
from orebridge.errors import InputError
from orebridge.kernels.dispersion import shift_distance
from orebridge.rings.protocol import Element
from orebridge.solvers.local.deformed import DeformedTable, singular_classes
from orebridge.solvers.local.expansion import Expansion
from orebridge.solvers.local.laurent import Laurent, dot
from orebridge.solvers.local.places import expand_at
from orebridge.solvers.local.series import GeneralizedSeries, Truncated, local_form
from orebridge.text.expression import Call, Expression
from orebridge.values.scalars import PublicScalar, to_element, to_public


def deformation_name(L: OrePolynomial) -> str:
    """q, unless the operator already uses that name."""
    name = "q"
    while name in (L._ring.variable, *L._ring.K.descriptor.names):
        name += "q"
    return name


def singular_span(L: OrePolynomial, point: Element) -> tuple[int, int] | None:
    """The least and greatest k for which point + k is a root of the first or last coefficient."""
    R = L._ring.R
    for leftmost, width in singular_classes(L):
        if (k := shift_distance(R, leftmost, R.gen - R.constant(point))) is not None:
            return k, k + width
    return None


class DeformedSolution(Truncated):
    """A sequence of Laurent series in q. `u[k]` is its value at the index k, up to O(q^precision).

    It prints as the list of its values at `indices()`.
    """

    __slots__ = ("_applied", "_number", "_precision", "_recurrence", "_start", "_table")

    def __init__(
        self, L: OrePolynomial, start: Element, number: int, precision: int, applied: OrePolynomial
    ) -> None:
        self._recurrence, self._start, self._number = L, start, number
        self._precision, self._applied = precision, applied
        self._table = DeformedTable(L, start, precision + 1)

    def _span(self) -> tuple[int, int]:
        """The offsets of a window left of all singularities, and of one right of them."""
        first, last = singular_span(self._recurrence, self._start) or (0, -1)
        return min(first, 0), max(last + 1, 0)

    def indices(self) -> list[PublicScalar]:
        """The indices from left of all singularities to right of them, with the initial ones."""
        K, (left, right) = self._recurrence._ring.K, self._span()
        offsets = range(left, right + self._recurrence.order() + 1)
        self._table.check_size(offsets[-1] - left)
        return [to_public(K, self._start + K.from_int(k)) for k in offsets]

    def _offset(self, index: object) -> int:
        K = self._recurrence._ring.K
        offset = K.as_integer(to_element(K, index) - self._start)
        if offset is None:
            raise InputError(
                f"the index {index} is not {to_public(K, self._start)} plus an integer"
            )
        return offset

    def _value(self, offset: int, order: int) -> Laurent:
        """The value, known at least up to this order."""
        B, table = self._applied, self._table
        R, point = table.ring, self._start + B._ring.K.from_int(offset)
        coefficients = [expand_at(R, p, point) for p in B._numerators]
        while True:
            values = [table.values(offset + i)[self._number] for i in range(len(coefficients))]
            inverse = expand_at(R, B._denominator, point).inverse(table.precision)
            if (value := dot(R, coefficients, values) * inverse).order >= order:
                return value
            table.refine()

    def __getitem__(self, index: object) -> GeneralizedSeries:
        value = self._value(self._offset(index), self._precision).truncated(self._precision)
        expansion = Expansion.of(value, value.ring.field.zero)
        return GeneralizedSeries(expansion, deformation_name(self._recurrence))

    __iter__ = None  # u[k] never runs out, so iteration by indexing would not end

    def _valuation(self, offsets: range) -> float:
        # A value is a rational function of q, and no valuation passes its numerator's degree.
        steps = max(-offsets[0], 0) + max(offsets[-1] + self._applied.order(), 0)
        bound = self._applied.degree() + steps * self._recurrence.degree()
        order = 1
        while True:
            least = min(self._value(k, order).truncated(order).valuation for k in offsets)
            if least < order:
                return least
            if order > bound:
                return inf
            order *= 2

    def valuation(self, index: object) -> float:
        """The valuation in q at an index, whatever the precision: an integer, or infinity for 0."""
        offset = self._offset(index)
        return self._valuation(range(offset, offset + 1))

    def valuation_growth(self) -> int:
        """The least valuation far to the right, less that far to the left."""
        if self._applied != self._applied._ring.monomial(0):
            raise InputError("the valuation growth is that of a solution, not of its image")
        left, right = (self._valuation(range(k, k + self._table.order)) for k in self._span())
        return int(right - left)

    def _acted_on_by(self, L: OrePolynomial) -> DeformedSolution:
        B = local_form(L) * self._applied
        M = self._recurrence._over(B._ring.K)
        start = M._ring.K.embed(self._start, self._recurrence._ring.K)
        return DeformedSolution(M, start, self._number, self._precision, B)

    def _tree(self, with_order: bool) -> Expression:
        return Call("list", *(self[k]._tree(with_order) for k in self.indices()))

    def _state(self) -> tuple[Any, ...]:
        start = self._recurrence._ring.K.to_plain(self._start)
        return self._recurrence, start, self._number, self._precision, self._applied

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DeformedSolution) and self._state() == other._state()

    def __hash__(self) -> int:
        return hash(self._state())
