"""Generalized series as text and LaTeX, in ore_algebra's layout.

Sage prints the sums, in stand-in variables whose powers are then written as those of x and log(x).
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing

_ROOT, _LOGARITHM = "uniformizer", "logarithm"


class Parts(NamedTuple):
    """The fields of an `Expansion` as Sage objects. Polynomials and series are in u."""

    ramification: Any
    superexponential: Any
    growth: Any
    exponential: Any
    exponent: Any
    tails: Sequence[Any]


class _Text:
    times, opening, closing, euler = "*", "(", ")", "e"
    stand_in = rf"\b{_ROOT}\b(?:\^(\d+))?"

    def show(self, value: Any) -> str:
        return repr(value)

    def call(self, name: str, argument: str) -> str:
        return f"{name}({argument})"

    def raised(self, base: str, exponent: str) -> str:
        if exponent == "1":
            return base
        return f"{base}^{exponent}" if exponent.isdigit() else f"{base}^({exponent})"

    def to_the_variable(self, base: str, x: str) -> str:
        return f"{base}^{x}"


class _Latex(_Text):
    times, opening, closing, euler = r"\cdot ", r"\Bigl(", r"\Bigr)", r"\mathrm{e}"
    stand_in = rf"\\mathit\{{{_ROOT}\}}(?:\^\{{(\d+)\}})?"

    def show(self, value: Any) -> str:
        return str(latex(value))

    def call(self, name: str, argument: str) -> str:
        return rf"\{name}\left({argument}\right)"

    def raised(self, base: str, exponent: str) -> str:
        return base if exponent == "1" else f"{base}^{{{exponent}}}"

    def to_the_variable(self, base: str, x: str) -> str:
        return self.raised(base, x)


def written(parts: Parts, variable: Any, direction: int, as_latex: bool) -> str:
    """A series in the Sage `variable`, whose tails are in its powers of the sign `direction`."""
    style = _Latex() if as_latex else _Text()
    x, field, e = style.show(variable), parts.exponential.base_ring(), parts.ramification

    def in_powers(value: Any, sign: int) -> str:
        def power(match: re.Match[str]) -> str:
            k = sign * int(match[1] or 1)
            return style.raised(x, str(k) if e == 1 else f"{k}/{e}")

        return re.sub(style.stand_in, power, style.show(value))

    factors = []
    if s := parts.superexponential:
        multiple = {1: "", -1: "-"}.get(s, style.show(s) + style.times) + x
        raised = style.to_the_variable if s == 1 else style.raised
        factors.append(raised(f"({x}/{style.euler})", multiple))
    if parts.growth != 1:
        base = style.show(parts.growth)
        factors.append(style.to_the_variable(base if base.isdigit() else f"({base})", x))
    if parts.exponential:
        argument = in_powers(PolynomialRing(field, _ROOT)(parts.exponential.list()), -direction)
        factors.append(style.call("exp", argument))
    if parts.exponent:
        exponent = ZZ(parts.exponent) if parts.exponent in ZZ else parts.exponent
        factors.append(style.raised(x, style.show(exponent)))
    series = PowerSeriesRing(field, _ROOT)
    logarithms = PolynomialRing(series, _LOGARITHM)
    tail = logarithms([series(f.list(), f.prec()) for f in parts.tails])
    text = in_powers(tail if tail.degree() else tail[0], direction)
    text = text.replace(style.show(logarithms.gen()), style.call("log", x))
    if factors and text in ("1", "-1"):
        return text[:-1] + style.times.join(factors)
    if factors and (" + " in text or " - " in text or text.startswith("-")):
        text = style.opening + text + style.closing
    return style.times.join([*factors, text])
