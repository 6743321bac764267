"""Linear algebra over K[x]: the entry points, which choose an algorithm.

Small systems, and those over small or composite fields, go to `elimination`. Large ones over QQ and
GF(p) go to `integer_systems` or `modular_systems`, and their result is checked at random points.
Whatever is unlucky there falls back on elimination.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, tee
from math import log2

from orebridge.kernels.checkpoint import current_checkpoint
from orebridge.kernels.elimination import Vector, primitive, relations
from orebridge.kernels.integer_systems import CramerPlan
from orebridge.kernels.modular_systems import solve_by_lifting, solve_in_prime_field
from orebridge.kernels.parallel import current_workers
from orebridge.kernels.polynomial_systems import (
    RankProfile,
    System,
    has_enough_points,
    is_solution,
)
from orebridge.rings.descriptors import GF, QQ
from orebridge.rings.field import Field
from orebridge.rings.polynomials import PolynomialRing
from orebridge.rings.protocol import Poly

Weighted = tuple[Vector, Poly]

SMALL_RANK = 5  # up to here, elimination meets nothing much larger than the result
_RANK_FOR_PRIME_FIELDS = 19  # below, the products of elimination are cheaper than the points
_WORTH_SHARING_SECONDS = 1


def first_dependency(R: PolynomialRing, vectors: Iterable[Vector]) -> list[Poly] | None:
    """The shortest c with sum(c[i] * vectors[i]) = 0, or None if the vectors are independent.

    c has no common factor and is scaled by `R.normalizer`. The vectors may go on without end.
    """
    return weighted_dependency(R, ((vector, R.one) for vector in vectors))


def weighted_dependency(
    R: PolynomialRing, pairs: Iterable[Weighted], small_result: bool = False
) -> list[Poly] | None:
    """`first_dependency` with each c[i] multiplied by its vector's weight, and then normalised.

    A weight is the vector's denominator, or zero where c[i] is not wanted. That of the dependent
    vector must not be zero. `small_result` says that the minors are likely to be far larger.
    """
    pairs = iter(pairs)
    if (first := next(pairs, None)) is None:
        return None
    if len(first[0]) <= SMALL_RANK or not is_prime_field(R.field):
        return _by_elimination(R, chain([first], pairs))
    profile, columns, weights = RankProfile(R.field), [], []
    for column, weight in _integral(R, chain([first], pairs)):
        columns.append(column)
        weights.append(weight)
        if not profile.add(column):
            break
    else:
        return None
    result = None
    if len(profile.rows) > SMALL_RANK and weights[-1]:
        system = System(R, columns, *_scaled(R, weights))
        result = _by_evaluation(system, profile.rows, small_result)
    return result or _by_elimination(R, chain(zip(columns, weights, strict=True), pairs))


def nullspace(R: PolynomialRing, rows: Sequence[Vector], width: int) -> list[list[Poly]]:
    """A basis over K(x) of the v with rows * v = 0, each like a result of `first_dependency`.

    Each vector's last non-zero entry is at a place where the others are zero, in increasing order.
    """
    places, basis = list(range(width)), []
    while relation := first_dependency(R, ([row[j] for row in rows] for j in places)):
        known = dict(zip(places, relation, strict=False))
        basis.append([known.get(j, R.zero) for j in range(width)])
        del places[len(relation) - 1]
    return basis


def is_prime_field(K: Field) -> bool:
    """Whether the field is QQ or GF(p), over which the fast methods work."""
    return K.descriptor == QQ or isinstance(K.descriptor, GF)


def _scaled(R: PolynomialRing, vector: Vector, *others: Vector) -> list[list[Poly]]:
    unit = R.normalizer(vector) if any(vector) else R.field.one
    return [[R.scale(p, unit) for p in part] for part in (vector, *others)]


def _integral(R: PolynomialRing, pairs: Iterable[Weighted]) -> Iterator[Weighted]:
    for vector, weight in pairs:
        column, (scaled,) = _scaled(R, vector, [weight])
        yield column, scaled


def _by_elimination(R: PolynomialRing, pairs: Iterable[Weighted]) -> list[Poly] | None:
    for_vectors, for_weights = tee(pairs)
    relation = next(relations(R, (vector for vector, _ in for_vectors)), None)
    if relation is None:
        return None
    return primitive(R, [c * w for c, (_, w) in zip(relation, for_weights, strict=False)])


def _by_evaluation(system: System, rows: Sequence[int], small_result: bool) -> list[Poly] | None:
    square = system.on_rows(sorted(rows))
    check: Callable[[list[Poly]], bool] = partial(is_solution, system)
    if system.R.field.characteristic:
        if not has_enough_points(system) or (
            len(rows) < _RANK_FOR_PRIME_FIELDS and not small_result
        ):
            return None
        result = solve_in_prime_field(square)
        return result if result and check(result) else None
    if not small_result and _integers_are_faster(plan := CramerPlan(square)):
        result = plan.solve(current_workers() if _is_long(plan) else None)
        if result and check(result):
            return result
    return solve_by_lifting(square, check)


def _integer_seconds(plan: CramerPlan) -> float:
    """An estimate, fitted like the next to measurements with FLINT."""
    system, points = plan.system, plan.degree_bound + 1
    size, outputs = len(system.columns) - 1, sum(map(bool, system.weights))
    words = (system.degree_bound() * log2(points) + plan.likely_height) / 64
    elimination = size**3 * (0.04 + 0.0002 * words**1.6)
    evaluation = size**2 * (0.4 + 0.015 * max(system.column_degrees()))
    return float(points * (elimination + evaluation + outputs * points * words * 0.0007) / 1e6)


def _modular_seconds(plan: CramerPlan) -> float:
    system, degree = plan.system, plan.likely_degree + 2
    size, outputs = len(system.columns) - 1, sum(map(bool, system.weights))
    entry_degree, primes = max(system.column_degrees()), 2 + (plan.likely_height + 2 * degree) / 52
    per_point = 15 + entry_degree * (0.6 + 0.0013 * size**2) + 0.0011 * size**3 + 3 * outputs
    return float(primes * (2 * degree * per_point + entry_degree * size**2) / 1e6)


def _is_long(plan: CramerPlan) -> bool:
    return _integer_seconds(plan) > _WORTH_SHARING_SECONDS


def _integers_are_faster(plan: CramerPlan) -> bool:
    if current_checkpoint() and _is_long(plan):  # only images modulo primes are kept
        return False
    return _integer_seconds(plan) < _modular_seconds(plan)
