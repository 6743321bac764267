"""Lists of terms of a recurrence, from and to the values that users see."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import index, mul
from typing import Any

from orebridge.errors import InputError, brief
from orebridge.kernels.sizes import check_total_size
from orebridge.kernels.unrolling import unroll, unroll_integers
from orebridge.limits import check_limit
from orebridge.rings.field import Field, RationalField
from orebridge.rings.protocol import Element, Poly
from orebridge.rings.towers import is_tower, parameter_names
from orebridge.values.printable import as_number
from orebridge.values.scalars import (
    PublicScalar,
    common_field,
    infer_field,
    to_element,
    to_public,
)

_MOST_PLAIN_WORDS = 6


def whole_number(value: Any, what: str, least: int | None = None) -> int:
    """A user's integer of any library."""
    if not hasattr(value, "__index__"):
        raise InputError(f"{what} must be an integer, not {brief(value)}")
    number = index(value)
    if least is not None and number < least:
        raise InputError(f"{what} must be at least {least}, not {brief(number)}")
    return number


def listed(values: Any, what: str) -> list[Any]:
    """The items of a user's list, or of anything else that has items."""
    if not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list, not {brief(values)}")
    return [*values]


def field_with(K: Field, values: Sequence[object], variable: str) -> Field:
    """A field that contains K and these values of a user."""
    others = [value for value in values if as_number(value) is None]
    if not others or K.characteristic or not is_tower(K.descriptor):
        return K
    named_roots = set(K.generators).difference(parameter_names(K.descriptor))
    return common_field(K, infer_field(others, [variable, *named_roots], None, K.backend))


def shift_coefficients(coefficients: Sequence[Poly], kind: str) -> list[Poly]:
    """The coefficients in Sn of an operator in Sn (kind "S") or in Fn = Sn - 1 (kind "F")."""
    result = list(coefficients)
    if kind == "F":
        for low in range(len(result)):
            for i in reversed(range(low, len(result) - 1)):
                result[i] = result[i] - result[i + 1]
    return result


def public_terms(
    K: Field, coefficients: Sequence[Poly], terms: Sequence[object], count: int, start: int
) -> list[PublicScalar]:
    """`unroll` on a user's values."""
    given = [to_element(K, a) for a in terms[:count]]
    result, order = [to_public(K, a) for a in given], len(coefficients) - 1
    if len(given) == count:
        return result
    window = given[len(given) - order :]
    if isinstance(K, RationalField) and _suits_plain_integers(K, coefficients, start, count):
        first = len(result) - order
        if all(type(a) is int for a in result[first:]):
            result[first:] = unroll_integers(
                K, coefficients, result[first:], count - first, start + first
            )
            window = [to_element(K, a) for a in result[len(result) - order :]]
    first = len(result) - order
    rest = unroll(K, coefficients, window, count - first, start + first)
    result += (to_public(K, a) for a in rest[order:])
    return result


def _suits_plain_integers(
    K: RationalField, coefficients: Sequence[Poly], start: int, count: int
) -> bool:
    """With short coefficients, a step on Python's integers costs less than a conversion."""
    index_bits = (abs(start) + count).bit_length()
    sizes = (K.height_bits(p) + K.polynomials.degree(p) * index_bits for p in coefficients if p)
    return sum(size // 30 + 1 for size in sizes) <= _MOST_PLAIN_WORDS


def q_recurrence_terms(
    K: Field,
    coefficients: Sequence[Poly],
    q: Element,
    terms: Sequence[object],
    count: int,
    start: int,
) -> list[PublicScalar]:
    """The same, where the variable of the coefficients stands for q^n."""
    check_limit("terms", count, "the number of terms")
    check_limit("exponent", abs(start), "the first index")
    result, order = [to_element(K, a) for a in terms[:count]], len(coefficients) - 1
    while len(result) < count:
        if result and len(result) % 32 == 0:
            check_total_size(K, result, count)
        first = len(result) - order
        point = K.power(q, start + first)
        *lower, leading = (K.polynomials.evaluate(p, point) for p in coefficients)
        if not leading:
            break
        result.append(K.divide(-sum(map(mul, lower, result[first:]), K.zero), leading))
    return [to_public(K, a) for a in result]
