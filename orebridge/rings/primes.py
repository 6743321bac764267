"""Primality by the Baillie-PSW test, which is exact below 2^64 and has no known failure above.

It is here, and not in a backend, because `GF(p)` checks its modulus before any backend is loaded.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from math import gcd, isqrt, prod

_SMALL = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83)
_SMALL_PRODUCT = prod(_SMALL)


@lru_cache(maxsize=1 << 16)
def is_prime(n: int) -> bool:
    """Whether n is prime."""
    if n < 2 or gcd(n, _SMALL_PRODUCT) > 1:
        return n in _SMALL
    return _is_strong_probable_prime(n) and _is_lucas_probable_prime(n)


def primes_below(bound: int) -> Iterator[int]:
    """The primes under `bound`, largest first."""
    return filter(is_prime, range(bound - 1, 1, -1))


def _odd_part(n: int) -> tuple[int, int]:
    twos = (n & -n).bit_length() - 1
    return n >> twos, twos


def _is_strong_probable_prime(n: int) -> bool:
    odd, twos = _odd_part(n - 1)
    value = pow(2, odd, n)
    if value == 1:
        return True
    for _ in range(twos):
        if value == n - 1:
            return True
        value = value * value % n
    return False


def _jacobi(a: int, n: int) -> int:
    sign = 1
    while a := a % n:
        a, twos = _odd_part(a)
        if twos % 2 and n % 8 in (3, 5):
            sign = -sign
        if a % 4 == n % 4 == 3:
            sign = -sign
        a, n = n, a
    return sign if n == 1 else 0


def _is_lucas_probable_prime(n: int) -> bool:
    """The extra strong Lucas test, with Q = 1 and the least suitable P."""
    if isqrt(n) ** 2 == n:
        return False
    p = next(p for p in count(3) if _jacobi(p * p - 4, n) == -1)
    odd, twos = _odd_part(n + 1)
    v, following = 2, p
    for bit in bin(odd)[2:]:
        mixed = (v * following - p) % n
        if bit == "1":
            v, following = mixed, (following * following - 2) % n
        else:
            v, following = (v * v - 2) % n, mixed
    if v in (2, n - 2) and (2 * following - p * v) % n == 0:
        return True
    for _ in range(twos - 1):
        if v == 0:
            return True
        v = (v * v - 2) % n
    return False
