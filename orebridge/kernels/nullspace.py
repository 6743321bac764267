"""Linear algebra over K[x]: the entry points, which choose an algorithm."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from orebridge.kernels.elimination import Vector, relations
from orebridge.rings.polynomials import PolynomialRing
from orebridge.rings.protocol import Poly


def first_dependency(R: PolynomialRing, vectors: Iterable[Vector]) -> list[Poly] | None:
    """The shortest c with sum(c[i] * vectors[i]) = 0, or None if the vectors are independent.

    c has no common factor and is scaled by `R.normalizer`. The vectors may go on without end.
    """
    return next(relations(R, vectors), None)


def nullspace(R: PolynomialRing, rows: Sequence[Vector], width: int) -> list[list[Poly]]:
    """A basis over K(x) of the v with rows * v = 0, each like a result of `first_dependency`.

    Each vector's last non-zero entry is at a place where the others are zero, in increasing order.
    """
    columns = ([row[j] for row in rows] for j in range(width))
    return [[*c, *[R.zero] * (width - len(c))] for c in relations(R, columns)]
