"""An operator written as an equation in a(n) or y(x)."""

from __future__ import annotations

from orebridge.algebra.element import OrePolynomial
from orebridge.errors import InputError
from orebridge.text.expression import (
    ZERO,
    Call,
    Expression,
    Number,
    Relation,
    Symbol,
    add,
    power,
    scaled,
)


def left_side(L: OrePolynomial, unknown: str | None = None) -> Expression:
    """L applied to the unknown, which is `a` for a sequence and `y` for a function by default."""
    ring = L._ring
    if unknown is None:
        taken = (ring.variable, *ring.K.descriptor.names)
        names = "auvwb" if ring.kind in ("S", "F") else "yfghu"
        unknown = next(name for name in names if name not in taken)
    if ring.kind in ("F", "T"):
        L = _in_plain_generator(L)
    terms = [
        scaled(f.expression(ring.variable), _image(L, unknown, i))
        for i, f in enumerate(L._ratios())
    ]
    return add(*reversed(terms))


def equation(L: OrePolynomial, unknown: str | None = None) -> Expression:
    """The equation L(unknown) = 0."""
    return Relation("=", left_side(L, unknown), ZERO)


def _in_plain_generator(L: OrePolynomial) -> OrePolynomial:
    """An operator in Fn = Sn - 1 or Tx = x*Dx, rewritten in Sn or Dx."""
    R, is_difference = L._ring.R, L._ring.kind == "F"
    ring = L._ring.sibling("S" if is_difference else "D")
    generator = ring.from_polynomials([-R.one, R.one] if is_difference else [R.zero, R.gen])
    result = ring.from_polynomials([])
    for f in reversed(L._ratios()):
        result = result * generator + ring.from_ratios([f])
    return result


def _image(L: OrePolynomial, unknown: str, order: int) -> Expression:
    ring, x = L._ring, Symbol(L._ring.variable)
    if ring.kind == "C":
        return power(Call(unknown, x), order)
    if ring.kind == "D":
        return Call("diff", Call(unknown, x), x, Number(order)) if order else Call(unknown, x)
    if ring.kind == "S":  # an index is an integer, also in characteristic p
        return Call(unknown, add(x, Number(order)) if order else x)
    if ring.delta_x:
        raise InputError(f"an operator in {ring.generator} has no usual form as an equation")
    return Call(unknown, ring.R.expression(ring.sigma(ring.R.gen, order), ring.variable))
