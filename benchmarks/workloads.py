"""The benchmark inputs, as plain data that any system can read.

An operator is a list of coefficient lists: op[i][j] multiplies x^j * D^i, or n^j * S^i. Each
workload takes a seed and a size, whose default is the size of the main table.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from math import comb
from typing import NamedTuple

PRIME = 8388593  # the largest prime below 2^23
Coefficients = list[list[int]]


class Workload(NamedTuple):
    """`task` names the call, and `kind` the generator: S, D or C."""

    task: str
    kind: str
    operators: Sequence[Coefficients] = ()
    terms: Sequence[int] = ()
    count: int = 0
    modulus: int = 0
    places: Sequence[int] = ()


def random_operator(order: int, degree: int, bits: int, seed: int) -> Coefficients:
    rng = random.Random(f"{order}/{degree}/{bits}/{seed}")
    return [
        [rng.choice((-1, 1)) * rng.randrange(1, 2**bits) for _ in range(degree + 1)]
        for _ in range(order + 1)
    ]


def random_operators(count: int, size: int, bits: int, seed: int) -> list[Coefficients]:
    return [random_operator(size, size, bits, count * seed + i) for i in range(count)]


def linear_product(lead: int, factors: Sequence[tuple[int, int]]) -> list[int]:
    """lead * product(p + q*x for p, q in factors)."""
    result = [lead]
    for p, q in factors:
        result = [p * a + q * b for a, b in zip([*result, 0], [0, *result], strict=True)]
    return result


def value_mod(coefficients: Sequence[int], point: int, modulus: int) -> int:
    value = 0
    for c in reversed(coefficients):
        value = (value * point + c) % modulus
    return value


def unroll_mod(operator: Coefficients, count: int, seed: int) -> list[int]:
    rng = random.Random(seed)
    terms = [rng.randrange(PRIME) for _ in operator[1:]]
    for n in range(count - len(terms)):
        *lower, leading = (value_mod(p, n, PRIME) for p in operator)
        rest = sum(v * t for v, t in zip(lower, terms[n:], strict=True))
        terms.append(-rest * pow(leading, -1, PRIME) % PRIME)
    return terms


def binomial_power_sums(
    exponent: int, count: int, integer: Callable[[int], int] = int
) -> list[int]:
    """The sums of binomial(n, k)^exponent. `integer` may be a faster type of integer."""
    sums, powers = [], [integer(k) ** exponent for k in range(count + 1)]
    for n in range(count):
        half, term = integer(0), integer(1)
        for k in range((n + 1) // 2):
            half, term = half + term, term * powers[n - k] // powers[k + 1]
        sums.append(int(2 * half + (0 if n % 2 else term)))
    return sums


def trees(steps: Sequence[int], count: int) -> list[int]:
    """Coefficients of the series y = x * sum(y^s for s in steps), by Lagrange inversion."""
    power, terms = [1], [0]
    for n in range(1, count):
        grown = [0] * min(len(power) + max(steps), count)
        for s in steps:
            for i, c in enumerate(power[: len(grown) - s]):
                grown[i + s] += c
        power = grown
        terms.append(power[n - 1] // n)
    return terms


def guess_small(seed: int, size: int = 40) -> Workload:
    terms = [
        sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)) for n in range(size + seed)
    ]
    return Workload("guess", "S", terms=terms)


def guess_powers(seed: int, size: int = 15) -> Workload:
    count = 1000 * size // 15
    terms = [(2 * n + 1 + 2 * seed) ** size * (1 + 2**n + 3**n) ** 2 for n in range(count)]
    return Workload("guess", "S", terms=terms)


def guess_franel(seed: int) -> Workload:
    return Workload("guess", "S", terms=binomial_power_sums(14, 800 + seed))


def guess_ode(seed: int) -> Workload:
    return Workload("guess", "D", terms=binomial_power_sums(8, 700 + seed))


def guess_modular(seed: int, size: int = 50) -> Workload:
    terms = unroll_mod(random_operator(12, size, 30, seed), 20 * size, seed)
    return Workload("guess", "S", terms=terms, modulus=PRIME)


def guess_algebraic(seed: int) -> Workload:
    terms = [t * (n + 1 + seed) for n, t in enumerate(trees((0, 1, 2, 5, 9), 400))]
    return Workload("guess", "C", terms=terms)


def multiply(seed: int, size: int = 80) -> Workload:
    return Workload("multiply", "D", random_operators(2, size, 30, seed))


def lclm(seed: int, size: int = 12) -> Workload:
    return Workload("lclm", "D", random_operators(2, size, 16, seed))


def gcrd(seed: int, size: int = 10) -> Workload:
    """gcrd(A*C, B*C). The two products are not timed."""
    return Workload("gcrd", "S", random_operators(3, size, 16, seed))


def symmetric_product(seed: int, size: int = 4) -> Workload:
    return Workload("symmetric_product", "S", random_operators(2, size, 8, seed))


def polynomial_ode(seed: int, size: int = 600) -> Workload:
    """Legendre's equation."""
    n = size + seed
    return Workload("polynomial_solutions", "D", [[[n * (n + 1)], [0, -2], [1, 0, -1]]])


