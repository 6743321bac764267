"""Polynomial sequences, which finite differences show from half the terms that an ansatz needs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from orebridge.algebra.element import OrePolynomial
from orebridge.algebra.ring import OreRing
from orebridge.guessing.evidence import is_confirmed
from orebridge.guessing.options import Options
from orebridge.rings.protocol import Element

_MOST_TERMS = 200


def polynomial_candidates(
    ring: OreRing, terms: Sequence[Element], options: Options
) -> Iterator[tuple[OrePolynomial, int]]:
    """A power of Sn - 1 that the terms confirm, with the number of terms that it takes to start."""
    if len(terms) > _MOST_TERMS:
        return
    column = list(terms)
    while any(column):
        column = [later - earlier for earlier, later in pairwise(column)]
    order = len(terms) - len(column)
    if is_confirmed(ring.K, terms, order, len(terms), options.margin):
        yield ring.from_polynomials([-ring.R.one, ring.R.one]) ** order, order
