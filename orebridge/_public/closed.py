"""Public names for closed forms."""

from orebridge.solvers.closed.terms import HyperexponentialTerm, HypergeometricTerm

__all__ = ["HyperexponentialTerm", "HypergeometricTerm"]
