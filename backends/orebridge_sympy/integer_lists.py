"""Polynomials over the integers as lists, lowest degree first, without trailing zeros.

A loop in Python costs far more than the arithmetic in it, so whole polynomials are packed into one
integer where that is possible (Kronecker substitution).
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, zip_longest
from math import gcd

from sympy import ZZ
from sympy.polys.euclidtools import dup_gcd

_SCHOOLBOOK_LENGTH = 6
_HEURISTIC_ATTEMPTS = 4


def stripped(a: list[int]) -> list[int]:
    """The same list, with its trailing zeros removed in place."""
    while a and not a[-1]:
        a.pop()
    return a


def height(a: Sequence[int]) -> int:
    """The bit length of the largest coefficient."""
    return max(map(int.bit_length, a), default=0)


def _offsets(size: int, length: int) -> int:
    return int.from_bytes((bytes(size - 1) + b"\x80") * length, "little")


def pack(a: Sequence[int], size: int) -> int:
    """The value at 256^size. Each coefficient must fit `size` bytes with its sign."""
    half = 1 << (8 * size - 1)
    data = b"".join([(c + half).to_bytes(size, "little") for c in a])
    return int.from_bytes(data, "little") - _offsets(size, len(a))


def unpack(value: int, size: int) -> list[int]:
    """The inverse of `pack`."""
    half, length, read = 1 << (8 * size - 1), value.bit_length() // (8 * size) + 2, int.from_bytes
    data = (value + _offsets(size, length)).to_bytes(size * length, "little")
    return stripped([read(data[i : i + size], "little") - half for i in range(0, len(data), size)])


def add(a: Sequence[int], b: Sequence[int]) -> list[int]:
    return [c + d for c, d in zip_longest(a, b, fillvalue=0)]


def multiply(a: Sequence[int], b: Sequence[int]) -> list[int]:
    if len(a) > len(b):
        a, b = b, a
    if not a:
        return []
    if len(a) > _SCHOOLBOOK_LENGTH:
        low, high = sorted((height(a), height(b)))
        # Packing pads the small coefficients to the size of the large ones.
        if high < 8 * low + 256 or len(a) ** 0.4 * (low + 60) > high:
            size = (low + high + len(a).bit_length()) // 8 + 1
            return unpack(pack(a, size) * pack(b, size), size)
    first, length = a[0], len(b)
    product = [first * d for d in b] + [0] * (len(a) - 1)
    for i, c in enumerate(a):
        if i and c:
            window = product[i : i + length]
            product[i : i + length] = [s + c * d for s, d in zip(window, b, strict=True)]
    return product


def primitive(a: Sequence[int]) -> tuple[int, Sequence[int]]:
    """The content of a non-zero polynomial, and the rest."""
    content = gcd(*a)
    return content, a if content == 1 else [c // content for c in a]


def pseudo_divmod(
    a: Sequence[int], b: Sequence[int], exact: bool = False
) -> tuple[list[int], list[int], int]:
    """(q, r, s) with s*a = q*b + r and a small s > 0. If `exact`, it stops where s would grow."""
    rest, quotient, scale = list(a), list[int](), 1
    *lower, leading = b
    while (start := len(rest) - len(b)) >= 0:
        c, excess = divmod(rest[-1], leading)
        if excess:
            if exact:
                break
            factor = abs(leading) // gcd(excess, leading)
            rest, quotient = [d * factor for d in rest], [d * factor for d in quotient]
            c, scale = rest[-1] // leading, scale * factor
        rest.pop()
        quotient.append(c)
        if c:
            rest[start:] = [s - c * d for s, d in zip(rest[start:], lower, strict=True)]
    return quotient[::-1], stripped(rest), scale


def exact_quotient(a: Sequence[int], b: Sequence[int]) -> list[int] | None:
    """a/b, or None if that is no polynomial over the integers."""
    quotient, rest, _ = pseudo_divmod(a, b, exact=True)
    return None if rest else quotient


def primitive_gcd(a: Sequence[int], b: Sequence[int]) -> Sequence[int]:
    """The gcd of primitive polynomials, read from that of two values (Char, Geddes and Gonnet)."""
    size = (max(height(a), height(b)) + 16) // 8 + 1
    for _ in range(_HEURISTIC_ATTEMPTS):
        candidate = primitive(unpack(gcd(pack(a, size), pack(b, size)), size))[1]
        if len(candidate) == 1 or (exact_quotient(a, candidate) and exact_quotient(b, candidate)):
            return candidate
        size += size // 2 + 1
    return from_dense(dup_gcd(to_dense(a), to_dense(b), ZZ))


def shift_by_one(a: Sequence[int]) -> list[int]:
    """a(x + 1), by repeated partial sums."""
    rest, shifted = list(reversed(a)), []
    while rest:
        rest = list(accumulate(rest))
        shifted.append(rest.pop())
    return shifted


def evaluate(a: Sequence[int], point: int) -> int:
    value = 0
    for c in reversed(a):
        value = value * point + c
    return value


def to_dense(a: Sequence[int]) -> list[object]:
    """SymPy's dense form."""
    return [ZZ(c) for c in reversed(a)]


def from_dense(dense: Sequence[int]) -> list[int]:
    return [int(c) for c in reversed(dense)]
