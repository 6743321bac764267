"""The methods of the public sequence and series for closed forms."""

from __future__ import annotations

from orebridge.holonomic.sequence_core import SequenceCore
from orebridge.holonomic.series_core import SeriesCore


class SequenceClosedFormMethods(SequenceCore):
    """Methods of a sequence for closed forms."""

    __slots__ = ()


class SeriesClosedFormMethods(SeriesCore):
    """Methods of a series for closed forms."""

    __slots__ = ()
