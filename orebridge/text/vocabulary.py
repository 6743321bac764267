"""The functions that orebridge knows, and what other systems call them."""

from __future__ import annotations

from typing import NamedTuple

from orebridge.text.expression import ONE, Add, Div, Expression, Pow, Symbol, add, negate


class Function(NamedTuple):
    """How many arguments a function takes, and its name in each system. SymPy's is our own."""

    arguments: tuple[int, ...]
    sage: str
    maple: str
    mathematica: str


FUNCTIONS = {
    "sqrt": Function((1,), "sqrt", "sqrt", "Sqrt"),
    "exp": Function((1,), "exp", "exp", "Exp"),
    "log": Function((1,), "log", "ln", "Log"),
    "sin": Function((1,), "sin", "sin", "Sin"),
    "cos": Function((1,), "cos", "cos", "Cos"),
    "tan": Function((1,), "tan", "tan", "Tan"),
    "asin": Function((1,), "arcsin", "arcsin", "ArcSin"),
    "acos": Function((1,), "arccos", "arccos", "ArcCos"),
    "atan": Function((1,), "arctan", "arctan", "ArcTan"),
    "sinh": Function((1,), "sinh", "sinh", "Sinh"),
    "cosh": Function((1,), "cosh", "cosh", "Cosh"),
    "tanh": Function((1,), "tanh", "tanh", "Tanh"),
    "asinh": Function((1,), "arcsinh", "arcsinh", "ArcSinh"),
    "acosh": Function((1,), "arccosh", "arccosh", "ArcCosh"),
    "atanh": Function((1,), "arctanh", "arctanh", "ArcTanh"),
    "erf": Function((1,), "erf", "erf", "Erf"),
    "erfi": Function((1,), "erfi", "erfi", "Erfi"),
    "gamma": Function((1,), "gamma", "GAMMA", "Gamma"),
    "factorial": Function((1,), "factorial", "factorial", "Factorial"),
    "factorial2": Function((1,), "", "doublefactorial", "Factorial2"),
    "fibonacci": Function((1,), "", "combinat[fibonacci]", "Fibonacci"),
    "lucas": Function((1,), "", "", "LucasL"),
    "floor": Function((1,), "floor", "floor", "Floor"),
    "ceiling": Function((1,), "ceil", "ceil", "Ceiling"),
    "binomial": Function((2,), "binomial", "binomial", "Binomial"),
    "rf": Function((2,), "rising_factorial", "pochhammer", "Pochhammer"),
    "ff": Function((2,), "falling_factorial", "", "FactorialPower"),
    "harmonic": Function((1, 2), "harmonic_number", "harmonic", "HarmonicNumber"),
    "polygamma": Function((2,), "psi", "Psi", "PolyGamma"),
    "besselj": Function((2,), "bessel_J", "BesselJ", "BesselJ"),
    "besseli": Function((2,), "bessel_I", "BesselI", "BesselI"),
    "hyper": Function((3,), "hypergeometric", "hypergeom", "HypergeometricPFQ"),
    "Mod": Function((2,), "", "", "Mod"),
}

# Notations with a variable as their second argument, and how many arguments each takes.
BINDERS = {
    "diff": (3,),
    "Subs": (3,),
    "Sum": (4,),
    "Product": (4,),
    "Integral": (2, 4),
    "RootOf": (3,),
    "RootSum": (3,),
}

# Other spellings that the parser accepts.
ALIASES = {
    spelling: name
    for name, function in FUNCTIONS.items()
    for spelling in (function.sage, function.maple, function.mathematica)
    if spelling.isidentifier() and spelling.lower() != "psi"  # more often the name of an unknown
} | {
    "Derivative": "diff",
    "sum": "Sum",
    "product": "Product",
    "RisingFactorial": "rf",
    "FallingFactorial": "ff",
}


def is_known_function(name: str) -> bool:
    """Whether a call of this name has a fixed meaning, and so is no unknown."""
    return name in FUNCTIONS or name in BINDERS or name in ("O", "list", "Piecewise")


def expansion_point(order_term: Expression) -> tuple[Expression, ...]:
    """The variable and the point of O(...), or nothing where the point is 0.

    Unless stated, the point of O((x - c)^n) is c, and that of O((1/x)^n) is infinity.
    """
    size, *stated = order_term.children
    if stated:
        return tuple(stated)
    base = size.children[0] if isinstance(size, Pow) else size
    if isinstance(base, Add) and isinstance(base.children[0], Symbol):
        return base.children[0], negate(add(*base.children[1:]))
    if isinstance(base, Div) and base.children[0] == ONE and isinstance(base.children[1], Symbol):
        return base.children[1], Symbol("oo")
    return ()
