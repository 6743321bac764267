"""Petkovsek's algorithm Hyper, over the field of the recurrence: the oracle for the fast search.

It tries every pair of divisors of the outer coefficients, so its cost is exponential in the number
of their factors ("Hypergeometric solutions of linear recurrences with polynomial coefficients",
1992).
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from orebridge.algebra.element import OrePolynomial
from orebridge.rings.fractions import Ratio
from orebridge.rings.polynomials import PolynomialRing
from orebridge.rings.protocol import Poly
from orebridge.solvers.first_order.families import Family, twist
from orebridge.solvers.polynomial import polynomial_solutions


def _monic_divisors(R: PolynomialRing, p: Poly) -> Iterator[Poly]:
    powers = ([R.power(q, i) for i in range(m + 1)] for q, m in R.factor(p))
    return map(R.product, product(*powers))


def petkovsek(L: OrePolynomial) -> Iterator[Family]:
    """Terms that span the hypergeometric solutions. A solution may come more than once."""
    R = L._ring.R
    first, last = L._numerators[0], R.shift(L._numerators[-1], 1 - L.order())
    for a, b in product(_monic_divisors(R, first), _monic_divisors(R, last)):
        quotient = Ratio.of(R, a, b)
        M = twist(L, quotient)
        characteristic = R.from_coefficients([R.coefficient(p, M.degree()) for p in M._numerators])
        for growth, _ in R.roots(characteristic):
            certificate = quotient.scale(growth)
            if growth and (basis := polynomial_solutions(twist(L, certificate))):
                yield Family(certificate, [Ratio(R, y) for y, _ in basis])
