"""Vectors of integers as the digits of one long integer (Kronecker substitution).

Sums and multiples of packed vectors cost one call each, however long the vectors are. Only the
vector that is unpacked in the end must have entries that fit the width.
"""

from __future__ import annotations

from collections.abc import Sequence

from orebridge.rings.field import RationalField
from orebridge.rings.protocol import Integer


def pack(entries: Sequence[Integer], width: int) -> Integer:
    """sum(entries[i] * 2^(width * i)), for at least one entry."""
    while len(entries) > 1:
        pairs = [a + (b << width) for a, b in zip(entries[::2], entries[1::2], strict=False)]
        entries, width = [*pairs, *entries[2 * len(pairs) :]], 2 * width
    return entries[0]


class Unpacker:
    """Reads the lowest `count` entries, which are below 2^(width - 1) in absolute value."""

    def __init__(self, K: RationalField, width: int, count: int) -> None:
        one = K.integer(1)
        self._half = one << (width - 1)
        self._bias = pack([self._half] * count, width)  # it makes every digit positive
        self._whole = (one << width * count) - 1
        sizes = [width << level for level in reversed(range((count - 1).bit_length()))]
        self._cuts = [(size, (one << size) - 1, -(-width * count // size)) for size in sizes]

    def __call__(self, packed: Integer) -> list[Integer]:
        parts = [(packed + self._bias) & self._whole]
        for size, mask, needed in self._cuts:
            halves = parts * 2
            halves[::2], halves[1::2] = [n & mask for n in parts], [n >> size for n in parts]
            parts = halves[:needed]
        return [n - self._half for n in parts]
