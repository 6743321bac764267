"""Sage rings as towers of polynomial rings and fraction fields over a ring of numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ


def is_univariate(ring: Any) -> bool:
    """Whether this is one of Sage's polynomial rings in one variable."""
    return isinstance(ring.zero(), Polynomial)


def is_polynomial_ring(ring: Any) -> bool:
    """Whether this is a polynomial ring in any number of variables."""
    return isinstance(ring, MPolynomialRing_base) or is_univariate(ring)


def is_fraction_field(ring: Any) -> bool:
    """Whether this is a field of rational functions."""
    return isinstance(ring, FractionField_generic)


def is_prime_field(ring: Any) -> bool:
    """Whether this is GF(p)."""
    return isinstance(ring, FiniteField) and ring.degree() == 1


def tower(ring: Any) -> Iterator[Any]:
    """The ring, and those below it down to the first that has no indeterminates."""
    yield ring
    if is_fraction_field(ring):
        yield from tower(ring.ring())
    elif is_polynomial_ring(ring):
        yield from tower(ring.base_ring())


def indeterminates(ring: Any) -> dict[str, Any]:
    """The generators of all the polynomial rings in the tower, outermost first, in `ring`."""
    found: dict[str, Any] = {}
    for level in filter(is_polynomial_ring, tower(ring)):
        for name, generator in zip(level.variable_names(), level.gens(), strict=True):
            found.setdefault(name, ring(generator))
    return found


def numbers_of(ring: Any) -> Any:
    """The bottom of the tower."""
    return list(tower(ring))[-1]


def has_backend(ring: Any) -> bool:
    """Whether the backends have a field for the ring."""
    bottom = numbers_of(ring)
    if bottom is ZZ or bottom is QQ or is_prime_field(bottom):
        return True
    return (
        isinstance(bottom, NumberField)
        and bottom.relative_degree() > 1
        and has_backend(bottom.base_ring())
    )


def lcm_in(ring: Any, values: Iterable[Any]) -> Any:
    """The lcm in this ring. Over a ring such as ZZ[t], Sage's own has fractions."""
    common = ring.one()
    for a in map(ring, values):
        multiple = common.lcm(a)
        common = multiple if multiple.parent() is ring else common * (a // common.gcd(a))
    return common


def evaluate(a: Any, values: Mapping[str, Any], number: Callable[[Any], Any], divide: Any) -> Any:
    """An element of a tower in another arithmetic, from the images of its parts."""
    ring = a.parent()
    if is_fraction_field(ring):
        parts = a.numerator(), a.denominator()
        return divide(*(evaluate(part, values, number, divide) for part in parts))
    if not isinstance(a, Polynomial) and not isinstance(ring, MPolynomialRing_base):
        return number(a)
    total = number(ZZ.zero())
    if isinstance(a, Polynomial):
        for c in reversed(a.list()):
            total = total * values[ring.variable_name()] + evaluate(c, values, number, divide)
        return total
    powers = [[number(ZZ.one()), values[name]] for name in ring.variable_names()]
    for exponents, c in a.dict().items():
        term = evaluate(c, values, number, divide)
        for known, exponent in zip(powers, exponents, strict=True):
            while len(known) <= exponent:
                known.append(known[-1] * known[1])
            term = term * known[exponent] if exponent else term
        total = total + term
    return total
