"""Estimates of the size of exact values, so that a job past the limits is refused early."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from orebridge.limits import check_limit
from orebridge.rings.descriptors import Plain
from orebridge.rings.field import Field, RationalField
from orebridge.rings.protocol import Element

# A list is made term by term in the memory it ends up in, with no large intermediate values.
_LIST_ALLOWANCE = 8
_STEADY_BITS = 256  # smaller terms may be growing only polynomially


def element_bits(K: Field, a: Element) -> int:
    """About how many bits an element takes."""
    if isinstance(K, RationalField):
        return int(K.numerator(a).bit_length() + K.denominator(a).bit_length())
    return _plain_bits(K.to_plain(a))


def _plain_bits(plain: Plain) -> int:
    if isinstance(plain, tuple):
        return sum(map(_plain_bits, plain))
    return int(plain.numerator.bit_length() + plain.denominator.bit_length())


def check_polynomial_size(degree: int, bits_per_factor: int, what: str) -> None:
    """Refuse an expanded product of so many linear factors."""
    check_limit("degree", degree, f"the degree of {what}")
    check_limit("result_bits", degree**2 * bits_per_factor, f"the estimated size in bits of {what}")


def check_total_size(K: Field, terms: Sequence[Any], count: int) -> None:
    """Refuse a list of `count` terms that goes on growing as these elements or integers do."""

    def bits_before(end: int) -> int:
        return max(
            int(a.bit_length()) if hasattr(a, "bit_length") else element_bits(K, a)
            for a in terms[max(end - 4, 0) : end]
        )

    done = len(terms)
    last = bits_before(done)
    growth = max(last - bits_before(done // 2), 0) if last > _STEADY_BITS else 0
    total = count * (last + growth * (count - done) // done)
    check_limit("result_bits", total // _LIST_ALLOWANCE, "the estimated size of the terms")
