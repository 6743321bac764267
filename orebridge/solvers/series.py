"""Power series solutions at any point, in O(N) operations for N coefficients.

The recurrence of the coefficients is swept up to the last root of the indicial polynomial, where
all choices and constraints lie (kernels/banded.py), and is unrolled from there.
"""

from __future__ import annotations

from collections.abc import Sequence

from orebridge.algebra.element import OrePolynomial
from orebridge.errors import CheckFailed, Unsupported
from orebridge.kernels.banded import Band, dense, integer_exponents, solve_banded, sparse
from orebridge.kernels.quotients import Quotients, unroll_quotients
from orebridge.kernels.unrolling import unroll
from orebridge.limits import check_limit
from orebridge.rings.descriptors import GF
from orebridge.rings.field import RationalField
from orebridge.rings.fractions import Ratio
from orebridge.rings.primes import primes_below
from orebridge.rings.protocol import Element, Poly
from orebridge.solvers.bands import power_band
from orebridge.solvers.linear_equation import Solution, cleared, combination
from orebridge.solvers.truncated import TruncatedSeries, apply_locally, translated


def power_series_solutions(
    L: OrePolynomial, n: int, point: Element = None, rhs: Sequence[Ratio] = ()
) -> list[Solution]:
    """The canonical basis of the solutions whose y is a `TruncatedSeries` at the point.

    All have max(n, order) terms past the highest valuation that a solution can have. Those of
    L(y) = 0 come first, by falling valuation, and no other y has a term of one of their valuations.
    """
    K, R = L._ring.K, L._ring.R
    if point:
        rhs = [
            Ratio(R, *(R.taylor_shift(p, point) for p in (b.numerator, b.denominator))) for b in rhs
        ]
    M, rights = cleared(translated(L, point), rhs)
    band = power_band(M)
    gain = min(band.diagonals)
    free = [k for k in integer_exponents(K, band.diagonals[gain], band.q) if k >= 0]
    if free and K.characteristic:
        raise Unsupported("in characteristic p no finite part of a series shows that it goes on")
    valuations = [*free, *(R.valuation(b) - gain for b in rights if b)]
    precision = max([0, *valuations]) + max(n, L.order(), 1)
    if free or rights:
        check_limit("terms", precision, "the number of coefficients")
    # The head holds every choice and every term that a right-hand side reaches.
    head = max([0, *free, *(R.degree(b) - gain for b in rights if b)]) + 1
    head = precision if band.q is not None else min(head, precision)
    vectors = [sparse(R.coefficients(b)) for b in rights]
    basis = []
    for entries, constants in solve_banded(band, range(head), free[::-1], vectors):
        coefficients = _continued(band, dense(K, entries, head), precision)
        _check(M, combination(R, constants, rights), coefficients)
        basis.append(Solution(TruncatedSeries(K, coefficients, L._ring.variable, point), constants))
    return basis


def _continued(band: Band, head: list[Element], precision: int) -> Sequence[Element]:
    if len(head) == precision:
        return head
    K, recurrence = band.field, band.recurrence()
    order = len(recurrence) - 1
    terms = [K.zero] * order + head
    if isinstance(K, RationalField):
        return unroll_quotients(K, recurrence, terms, precision + order, -order)[order:]
    return unroll(K, recurrence, terms, precision + order, -order)[order:]


def _check(L: OrePolynomial, right: Poly, coefficients: Sequence[Element]) -> None:
    """Substitute. Large fractions go in modulo a prime, since that costs less than finding them."""
    if isinstance(coefficients, Quotients):
        L, right, coefficients = _modulo_prime(L, right, coefficients)
    R = L._ring.R
    image, known = apply_locally(L, R.from_coefficients(coefficients), len(coefficients))
    if image != R.truncate(right, known):
        raise CheckFailed("a computed series does not satisfy its equation")


def _modulo_prime(
    L: OrePolynomial, right: Poly, coefficients: Quotients
) -> tuple[OrePolynomial, Poly, list[Element]]:
    K = coefficients.field
    for p in primes_below(1 << 61):
        image = K.backend.field(GF(p))
        try:
            right_image, *numerators = (
                K.reduce_polynomial(a, image) for a in (right, *L._numerators)
            )
            terms = coefficients.reduced(image)
        except ZeroDivisionError:
            continue
        ring = L._ring.standard(image, "D", L._ring.variable)
        return ring.from_polynomials(numerators), right_image, terms
    raise AssertionError("the primes ran out")
