"""What a search for a relation is told, and what it finds."""

from __future__ import annotations

from typing import NamedTuple

from orebridge.algebra.element import OrePolynomial


class Options(NamedTuple):
    """`order` and `degree` bound the result. The next three only steer the search."""

    order: int | None = None
    degree: int | None = None
    min_order: int = 0
    min_degree: int = 0
    path: tuple[tuple[int, int], ...] | None = None  # the only (order, degree) pairs to try
    margin: int | None = None  # confirming terms to ask for, in place of weighing the evidence
    effort: float = 1  # a factor on the work spent before giving up
    thorough: bool = True  # whether to go on when the likeliest systems fail

    def allows(self, L: OrePolynomial) -> bool:
        """Whether an operator lies within the bounds."""
        return self.allows_degree(L) and (self.order is None or L.order() <= self.order)

    def allows_degree(self, L: OrePolynomial) -> bool:
        return self.degree is None or L.degree() <= self.degree


class Relation(NamedTuple):
    """An operator that annihilates all the terms, with the reasons to believe in it."""

    operator: OrePolynomial
    core: OrePolynomial  # the operator without the factor that the exceptions need
    exceptions: tuple[int, ...]  # the indices at which the core fails
    fitted: int  # how many terms went into finding it: all later ones confirm it
    method: str
    sources: tuple[OrePolynomial, ...] = ()  # cores of higher order that led to this one
