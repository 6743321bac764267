"""Which elements of a field are powers of q, decided by comparing heights."""

from __future__ import annotations

from math import log

from orebridge.errors import Unsupported
from orebridge.rings.field import Field
from orebridge.rings.protocol import Element
from orebridge.text.integers import Rational


def q_logarithm(K: Field, q: Element, a: Element) -> int | None:
    """The integer k with q^k = a, or None. Raises `Unsupported` if q is a root of unity."""
    base, value = K.as_rational(q), K.as_rational(a)
    if K.characteristic or base is None or abs(base) == 1:
        raise Unsupported("q must be a rational number other than 1 and -1")
    if not value:
        return None
    size = round(_height(value) / _height(base))
    return next((k for k in (size, -size) if K.power(q, k) == a), None)


def _height(value: Rational) -> float:
    return log(max(abs(value.numerator), value.denominator))
