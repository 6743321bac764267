"""Short summaries of results that do not depend on the system or on its normalisation.

They read operators and functions only through what orebridge and ore_algebra spell alike.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from workloads import value_mod

MODULUS = 2**61 - 1
POINTS = [10**9 + 7 * i * i for i in range(8)]


def residue(number: Any, modulus: int = MODULUS) -> int:
    """An integer, a fraction or an element of GF(modulus), from Python or Sage."""
    if not hasattr(number, "denominator") or not hasattr(number, "numerator"):
        return int(number) % modulus
    top, bottom = (int(p() if callable(p) else p) for p in (number.numerator, number.denominator))
    return top % modulus * pow(bottom % modulus, -1, modulus) % modulus


def values(function: Any, modulus: int = MODULUS) -> list[int]:
    """A rational function at `POINTS`."""
    top, bottom = (
        [residue(c, modulus) for c in (p.list() if hasattr(p, "degree") else [p])]
        for p in (function.numerator(), function.denominator())
    )
    return [
        value_mod(top, x, modulus) * pow(value_mod(bottom, x, modulus), -1, modulus) % modulus
        for x in POINTS
    ]


def span(vectors: Iterable[list[int]]) -> list[list[int]]:
    """The reduced echelon form."""
    rows: list[list[int]] = []

    def cleared(row: list[int], by: list[int]) -> list[int]:
        factor = row[next(i for i, a in enumerate(by) if a)]
        return [(a - factor * b) % MODULUS for a, b in zip(row, by, strict=True)]

    for vector in vectors:
        for row in rows:
            vector = cleared(vector, row)
        if any(vector):
            unit = pow(next(filter(None, vector)), -1, MODULUS)
            vector = [a * unit % MODULUS for a in vector]
            rows = [*(cleared(row, vector) for row in rows), vector]
    return sorted(rows)


def exact_operator(L: Any, modulus: int = MODULUS) -> list[int]:
    return [values(L[i], modulus)[0] for i in range(L.order() + 1)]


def operator_up_to_factor(L: Any, modulus: int = MODULUS) -> list[int]:
    coefficients = exact_operator(L, modulus)
    unit = pow(coefficients[-1], -1, modulus)
    return [c * unit % modulus for c in coefficients]


def triangular_module(basis: list[Any]) -> list[list[list[int]]]:
    """The leading coefficients up to constants, which every triangular basis of a module shares."""
    return [span([values(B[B.order()])]) for B in sorted(basis, key=lambda B: B.order())]
