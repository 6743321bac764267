"""The image of a result modulo one prime, and the job that computes it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from orebridge.rings.field import Field
from orebridge.rings.protocol import Poly

Residues = tuple[tuple[int, ...], ...]
PlainImage = tuple[tuple[int, ...], Residues] | None


class Image(NamedTuple):
    """A result modulo p, scaled so that the same coefficient is 1 for every prime.

    An unlucky prime must show a lower `rank` than a lucky one.
    """

    rank: tuple[int, ...]
    polynomials: Sequence[Poly]


# It goes to other processes, so it is a module-level function or a partial of one on plain data.
Compute = Callable[[Field, list[Poly]], Image | None]


def to_plain_image(Kp: Field, image: Image | None) -> PlainImage:
    return image and (image.rank, tuple(map(Kp.polynomials.to_plain, image.polynomials)))


def from_plain_image(Kp: Field, plain: PlainImage) -> Image | None:
    return plain and Image(plain[0], [Kp.polynomials.from_integers(p) for p in plain[1]])
