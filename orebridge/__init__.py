"""Exact computation with linear recurrences and linear differential equations.

The names in `__all__` are public. So are those of `orebridge.rings` and `orebridge.sage`.
"""

from orebridge._public.algebra import *  # noqa: F403
from orebridge._public.closed import *  # noqa: F403
from orebridge._public.fields import *  # noqa: F403
from orebridge._public.guessing import *  # noqa: F403
from orebridge._public.local import *  # noqa: F403
from orebridge._public.proofs import *  # noqa: F403
from orebridge._public.rational import *  # noqa: F403
from orebridge._public.sequences import *  # noqa: F403
from orebridge._public.storage import *  # noqa: F403
from orebridge._public.summation import *  # noqa: F403
from orebridge._public.verification import *  # noqa: F403
from orebridge.api.operators import Operator, OreAlgebra, operator
from orebridge.errors import (
    CheckFailed,
    InputError,
    LimitExceeded,
    NoRelation,
    OreError,
    Unsupported,
)
from orebridge.limits import use_limits
from orebridge.rings.backend import available_backends, use_backend
from orebridge.rings.descriptors import GF, QQ
from orebridge.values.functions import Polynomial, RationalFunction
from orebridge.values.scalars import Scalar

__version__ = "0.1.0"

__all__ = [
    "GF",
    "QQ",
    "CheckFailed",
    "InputError",
    "LimitExceeded",
    "NoRelation",
    "Operator",
    "OreAlgebra",
    "OreError",
    "Polynomial",
    "RationalFunction",
    "Scalar",
    "Unsupported",
    "available_backends",
    "operator",
    "use_backend",
    "use_limits",
]
