"""The pickle of every public object: a call of `restore` on its stored form.

Users keep pickles, so `restore` keeps its name and place for good. So does the one other name in
them, `orebridge.rings.backend._unpickle_backend`. All classes are free to move and to change.
"""

from __future__ import annotations

import copyreg
from importlib import import_module
from typing import Any

from orebridge.api.guessing import Guess
from orebridge.api.operators import Operator, OreAlgebra
from orebridge.holonomic.asymptotics import results as asymptotics
from orebridge.holonomic.closed_forms.results import ClosedForm, ClosedFormSolution
from orebridge.holonomic.proofs import results as proofs
from orebridge.holonomic.public import Sequence, Series
from orebridge.holonomic.summation import results as sums
from orebridge.rings.backend import Backend
from orebridge.rings.descriptors import GF, Rationals
from orebridge.rings.towers import ExtensionDescriptor, ParameterDescriptor
from orebridge.solvers.closed.terms import HyperexponentialTerm, HypergeometricTerm
from orebridge.solvers.compact import CompactPolynomial
from orebridge.solvers.local.deformed_solution import DeformedSolution
from orebridge.solvers.local.series import GeneralizedSeries
from orebridge.solvers.truncated import TruncatedSeries
from orebridge.values.functions import Polynomial, RationalFunction
from orebridge.values.scalars import Scalar
from orebridge.verification.report import Check, Side, Verification

CLASSES: tuple[type, ...] = (
    *(Rationals, GF, ParameterDescriptor, ExtensionDescriptor),
    *(Scalar, Polynomial, RationalFunction, OreAlgebra, Operator, Guess, Sequence, Series),
    *(TruncatedSeries, CompactPolynomial, GeneralizedSeries, DeformedSolution),
    *(HypergeometricTerm, HyperexponentialTerm, ClosedForm, ClosedFormSolution),
    *(proofs.RootCertificate, proofs.BoundsCertificate, proofs.FactorCertificate),
    *(proofs.AlgebraicEquation, asymptotics.Asymptotics, asymptotics.Estimate),
    *(asymptotics.AsymptoticTerm, asymptotics.UnresolvedTerm),
    *(sums.CertifiedPart, sums.Certificate, sums.DefiniteSum, sums.IndefiniteSum),
    *(Check, Side, Verification),
)


def restore(version: int, backend: Backend | None, tree: dict[str, Any]) -> object:
    """The object of a stored form in this format version."""
    return _storage().from_state(version, backend, tree)


def _reduce(value: object) -> tuple[Any, ...]:
    return restore, _storage().to_state(value)


def _storage() -> Any:
    return import_module("orebridge.storage.pickles")  # late, to save start-up time


def register() -> None:
    """Make `pickle` and `copy` take every public object by its stored form."""
    for cls in CLASSES:
        copyreg.pickle(cls, _reduce)
