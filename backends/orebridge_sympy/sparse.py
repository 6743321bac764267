"""Exact division and a test of coprimality, for dictionaries from exponents to integers.

SymPy's own division searches for the leading term at each step, and its gcd divides several times
even where the answer is 1.
"""

from __future__ import annotations

from collections.abc import Mapping
from heapq import heapify, heappop, heappush
from operator import lshift

from orebridge_sympy.integer_lists import stripped
from orebridge_sympy.modular_lists import DIGIT_PRIME, modular_gcd

Sparse = Mapping[tuple[int, ...], int]


def degrees(p: Sparse) -> list[int]:
    """The degree in each variable of a non-zero polynomial."""
    return list(map(max, zip(*p, strict=True)))


def sparse_quotient(p: Sparse, q: Sparse) -> Sparse | None:
    """p/q for non-zero polynomials, or None. The exponents of a term are packed into one key."""
    top = degrees(p)
    room = [a - b for a, b in zip(top, degrees(q), strict=True)]
    if min(room) < 0:
        return None
    width = max(top).bit_length() + 1
    shifts, mask = [width * i for i in reversed(range(len(top)))], (1 << width) - 1
    # Keys are negated, so that the heap gives the leading term.
    rest = {-sum(map(lshift, powers, shifts)): c for powers, c in p.items()}
    (first, leading), *tail = sorted((-sum(map(lshift, e, shifts)), c) for e, c in q.items())
    heap, quotient = list(rest), {}
    heapify(heap)
    while heap:
        key = heappop(heap)
        if not (c := rest.pop(key)):
            continue
        c, excess = divmod(c, leading)
        key -= first
        powers = tuple(-key >> shift & mask for shift in shifts)
        if excess or key > 0 or any(e > most for e, most in zip(powers, room, strict=True)):
            return None
        quotient[powers] = c
        for offset, d in tail:
            if (place := key + offset) in rest:
                rest[place] -= c * d
            else:
                rest[place] = -c * d
                heappush(heap, place)
    return quotient


def _images(p: Sparse) -> list[list[int]]:
    """For each variable, p modulo a prime at the same point, with that variable scaled by z."""
    top = degrees(p)
    point = [pow(7919, 101 + 10 * i * i, DIGIT_PRIME) for i in range(len(top))]
    tables = [
        [pow(t, e, DIGIT_PRIME) for e in range(d + 1)] for t, d in zip(point, top, strict=True)
    ]
    images = [[0] * (d + 1) for d in top]
    for powers, c in p.items():
        value = int(c % DIGIT_PRIME)
        for table, e in zip(tables, powers, strict=True):
            value *= table[e]
        for image, e in zip(images, powers, strict=True):
            image[e] += value
    return [[c % DIGIT_PRIME for c in image] for image in images]


def absent_from_gcd(p: Sparse, q: Sparse) -> list[bool]:
    """For each variable, whether it is certain not to occur in the gcd."""
    return [
        bool(a[-1]) and len(modular_gcd(a, stripped(b), DIGIT_PRIME)) == 1
        for a, b in zip(_images(p), _images(q), strict=True)
    ]
