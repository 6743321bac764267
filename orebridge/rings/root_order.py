"""The order of the roots of a polynomial, which gives `RootOf(p, z, index)` its meaning.

Real roots come first, rising. With rational coefficients the others are in the order of SymPy's
`CRootOf`: conjugate pairs, the lower root first, by the corners of the rectangles that isolate them
in a bisection. That is close to, but not always, the order of their real parts.
"""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cmp_to_key
from math import gcd, lcm

from orebridge.rings.complexes import Complex, tiny
from orebridge.text.integers import Rational

_TRIAL_BOUND = 1 << 14


def by_position(roots: Sequence[Complex], digits: int) -> list[Complex]:
    """Real roots first, then by real and imaginary parts, which tie if `digits` digits agree."""

    def compare(z: Complex, w: Complex) -> int:
        gap = z - w
        tied = abs(gap.real) <= max(z.size(), w.size()) * tiny(digits)
        return bool(z.imag) - bool(w.imag) or (1 if (gap.imag if tied else gap.real) > 0 else -1)

    return sorted(roots, key=cmp_to_key(compare))


def by_bisection(
    roots: Sequence[Complex], coefficients: Sequence[Rational], digits: int
) -> list[Complex]:
    """The roots of an irreducible rational polynomial in SymPy's order."""
    ordered = sorted((z for z in roots if not z.imag), key=lambda z: z.real)
    bound = _bound(coefficients)
    # Corners are exact, in units of the bound. A root on a dividing line goes east or south.
    boxes = [([z for z in roots if z.imag > 0], Fraction(-1), Fraction(0), 0)]
    isolated = []
    while boxes:
        inside, left, bottom, depth = boxes.pop()
        if len(inside) <= 1:
            isolated += [(left, bottom, z) for z in inside]
            continue
        middle = (bottom if depth % 2 else left) + Fraction(1, 2 ** ((depth + 1) // 2))
        line = bound * middle.numerator / middle.denominator
        if depth % 2:
            beyond = [z for z in inside if z.imag > line + z.size() * tiny(digits)]
            boxes.append((beyond, left, middle, depth + 1))
        else:
            beyond = [z for z in inside if z.real >= line - z.size() * tiny(digits)]
            boxes.append((beyond, middle, bottom, depth + 1))
        boxes.append(([z for z in inside if z not in beyond], left, bottom, depth + 1))
    for _, _, z in sorted(isolated, key=lambda box: box[:2]):
        ordered += [Complex(z.real, -z.imag), z]
    return ordered


def _bound(coefficients: Sequence[Rational]) -> Decimal:
    """Half the width of SymPy's first rectangle."""
    denominator = lcm(*(c.denominator for c in coefficients))
    integers = [abs(int(c * denominator)) for c in reversed(coefficients)]
    common = gcd(*integers)
    integers = [c // common for c in integers]
    scale = _root_scale(integers)
    largest = max(c // scale**i for i, c in enumerate(integers))
    return Decimal(2 * scale * largest) / integers[0]


def _root_scale(integers: list[int]) -> int:
    """The integer that SymPy divides the roots by. The coefficients start at the leading one."""
    if integers[0] >= integers[-1]:
        return 1
    terms = [(i, c) for i, c in enumerate(integers) if i and c]
    if len(terms) == 1:
        degree, c = terms[0]
        root = round(Decimal(c) ** (Decimal(1) / degree))
        return root if root**degree == c else 1
    scale, rest = 1, gcd(*(c for _, c in terms))
    for p in range(2, min(rest + 1, _TRIAL_BOUND)):
        while rest % p == 0:
            rest //= p
            if all(c % (scale * p) ** i == 0 for i, c in terms):
                scale *= p
    return scale * rest if all(c % (scale * rest) ** i == 0 for i, c in terms) else scale
