"""Python's integers and fractions to Sage's and back. Digits are copied, never printed."""

from __future__ import annotations

from typing import Any

from sage.rings.integer import Integer
from sage.rings.rational import Rational as SageRational

from orebridge.text.integers import Rational, coprime_rational


def to_rational(a: Any) -> Rational:
    """A Sage integer or rational as an `int` or a `Fraction`."""
    if type(a) is Integer:
        return int(a)
    return coprime_rational(int(a.numerator()), int(a.denominator()))


def from_rational(value: Rational) -> Any:
    """An `int` as a Sage integer, and a `Fraction` as a Sage rational."""
    if isinstance(value, int):
        return Integer(value)
    return SageRational((Integer(value.numerator), Integer(value.denominator)))
