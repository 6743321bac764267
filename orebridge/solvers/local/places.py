"""Polynomials seen from a point, in the local parameter t = x - point, or t = 1/x at infinity."""

from __future__ import annotations

from collections.abc import Sequence

from orebridge.errors import Unsupported
from orebridge.rings.field import Field
from orebridge.rings.polynomials import PolynomialRing
from orebridge.rings.protocol import Element, Poly
from orebridge.solvers.local.laurent import Laurent

Point = Element  # an element of the field, or None for infinity


def require_characteristic_zero(K: Field, what: str) -> None:
    if K.characteristic:
        raise Unsupported(f"{what} need characteristic 0, not {K.descriptor}")


def expand_at(R: PolynomialRing, p: Poly, point: Point) -> Laurent:
    """p as an exact series in t."""
    if point is None:
        return Laurent(R, R.reverse(p, R.degree(p) + 1), -R.degree(p))
    return Laurent(R, R.taylor_shift(p, point))


def ramify(R: PolynomialRing, p: Poly, index: int) -> Poly:
    """p(u^index)."""
    if index == 1 or not p:
        return p
    spread = [R.field.zero] * (R.degree(p) * index + 1)
    spread[::index] = R.coefficients(p)
    return R.from_coefficients(spread)


def ramify_series(series: Laurent, index: int, R: PolynomialRing) -> Laurent:
    """The series in u = t^(1/index), over a field that may be larger."""
    unit = ramify(R, R.embed(series.unit, series.ring), index)
    return Laurent(R, unit, series.start * index, series.order * index)


def without_common_power(series: Sequence[Laurent]) -> tuple[int, list[Poly]]:
    """The least valuation of series that are not all zero, and their quotients by that power."""
    least = min(s.start for s in series if s.unit)
    return least, [s.ring.shift_left(s.unit, s.start - least) if s.unit else s.unit for s in series]
