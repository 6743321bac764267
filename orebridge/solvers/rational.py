"""Rational solutions, by Liouville's and Abramov's algorithms: a denominator, then numerators.

A universal denominator can be far larger than any solution's. So its long runs are left out at
first. What is found without them is all there is if it reaches an upper bound on the dimension: the
number of integer exponents at infinity, or else the dimension modulo a prime, which costs about the
square root of the dispersion.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from orebridge.algebra.element import OrePolynomial
from orebridge.kernels.banded import integer_exponents
from orebridge.rings.fractions import Ratio
from orebridge.rings.polynomials import PolynomialRing
from orebridge.rings.protocol import Element, Poly
from orebridge.solvers.degrees import likely_degrees
from orebridge.solvers.denominators import (
    Run,
    factors_of,
    numerator_operator,
    shortened,
    universal_denominator,
)
from orebridge.solvers.indicial import indicial_at_infinity
from orebridge.solvers.linear_equation import (
    Solution,
    check_solution,
    cleared,
    combination,
    dimension,
    homogenized,
    q_of,
)
from orebridge.solvers.polynomial import solve_cleared

_LONGEST_SHORT_RUN = 200


def rational_solutions(
    L: OrePolynomial,
    rhs: Sequence[Ratio] = (),
    denominator: Poly = None,
    degree: int | None = None,
) -> list[Solution]:
    """The canonical basis of the solutions whose y is a `Ratio`. Those of L(y) = 0 come first.

    `denominator` replaces the universal denominator, and `degree` bounds the numerators over it.
    """
    R = L._ring.R
    if denominator is None:
        basis = _solve(*cleared(L, rhs), degree)
    else:
        denominator = R.monic(denominator)
        numerators = solve_cleared(*cleared(L * L._new([R.one], denominator), rhs), degree)
        basis = _canonical(R, numerators, denominator, R.factor(denominator))
    for y, constants in basis:
        check_solution(L, rhs, y, constants)
    return basis


def _solve(L: OrePolynomial, rights: Sequence[Poly], degree: int | None) -> list[Solution]:
    """Try the universal denominator without its long runs first, and let them in one by one."""
    runs = universal_denominator(L, rights)
    extents = sorted({run.extent for run in runs if run.extent > _LONGEST_SHORT_RUN})
    if extents and degree is None:
        multiple = homogenized(L, rights)
        indicial = indicial_at_infinity(multiple).polynomial
        most = len(integer_exponents(L._ring.K, indicial, q_of(L._ring)))
        for extent in (0, *extents[:-1]):
            basis = _solve_over(L, rights, shortened(L, runs, extent or _LONGEST_SHORT_RUN), None)
            found = dimension(basis, L, rights, multiple)
            if found < most and not extent:
                most = len(likely_degrees(numerator_operator(multiple, runs)[0]))
            if found == most:
                return basis
    return _solve_over(L, rights, runs, degree)


def _solve_over(
    L: OrePolynomial, rights: Sequence[Poly], runs: Sequence[Run], degree: int | None
) -> list[Solution]:
    R = L._ring.R
    if not runs:
        return [Solution(Ratio(R, y), c) for y, c in solve_cleared(L, rights, degree)]
    factors = factors_of(L._ring, runs)
    denominator = R.product(R.power(f, m) for f, m in factors)
    M, multiplier = numerator_operator(L, runs)
    rhs = [multiplier * Ratio(R, denominator * b) for b in rights]
    return _canonical(R, solve_cleared(*cleared(M, rhs), degree), denominator, factors)


def _canonical(
    R: PolynomialRing,
    basis: Sequence[Solution],
    denominator: Poly,
    factors: Sequence[tuple[Poly, int]],
) -> list[Solution]:
    """The basis in echelon form on the poles, so that solutions with other poles stay apart.

    `basis` holds numerators, with their constants in echelon form already.
    """
    K = R.field
    count = sum(not any(constants) for _, constants in basis)
    numerators = [y for y, _ in basis]
    if count and len(basis) > 1:
        common = R.gcd_all([denominator, *numerators])
        numerators = [R.exact_quotient(y, common) for y in numerators]
        denominator = R.exact_quotient(denominator, common)
        columns: list[list[Element]] = []
        for column in _coordinates(R, numerators, denominator, factors):
            homogeneous = [known[:count] for known in (*columns, column)]
            if any(column[:count]) and K.matrices.rank(homogeneous, count) > len(columns):
                columns.append(column)
                if len(columns) == count:
                    break
        rows = list(zip(*columns, strict=True))
        inverse = K.matrices.inverse(rows[:count])
        dual = [combination(R, weights, numerators[:count]) for weights in inverse]
        rest = zip(numerators[count:], rows[count:], strict=True)
        numerators = dual[::-1] + [y - combination(R, row, dual) for y, row in rest]
    return [
        Solution(Ratio.of(R, y if any(constants) else R.monic(y), denominator), constants)
        for y, (_, constants) in zip(numerators, basis, strict=True)
    ]


def _coordinates(
    R: PolynomialRing,
    numerators: Sequence[Poly],
    denominator: Poly,
    factors: Sequence[tuple[Poly, int]],
) -> Iterator[list[Element]]:
    """Linear forms on all the functions: pole by pole from the highest order, then at infinity."""
    for factor, multiplicity in sorted(factors, key=lambda pair: R.sort_key(pair[0])):
        rest, below = numerators, denominator
        for _ in range(multiplicity):
            below, remainder = R.divmod(below, factor)
            if remainder:
                break
            rest, digits = zip(*(R.divmod(y, factor) for y in rest), strict=True)
            for j in range(R.degree(factor)):
                yield [R.coefficient(digit, j) for digit in digits]
    parts = [R.divmod(y, denominator)[0] for y in numerators]
    for j in range(max(map(R.degree, parts)), -1, -1):
        yield [R.coefficient(part, j) for part in parts]
