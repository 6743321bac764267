"""Public names for summation."""

from orebridge.holonomic.summation.public import summation
from orebridge.holonomic.summation.results import Certificate, DefiniteSum, IndefiniteSum
from orebridge.holonomic.summation.telescoping import OrderBoundReached

__all__ = ["Certificate", "DefiniteSum", "IndefiniteSum", "OrderBoundReached", "summation"]
