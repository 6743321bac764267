"""Hermite-Pade approximants: p_1*f_1 + ... + p_m*f_m = O(x^count) with bounded degrees.

By linear algebra in O(count^3) operations, iteratively in O(m * count^2), or by divide and conquer
in O(m^2 * M(count) * log(count)) (Beckermann and Labahn, 1994; Giorgi, Jeannerod and Villard, "On
the complexity of polynomial matrix computations", 2003).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import accumulate, pairwise
from operator import add

from orebridge.kernels.matrix_products import multiply
from orebridge.kernels.order_basis import OrderBasis
from orebridge.rings.polynomials import PolynomialRing
from orebridge.rings.protocol import Poly

Basis = tuple[list[list[Poly]], list[int]]  # the rows, and their shifted degrees
Approximant = Callable[[PolynomialRing, Sequence[Poly], Sequence[int]], list[Poly]]

_LEAF_PER_ROW = 32  # equations for each row, up to which the iterative algorithm is the faster


def iterative_basis(
    R: PolynomialRing, series: Sequence[Poly], count: int, shifts: Sequence[int]
) -> Basis:
    """A basis of all the approximants of order `count`, of least shifted degrees."""
    basis = OrderBasis(R, series, count, shifts).finish()
    return [basis.entries(i) for i in range(len(series))], basis.degrees


def divided_basis(
    R: PolynomialRing,
    series: Sequence[Poly],
    count: int,
    shifts: Sequence[int],
    leaf: int | None = None,
) -> Basis:
    """The same basis, as the product of those for the first half and for what that leaves."""
    if count <= (leaf or _LEAF_PER_ROW * len(series)):
        return iterative_basis(R, series, count, shifts)
    half = count // 2
    first, degrees = divided_basis(R, series, half, shifts, leaf)
    second, degrees = divided_basis(
        R, residuals(R, first, series, half, count), count - half, degrees, leaf
    )
    return multiply(second, first), degrees


def residuals(
    R: PolynomialRing, rows: Sequence[Sequence[Poly]], series: Sequence[Poly], start: int, stop: int
) -> list[Poly]:
    """The coefficients from `start` to `stop` of each row's combination of the series."""
    skipped = max(start - max(R.degree(p) for row in rows for p in row), 0)
    parts = [R.shift_right(R.truncate(f, stop), skipped) for f in series]
    product = partial(R.multiply_truncated, length=stop - skipped)
    return [R.shift_right(reduce(add, map(product, row, parts)), start - skipped) for row in rows]


def order_of_type(degrees: Sequence[int]) -> int:
    """The order at which an approximant with these degrees is sure to exist."""
    return sum(degrees) + len(degrees) - 1


def by_linear_algebra(
    R: PolynomialRing, series: Sequence[Poly], degrees: Sequence[int]
) -> list[Poly]:
    """An approximant from the kernel of the block Toeplitz matrix."""
    count = order_of_type(degrees)
    columns = [
        R.padded_coefficients(R.shift_left(f, j), count)
        for f, degree in zip(series, degrees, strict=True)
        for j in range(degree + 1)
    ]
    vector = R.field.matrices.nullspace([*zip(*columns, strict=True)], count + 1)[0]
    ends = accumulate((degree + 1 for degree in degrees), initial=0)
    return [R.from_coefficients(vector[start:stop]) for start, stop in pairwise(ends)]


def _least_row(
    basis: Callable[[PolynomialRing, Sequence[Poly], int, Sequence[int]], Basis],
    R: PolynomialRing,
    series: Sequence[Poly],
    degrees: Sequence[int],
) -> list[Poly]:
    rows, shifted = basis(R, series, order_of_type(degrees), [-degree for degree in degrees])
    return rows[shifted.index(min(shifted))]


ALGORITHMS: dict[str, Approximant] = {
    "linear-algebra": by_linear_algebra,
    "iterative": partial(_least_row, iterative_basis),
    "divide-and-conquer": partial(_least_row, divided_basis),
}
