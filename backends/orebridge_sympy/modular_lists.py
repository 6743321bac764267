"""Division and elimination modulo a prime, on lists of integers."""

from __future__ import annotations

from collections.abc import Sequence

from orebridge_sympy.integer_lists import stripped

DIGIT_PRIME = 2**30 - 35  # its residues fit one digit of Python's integers


def modular_divmod(a: Sequence[int], b: Sequence[int], p: int) -> tuple[list[int], list[int]]:
    """The quotient and remainder. The leading coefficient of b must be a unit."""
    rest, quotient = list(a), []
    *lower, leading = b
    unit = pow(leading, -1, p)
    while (start := len(rest) - len(b)) >= 0:
        c = rest.pop() * unit % p
        quotient.append(c)
        if c:
            rest[start:] = [s - c * d for s, d in zip(rest[start:], lower, strict=True)]
    return quotient[::-1], stripped([c % p for c in rest])


def modular_gcd(a: Sequence[int], b: Sequence[int], p: int) -> Sequence[int]:
    """A gcd of reduced polynomials."""
    while b:
        a, b = b, modular_divmod(a, b, p)[1]
    return a


def modular_rref(rows: list[list[int]], width: int, p: int) -> tuple[list[list[int]], list[int]]:
    """A row is one integer, with room in each slot for all the products that are added to it."""
    size = (2 * p.bit_length() + len(rows).bit_length()) // 8 + 1
    mask = (1 << 8 * size) - 1

    def pack(row: list[int]) -> int:
        return int.from_bytes(b"".join([c.to_bytes(size, "big") for c in row]), "big")

    def unpack(row: int, start: int, unit: int = 1) -> list[int]:
        data, read = row.to_bytes(size * width, "big"), int.from_bytes
        places = range(size * start, len(data), size)
        return [read(data[i : i + size], "big") * unit % p for i in places]

    packed, pivots = list(map(pack, rows)), list[int]()
    for column in range(width):
        rank, shift = len(pivots), 8 * size * (width - 1 - column)
        if rank == len(packed):
            break
        entries = [(row >> shift & mask) % p for row in packed]
        found = next((i for i in range(rank, len(packed)) if entries[i]), None)
        if found is None:
            continue
        top = pack(unpack(packed[found], column, pow(entries[found], -1, p)))
        packed = [row + (p - c) * top if c else row for row, c in zip(packed, entries, strict=True)]
        packed[found] = packed[rank]
        packed[rank] = top
        pivots.append(column)
    return [unpack(row, 0) for row in packed[: len(pivots)]], pivots


def evaluate_modulo(a: Sequence[int], point: int, modulus: int) -> int:
    value = 0
    for c in reversed(a):
        value = (value * point + c) % modulus
    return value
