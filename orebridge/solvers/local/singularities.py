"""What the solutions of an operator can do at each of its finite singularities."""

from __future__ import annotations

from orebridge.algebra.element import OrePolynomial
from orebridge.rings.protocol import Poly
from orebridge.solvers.local.deformed import (
    SingularClass,
    table_at,
    valuation_growth,
)


def local_types(L: OrePolynomial, singular: SingularClass) -> tuple[Poly, range, Poly]:
    """For one shift class: its rightmost member p, the possible growths v, and a denominator.

    With a root a of p, the part in this class of a hypergeometric solution is Gamma(n - a)^v times
    a polynomial over that denominator.
    """
    R, (leftmost, width) = L._ring.R, singular
    least, greatest = valuation_growth(L, leftmost, width)
    table = table_at(L, leftmost)
    poles = ((k, -table.least_valuation(k)) for k in range(width + 2))
    bound = R.product(R.power(R.shift(leftmost, -k), order) for k, order in poles if order > 0)
    return R.shift(leftmost, -width), range(least, greatest + 1), bound
