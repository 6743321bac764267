"""The SymPy backend."""

from __future__ import annotations

import sympy
from sympy.external.gmpy import GROUND_TYPES

from orebridge.rings import GF, QQ, Backend, Field, MultivariateRing, RationalField
from orebridge_sympy.multivariate import SympyMultivariate
from orebridge_sympy.prime_fields import PrimeField
from orebridge_sympy.rationals import Rationals

__all__ = ["SympyBackend"]


class SympyBackend(Backend):
    """Arithmetic on the elements of SymPy's polynomial domains."""

    name = "sympy"

    def make_rationals(self) -> RationalField:
        return Rationals(QQ, self)

    def make_prime_field(self, descriptor: GF) -> Field:
        return PrimeField(descriptor, self)

    def make_multivariate(self, count: int, characteristic: int) -> MultivariateRing:
        return SympyMultivariate(count, characteristic)

    def describe(self) -> dict[str, str]:
        return {"library": f"sympy {sympy.__version__}", "arithmetic": GROUND_TYPES}
