"""Frobenius's method, for an operator given as the sum of u^j * P[j](theta), with u^e = t.

theta acts on t^z * f(log t) as z + d/dlog. A polynomial f is held as its list of coefficients of
log^s/s!, on which that derivative is a shift. N terms cost O(N) operations for each row P[j].
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from operator import mul

from orebridge.rings.polynomials import PolynomialRing
from orebridge.rings.protocol import Element, Poly


class _Row:
    """P, with its divided derivatives as they are needed."""

    def __init__(self, R: PolynomialRing, p: Poly) -> None:
        self.ring = R
        self.derivatives = [p]

    def taylor_coefficient(self, point: Element, index: int) -> Element:
        R, K, known = self.ring, self.ring.field, self.derivatives
        while len(known) <= index:
            known.append(R.scale(R.derivative(known[-1]), K.inverse(K.from_int(len(known)))))
        return R.evaluate(known[index], point)

    def apply(self, point: Element, f: Sequence[Element]) -> list[Element]:
        """P(point + d/dlog) f."""
        taylor = [self.taylor_coefficient(point, i) for i in range(len(f))]
        return [sum(map(mul, taylor, f[s:]), self.ring.field.zero) for s in range(len(f))]

    def solve(self, point: Element, g: Sequence[Element]) -> list[Element]:
        """The f with P(point + d/dlog) f = g that has no term in the kernel."""
        K, multiplicity = self.ring.field, 0
        while not (pivot := self.taylor_coefficient(point, multiplicity)):
            multiplicity += 1
        taylor = [self.taylor_coefficient(point, multiplicity + i) for i in range(1, len(g))]
        unit, f = K.inverse(pivot), list[Element]()
        for c in reversed(g):
            f.insert(0, (c - sum(map(mul, taylor, f), K.zero)) * unit)
        return [K.zero] * multiplicity + f


def frobenius_series(
    R: PolynomialRing, rows: Sequence[Poly], e: int, exponent: Element, logs: int, length: int
) -> list[Poly]:
    """The solution t^exponent * (log(t)^logs/logs! + ...), as the series in u of each log^s/s!."""
    K, indicial = R.field, _Row(R, rows[0])
    others = [(j, _Row(R, p)) for j, p in enumerate(rows) if j and p]
    points = [exponent + K.from_rational(Fraction(k, e)) for k in range(length)]
    terms = [[K.zero] * logs + [K.one]]
    for k in range(1, length):
        images = [row.apply(points[k - j], terms[k - j]) for j, row in others if j <= k]
        right = [K.zero] * max(map(len, images), default=0)
        for image in images:
            for s, c in enumerate(image):
                right[s] = right[s] - c
        while right and not right[-1]:
            right.pop()
        terms.append(indicial.solve(points[k], right) if right else [])
    return [
        R.from_coefficients([f[s] if s < len(f) else K.zero for f in terms])
        for s in range(max(map(len, terms)))
    ]
