"""Moving along a recurrence by many steps at once: the choice of the algorithm.

A recurrence is the list of its polynomial coefficients: sum(coefficients[i](n) * a(n + i)) = 0.
"""

from __future__ import annotations

from collections.abc import Sequence

from orebridge.kernels.giant_steps import product_modulo_prime
from orebridge.kernels.matrix_products import (
    PolynomialRows,
    companion,
    matrix_degree,
    multiply,
    product_by_splitting,
)
from orebridge.kernels.powering import advance_by_powering
from orebridge.kernels.sizes import element_bits
from orebridge.limits import check_limit
from orebridge.rings.field import Field
from orebridge.rings.protocol import Element, Poly


def matrix_product(K: Field, matrix: PolynomialRows, start: int, stop: int) -> list[list[Element]]:
    """The rows of M(stop - 1) ... M(start), for a square matrix of polynomials."""
    if K.characteristic:
        return product_modulo_prime(K, matrix, start, stop)
    _check_size(K, matrix, start, stop)
    return product_by_splitting(K, matrix, start, stop)


def forward_matrix(
    K: Field, coefficients: Sequence[Poly], start: int, steps: int
) -> tuple[list[list[Element]], Element]:
    """M and q with q * (a(start + steps), ...) = M * (a(start), ...).

    q is zero exactly if the leading coefficient vanishes on the way.
    """
    stop, matrix = start + steps, companion(K.polynomials, coefficients)
    rows = matrix_product(K, matrix, start, stop)
    return rows, matrix_product(K, [[coefficients[-1]]], start, stop)[0][0]


def advance(
    K: Field, coefficients: Sequence[Poly], window: Sequence[Element], start: int, steps: int
) -> list[Element]:
    """(a(start + steps), ...) from (a(start), ...), `order` terms each.

    The leading coefficient must not vanish at start, ..., start + steps - 1.
    """
    R = K.polynomials
    if not steps or not any(window):
        return list(window)
    if not matrix_degree(R, [coefficients]):
        return advance_by_powering(K, [R.coefficient(p, 0) for p in coefficients], window, steps)
    rows, divisor = forward_matrix(K, coefficients, start, steps)
    return [K.divide(a, divisor) for (a,) in multiply(rows, [[a] for a in window])]


def _check_size(K: Field, matrix: PolynomialRows, start: int, stop: int) -> None:
    R, steps = K.polynomials, stop - start
    height = max(
        (element_bits(K, c) for row in matrix for p in row for c in R.coefficients(p)), default=1
    )
    per_step = height + matrix_degree(R, matrix) * max(abs(start), abs(stop)).bit_length()
    check_limit("result_bits", steps * per_step, "the estimated size in bits of the product")
