"""A Sage ring of polynomials or rational functions, seen as K(x) for one of its indeterminates."""

from __future__ import annotations

from functools import lru_cache
from operator import truediv
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import parent

from orebridge.rings.field import Field
from orebridge.rings.fractions import Ratio
from orebridge.rings.protocol import Poly
from orebridge.sage.fields import Constants, constants, constants_for
from orebridge.sage.towers import (
    evaluate,
    indeterminates,
    is_fraction_field,
    is_univariate,
    numbers_of,
)


class Functions:
    """Converts between `ring`, or its fraction field, and `Ratio`s in `variable`.

    The other indeterminates are parameters. Where the ring is not C[variable] or its fraction
    field, elements pass through `polynomials`, which is.
    """

    def __init__(self, ring: Any, variable: str, scalars: Constants) -> None:
        self.ring, self.variable, self.constants = ring, variable, scalars
        self.K, self.R = scalars.K, scalars.K.polynomials
        self.integral = ring.ring() if is_fraction_field(ring) else ring
        self.is_plain = _is_plain(self.integral, variable)
        self.polynomials = (
            self.integral if self.is_plain else PolynomialRing(scalars.ring, variable)
        )

    def to_ratio(self, value: Any) -> Ratio:
        """Anything that Sage converts into the ring or its fraction field."""
        R, scalars = self.R, self.constants
        if parent(value) is not self.integral:
            exact = self.integral.has_coerce_map_from(parent(value))
            value = (self.integral if exact else self.ring.fraction_field())(value)
        if not self.is_plain:
            images = {
                name: Ratio(R, R.constant(scalars.to_element(c)))
                for name, c in indeterminates(scalars.ring).items()
            }
            images[self.variable] = Ratio(R, R.gen)
            ratio: Ratio = evaluate(
                value, images, lambda c: Ratio(R, R.constant(scalars.to_element(c))), truediv
            )
            return ratio
        if parent(value) is self.integral:
            return Ratio(R, scalars.to_polynomial(value))
        return Ratio.of(R, *map(scalars.to_polynomial, (value.numerator(), value.denominator())))

    def from_polynomial(self, p: Poly) -> Any:
        """A polynomial that lies in the ring without its outermost fraction field."""
        value = self.constants.from_polynomial(p, self.polynomials)
        if self.is_plain:
            return value
        images = indeterminates(self.integral)
        images.setdefault(self.variable, self.integral.zero())
        return self.integral(evaluate(value, images, self.integral, truediv))

    def from_ratio(self, f: Ratio) -> Any:
        """The function in the ring if it lies there, and else in the fraction field."""
        R, parts = self.R, [f.numerator, f.denominator]
        if f.is_polynomial() and self.is_plain and self.constants.ring is self.constants.field:
            return self.ring(self.from_polynomial(f.numerator))
        if not f:
            return self.ring.zero()
        unit = R.normalizer(parts)
        parts = [R.scale(p, unit) for p in parts]
        if parts[1] == R.one:
            return self.ring(self.from_polynomial(parts[0]))
        numerator, denominator = map(self.from_polynomial, parts)
        if denominator.is_unit():
            return self.ring(numerator * denominator.inverse_of_unit())
        return numerator / denominator

    def over(self, K: Field) -> Functions:
        """The conversions for a field that holds this one, such as a solver's extension."""
        if K is self.K:
            return self
        scalars = constants_for(K, self.constants)
        if scalars.ring is self.constants.ring:
            return _functions(self.ring, self.variable, scalars)
        ring = PolynomialRing(scalars.field, self.variable)
        return _functions(
            ring.fraction_field() if self.ring.is_field() else ring, self.variable, scalars
        )


def _is_plain(ring: Any, variable: str) -> bool:
    return bool(is_univariate(ring) and ring.variable_name() == variable)


@lru_cache(maxsize=256)
def constant_ring(ring: Any, variable: str) -> Any:
    """The Sage ring of the elements that are free of the variable."""
    integral = ring.ring() if is_fraction_field(ring) else ring
    if _is_plain(integral, variable):
        return integral.base_ring()
    others = [name for name in indeterminates(ring) if name != variable]
    return PolynomialRing(numbers_of(ring), others) if others else numbers_of(ring)


_functions = lru_cache(maxsize=256)(Functions)


def functions(ring: Any, variable: str) -> Functions:
    """The conversions for a Sage ring and one of its indeterminates, on the current backend."""
    return _functions(ring, variable, constants(constant_ring(ring, variable)))
