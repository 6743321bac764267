"""Exact computation with linear recurrences and linear differential equations.

The names in `__all__` are public. So are those of `orebridge.rings` and `orebridge.sage`.
"""

from orebridge import _pickles
from orebridge._deferred import dumps, loads, verify
from orebridge.api.approximants import berlekamp_massey, hermite_pade, pade, rational_reconstruction
from orebridge.api.guessing import Guess, guess, guess_report
from orebridge.api.operators import Operator, OreAlgebra, operator
from orebridge.errors import (
    CheckFailed,
    InputError,
    LimitExceeded,
    NoRelation,
    OreError,
    Unsupported,
)
from orebridge.holonomic.asymptotics.results import Asymptotics, Estimate
from orebridge.holonomic.closed_forms.differential import dsolve
from orebridge.holonomic.closed_forms.recurrences import rsolve
from orebridge.holonomic.closed_forms.results import ClosedForm, ClosedFormSolution
from orebridge.holonomic.proofs.bounds import certified_guess, terms_for_proof
from orebridge.holonomic.proofs.results import (
    AlgebraicEquation,
    BoundsCertificate,
    FactorCertificate,
    RootCertificate,
)
from orebridge.holonomic.public import Sequence, Series
from orebridge.holonomic.summation.public import summation
from orebridge.holonomic.summation.results import Certificate, DefiniteSum, IndefiniteSum
from orebridge.holonomic.summation.telescoping import OrderBoundReached
from orebridge.integral.van_hoeij import Valuation, integral_basis
from orebridge.limits import use_limits
from orebridge.rings.backend import available_backends, use_backend
from orebridge.rings.descriptors import GF, QQ
from orebridge.solvers.closed.terms import HyperexponentialTerm, HypergeometricTerm
from orebridge.solvers.compact import CompactPolynomial
from orebridge.solvers.local.deformed_solution import DeformedSolution
from orebridge.solvers.local.series import GeneralizedSeries
from orebridge.solvers.truncated import TruncatedSeries
from orebridge.values.field_makers import NumberField, Parameters
from orebridge.values.functions import Polynomial, RationalFunction
from orebridge.values.scalars import Scalar
from orebridge.verification.report import Verification

__version__ = "0.1.0"

__all__ = [
    "GF",
    "QQ",
    "AlgebraicEquation",
    "Asymptotics",
    "BoundsCertificate",
    "Certificate",
    "CheckFailed",
    "ClosedForm",
    "ClosedFormSolution",
    "CompactPolynomial",
    "DefiniteSum",
    "DeformedSolution",
    "Estimate",
    "FactorCertificate",
    "GeneralizedSeries",
    "Guess",
    "HyperexponentialTerm",
    "HypergeometricTerm",
    "IndefiniteSum",
    "InputError",
    "LimitExceeded",
    "NoRelation",
    "NumberField",
    "Operator",
    "OrderBoundReached",
    "OreAlgebra",
    "OreError",
    "Parameters",
    "Polynomial",
    "RationalFunction",
    "RootCertificate",
    "Scalar",
    "Sequence",
    "Series",
    "TruncatedSeries",
    "Unsupported",
    "Valuation",
    "Verification",
    "available_backends",
    "berlekamp_massey",
    "certified_guess",
    "dsolve",
    "dumps",
    "guess",
    "guess_report",
    "hermite_pade",
    "integral_basis",
    "loads",
    "operator",
    "pade",
    "rational_reconstruction",
    "rsolve",
    "summation",
    "terms_for_proof",
    "use_backend",
    "use_limits",
    "verify",
]

_pickles.register()
