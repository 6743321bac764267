"""Public names for sequences and series."""

from orebridge.holonomic.public import Sequence, Series

__all__ = ["Sequence", "Series"]
