"""The methods of the public sequence and series for proofs, minimisation and asymptotics."""

from __future__ import annotations

from orebridge.holonomic.sequence_core import SequenceCore
from orebridge.holonomic.series_core import SeriesCore


class SequenceProofMethods(SequenceCore):
    """Methods of a sequence for proofs, minimisation and asymptotics."""

    __slots__ = ()


class SeriesProofMethods(SeriesCore):
    """Methods of a series for proofs, minimisation and asymptotics."""

    __slots__ = ()
