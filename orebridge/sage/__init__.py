"""ore_algebra's univariate interface inside Sage, computed by orebridge.

The algebras are Sage parents and the operators Sage elements. Each method converts its arguments,
calls the neutral layer, and converts the result into the caller's rings.
"""

try:
    import sage.structure.element as _element  # noqa: F401
except ImportError:
    raise ImportError(
        "orebridge.sage works only inside Sage: use `import orebridge` in plain Python."
    ) from None

from orebridge.sage.acceleration import accelerate
from orebridge.sage.algebras import DifferentialOperators, OreAlgebra
from orebridge.sage.conversion import from_sage, to_sage
from orebridge.sage.guessers import guess, guess_deq, guess_qrec, guess_raw, guess_rec

__all__ = [
    "DifferentialOperators",
    "OreAlgebra",
    "accelerate",
    "from_sage",
    "guess",
    "guess_deq",
    "guess_qrec",
    "guess_raw",
    "guess_rec",
    "to_sage",
]
