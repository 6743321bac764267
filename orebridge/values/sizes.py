"""Estimates of the size of a power, so that an absurd one is refused before it is computed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import ceil, comb, lcm, log2, prod

from orebridge.limits import check_limit
from orebridge.rings.descriptors import FieldDescriptor, Plain
from orebridge.rings.field import Field
from orebridge.rings.protocol import Element
from orebridge.rings.towers import ExtensionDescriptor, ParameterDescriptor, extensions

_Term = tuple[tuple[int, ...], int, int]  # the exponents, a numerator and a denominator
_WORD = 64


def _terms(field: FieldDescriptor, plain: Plain) -> Iterator[_Term]:
    if isinstance(field, ExtensionDescriptor):
        for c in plain:
            yield from _terms(field.base, c)
    elif isinstance(field, ParameterDescriptor):
        numerator, denominator = plain
        is_constant = not any(denominator[0][0])
        for powers, c in numerator if is_constant else numerator + denominator:
            yield powers, c, denominator[0][1] if is_constant else 1
    elif plain:
        yield (), plain.numerator, plain.denominator


def check_power_size(K: Field, coefficients: Sequence[Element], exponent: int) -> None:
    """Refuse a power of the polynomial with these coefficients that is past the limits."""
    field, exponent = K.descriptor, abs(exponent)
    if exponent <= 1:
        return
    plains = [(i, K.to_plain(c)) for i, c in enumerate(coefficients) if c]
    terms = [((i, *e), n, d) for i, plain in plains for e, n, d in _terms(field, plain)]
    steps = extensions(field) if any(field.as_rational(c) is None for _, c in plains) else []
    terms += [((0, *e), n, d) for step in steps for e, n, d in _terms(step, step.modulus[:-1])]
    if not terms:
        return
    monomials = {powers for powers, _, _ in terms}
    spans = [max(column) - min(column) for column in zip(*monomials, strict=True)]
    count = prod(span * exponent + 1 for span in spans)
    if len(monomials) <= _WORD:
        count = min(count, comb(exponent + len(monomials) - 1, len(monomials) - 1))
    if K.characteristic:
        bits = K.characteristic.bit_length()
    else:
        growth = log2(sum(abs(n) for _, n, _ in terms)) + log2(lcm(*(d for _, _, d in terms)))
        bits = ceil(growth * _WORD) * exponent // _WORD
    size = count * prod(step.degree for step in steps) * (bits + _WORD)
    check_limit("result_bits", size, "the estimated size of the power in bits")
