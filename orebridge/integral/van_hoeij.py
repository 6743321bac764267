"""Van Hoeij's algorithm, for any vector space with valuations.

Each vector in turn is scaled to the value 0, and then replaced by a combination with the earlier
ones, divided by the place, for as long as that stays integral. Each such step costs one linear
system over the residue field (Chen, Du, Kauers and Verron, "Integral P-recursive sequences", 2020).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import inf
from typing import Any, Protocol, TypeVar

from orebridge.errors import InputError
from orebridge.kernels.progress import report_progress
from orebridge.limits import check_limit
from orebridge.values.terms import listed

Vector = TypeVar("Vector")


class Valuation(Protocol):
    """A vector space seen from one place. Its vectors need only `v + w` and `scalar * v`."""

    @property
    def uniformizer(self) -> Any:
        """A scalar of value 1 here and 0 at the other places. It has powers of either sign."""

    def value_function(self, vector: Any) -> float:
        """The value: an integer, or `math.inf` for zero."""

    def raise_value(self, vectors: Sequence[Any]) -> Sequence[Any] | None:
        """Scalars, the last of them 1, that combine vectors of value 0 to one of positive value.

        They must be integral at every place. The answer is None if there are no such scalars.
        """


def integral_basis(
    basis: Iterable[Vector],
    valuations: Iterable[Valuation],
    on_step: Callable[[Any, Vector], object] | None = None,
) -> list[Vector]:
    """A basis of the vectors whose values are all at least 0, from any basis of the space.

    At other places it spans what the given basis spans, and its first d vectors span the same space
    as the first d given ones. `on_step(valuation, vector)` is told of every vector that is tried.
    """
    basis, valuations = listed(basis, "the basis"), listed(valuations, "the valuations")
    if not all(hasattr(valuation, "value_function") for valuation in valuations):
        raise InputError("a valuation needs the methods of `Valuation`")
    if on_step is not None and not callable(on_step):
        raise InputError("on_step must be a function")
    for count, valuation in enumerate(valuations):
        report_progress("places", count, len(valuations))
        done: list[Vector] = []
        for vector in basis:
            done.append(_reduced(valuation, done, vector, on_step or (lambda *_: None)))
        basis = done
    return basis


def _reduced(
    valuation: Valuation, done: Sequence[Any], vector: Any, on_step: Callable[[Any, Any], object]
) -> Any:
    """The next vector of a local integral basis."""
    gained = 0
    while True:
        value = valuation.value_function(vector)
        if value == inf:
            raise InputError("the vectors of the basis are not linearly independent")
        if gained and value <= 0:
            raise InputError("raise_value gave a combination whose value is not positive")
        on_step(valuation, vector)
        gained += max(abs(int(value)), 1)
        check_limit("degree", gained, "the power of the place in the basis")
        if value:
            vector = valuation.uniformizer ** -int(value) * vector
            on_step(valuation, vector)
        scalars = valuation.raise_value([*done, vector]) if done else None
        if scalars is None:
            return vector
        if len(scalars) != len(done) + 1 or scalars[-1] != 1:
            raise InputError("raise_value must give one scalar for each vector, the last of them 1")
        for scalar, earlier in zip(scalars, done, strict=False):
            if scalar:
                vector = vector + scalar * earlier
