"""Public names of proofs and asymptotics."""

from orebridge.holonomic.asymptotics.results import Asymptotics, Estimate
from orebridge.holonomic.proofs.bounds import certified_guess, terms_for_proof
from orebridge.holonomic.proofs.results import (
    AlgebraicEquation,
    BoundsCertificate,
    FactorCertificate,
    RootCertificate,
)

__all__ = [
    "AlgebraicEquation",
    "Asymptotics",
    "BoundsCertificate",
    "Estimate",
    "FactorCertificate",
    "RootCertificate",
    "certified_guess",
    "terms_for_proof",
]
