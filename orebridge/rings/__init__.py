"""The ring protocol, field descriptors, generic defaults and backend lookup.

These names are public, for the authors of backends.
"""

from orebridge.rings.backend import Backend, available_backends, get_backend, register_backend
from orebridge.rings.descriptors import GF, QQ, FieldDescriptor
from orebridge.rings.field import Field, RationalField
from orebridge.rings.matrices import Matrices
from orebridge.rings.multivariate import MultivariateRing
from orebridge.rings.polynomials import PolynomialRing

__all__ = [
    "GF",
    "QQ",
    "Backend",
    "Field",
    "FieldDescriptor",
    "Matrices",
    "MultivariateRing",
    "PolynomialRing",
    "RationalField",
    "available_backends",
    "get_backend",
    "register_backend",
]
