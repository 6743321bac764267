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

from orebridge.sage.algebras import DifferentialOperators, OreAlgebra
from orebridge.sage.conversion import from_sage, to_sage

__all__ = ["DifferentialOperators", "OreAlgebra", "from_sage", "to_sage"]