def polynomial_recurrence(seed: int, size: int = 400) -> Workload:
    return Workload("polynomial_solutions", "S", [[[-(size + seed), -1], [0, 1]]])


def rational(seed: int, size: int = 150) -> Workload:
    """Of the lclm, which is not timed."""
    odd = 2 * (40 * size // 150) + 1
    operators = [[[0, -1], [size + seed, 1]], [[-1, -2], [odd, 2]], [[-1, -1], [1]]]
    return Workload("rational_solutions", "S", operators)


def hypergeometric(seed: int, size: int = 5) -> Workload:
    """Of an lclm with many candidate local types, which is not timed."""
    rng = random.Random(seed)

    def quadratic(lead: int) -> list[int]:
        slopes = (rng.choice((2, 3, 5, 7)) for _ in range(2))
        return linear_product(lead, [(rng.randrange(1, 4 * q), q) for q in slopes])

    operators = [[quadratic(-rng.randrange(1, 6)), quadratic(1)] for _ in range(size)]
    return Workload("hypergeometric_solutions", "S", operators)


MOTZKIN = [[-3, -3], [-5, -2], [4, 1]]


def terms(seed: int, size: int = 20_000) -> Workload:
    return Workload("terms", "S", [MOTZKIN], terms=[1, 1], count=size + seed)


def nth_term(seed: int, size: int = 1_000_000) -> Workload:
    return Workload("nth_term", "S", [MOTZKIN], terms=[1, 1], count=size + seed)


def series(seed: int, size: int = 1500) -> Workload:
    operator = [[-1, 0, 1], [1], [0], [-1, 0, 1]]
    return Workload("power_series_solutions", "D", [operator], count=size + seed)


def integral_basis(seed: int, size: int = 4) -> Workload:
    trailing = linear_product(1, [(2, 1), (1 - size, 1), (1 - size, 1)])
    leading = linear_product(1, [(1, 1), (-1, 1), (-size, 1)])
    operator = [trailing, [1 + seed, 1], [2, 0, 1], leading]
    # The places that ore_algebra treats by default. Ours would be others, as many.
    return Workload("global_integral_basis", "S", [operator], places=range(size, 2 * size + 6))


WORKLOADS: dict[str, Callable[..., Workload]] = {
    make.__name__.replace("_", "-"): make
    for make in (
        guess_small, guess_powers, guess_franel, guess_ode, guess_modular, guess_algebraic,
        multiply, lclm, gcrd, symmetric_product,
        polynomial_ode, polynomial_recurrence, rational, hypergeometric,
        terms, nth_term, series, integral_basis,
    )
}  # fmt: skip
