"""Public names for closed forms."""

from orebridge.holonomic.closed_forms.differential import dsolve
from orebridge.holonomic.closed_forms.recurrences import rsolve
from orebridge.holonomic.closed_forms.results import ClosedForm, ClosedFormSolution
from orebridge.solvers.closed.terms import HyperexponentialTerm, HypergeometricTerm

__all__ = [
    "ClosedForm",
    "ClosedFormSolution",
    "HyperexponentialTerm",
    "HypergeometricTerm",
    "dsolve",
    "rsolve",
]
