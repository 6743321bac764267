"""Integer roots by Newton's iteration modulo powers of a prime (Loos, 1983).

SymPy finds roots by factoring, which takes minutes where an irreducible factor has a high degree.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from orebridge.rings.primes import is_prime
from orebridge_sympy.integer_lists import evaluate
from orebridge_sympy.modular_lists import evaluate_modulo


def squarefree_integer_roots(a: Sequence[int]) -> list[int]:
    """The integer roots, in increasing order, of a polynomial without repeated factors."""
    derivative = [i * c for i, c in enumerate(a)][1:]
    for p in filter(is_prime, count(2 * len(a))):
        image = [c % p for c in a]
        roots = [r for r in range(p) if not evaluate_modulo(image, r, p)]
        if all(evaluate_modulo(derivative, r, p) for r in roots):
            break
    modulus, bound = p, abs(next(filter(None, a)))  # a root is 0, or divides this
    while modulus <= 2 * bound:
        modulus *= modulus
        roots = [
            (
                r
                - evaluate_modulo(a, r, modulus)
                * pow(evaluate_modulo(derivative, r, modulus), -1, modulus)
            )
            % modulus
            for r in roots
        ]
    signed = (r - modulus if 2 * r > modulus else r for r in roots)
    return sorted(r for r in signed if abs(r) <= bound and not evaluate(a, r))
