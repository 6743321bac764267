"""The differential equations of Sage's special functions, by the names that Sage gives them."""

from __future__ import annotations

from typing import Any

# Power series at a singular point: the power of pi in front, and a formula for the rest.
AT_ZERO = {
    "sin_integral": (0, "Integral(sin(x)/x, x)"),
    "sinh_integral": (0, "Integral(sinh(x)/x, x)"),
    "dilog": (0, "Integral(-log(1 - x)/x, x)"),
    "elliptic_kc": (1, "hyper([1/2, 1/2], [1], x)/2"),
    "elliptic_ec": (1, "hyper([-1/2, 1/2], [1], x)/2"),
}


def equation_of(name: str, x: Any, k: Any = 0) -> list[Any] | None:
    """The coefficients at x, lowest order first. k is the order or the exponent of the function."""
    equations = {
        "exp": [-1, 1],
        "power": [-k, x],
        "log": [0, 1, x],
        "sin cos": [1, 0, 1],
        "sinh cosh": [-1, 0, 1],
        "arcsin arccos arccosh": [0, x, x**2 - 1],
        "arcsinh": [0, x, x**2 + 1],
        "arctan arccot": [0, 2 * x, x**2 + 1],
        "arctanh arccoth": [0, 2 * x, x**2 - 1],
        "arcsec arccsc arcsech": [0, 2 * x**2 - 1, x**3 - x],
        "arccsch": [0, 2 * x**2 + 1, x**3 + x],
        "erf erfc": [0, 2 * x, 1],
        "erfi": [0, -2 * x, 1],
        "airy_ai airy_bi": [-x, 0, 1],
        "airy_ai_prime airy_bi_prime": [-(x**2), -1, x],
        "bessel_J bessel_Y": [x**2 - k**2, x, x**2],
        "bessel_I bessel_K": [-(x**2) - k**2, x, x**2],
        "spherical_bessel_J spherical_bessel_Y": [x**2 - k * (k + 1), 2 * x, x**2],
        "Ei": [0, 1 - x, x],
        "exp_integral_e": [1 - k, x + 2 - k, x],
        "sin_integral cos_integral": [0, x, 2, x],
        "sinh_integral cosh_integral": [0, -x, 2, x],
        "dilog": [0, 1, 3 * x - 2, x**2 - x],
        "elliptic_kc": [1, 8 * x - 4, 4 * x**2 - 4 * x],
        "elliptic_ec": [-1, 4 * x - 4, 4 * x**2 - 4 * x],
    }
    found = (row for names, row in equations.items() if name in names.split())
    return next(([x.parent()(c) for c in row] for row in found), None)
