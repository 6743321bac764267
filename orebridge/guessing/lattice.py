"""Recurrences from few terms, by lattice reduction."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from orebridge.algebra.element import OrePolynomial
from orebridge.algebra.ring import OreRing
from orebridge.guessing.options import Options
from orebridge.rings.protocol import Element


def lattice_candidates(
    ring: OreRing, terms: Sequence[Element], options: Options
) -> Iterator[tuple[OrePolynomial, int]]:
    """Recurrences, each with the number of terms that it was made from."""
    return iter(())
