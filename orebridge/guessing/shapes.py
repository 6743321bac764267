"""Which linear systems to solve, and in which order.

A system with m rows covers all orders below m at once, at every degree that its terms determine.
The terms are taken in stages that grow threefold, so a small relation costs little in long data.
At last it walks the whole curve (order + 1) * (degree + 1) = terms, as far as the budget lasts.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import isqrt
from typing import NamedTuple

from orebridge.guessing.options import Options
from orebridge.limits import check_limit

BUDGET = 12 * 10**8  # operations in the field, spent before a search gives up

_CALL = 500  # the overhead of a row operation, in operations in the field
_FIRST_STAGE = 24
_LONG = 1200  # terms
_WALK = 16  # how many systems on the curve the budget should pay for
_MOST_STRIDED = 200  # terms: with more, the other systems reach the same orders
_SPARE = 40  # terms to confirm a relation whose size is prescribed


class Shape(NamedTuple):
    """A system on the first `length` terms, with a row for each power of the generator.

    A `transposed` one has a row for each power of the variable, and covers all orders at once.
    With a `stride` k, the rows are the powers of Sn^k, as suits k interlaced sequences.
    """

    rows: int
    length: int
    transposed: bool = False
    stride: int = 1

    @property
    def cost(self) -> int:
        return (self.rows + 3) * self.length * (self.length + _CALL)


def shape_for(order: int, degree: int, available: int, spare: int = _SPARE) -> Shape:
    """The system that decides one order and degree."""
    return Shape(order + 1, min((order + 1) * (degree + 2) + spare, available))


def plan_search(count: int, is_recurrence: bool, options: Options) -> Iterator[Shape]:
    """The systems to solve for this many terms, the likeliest and cheapest first."""
    spare = max(_SPARE, options.margin or 0)
    if options.path is not None:
        check_limit("order", max(order for order, _ in options.path), "an order in the path")
        yield from (shape_for(*point, count, spare) for point in options.path)
        return
    decisive = None
    if options.order is not None and options.degree is not None:
        decisive = shape_for(options.order, options.degree, count, spare)
    budget, seen = BUDGET * options.effort, set()
    for proposed in _proposals(count, is_recurrence, options, budget):
        if decisive and decisive.rows < decisive.length <= proposed.length:
            seen.add(decisive)
            yield decisive
            decisive = None
        shape = _within_bounds(proposed, options, spare)
        if shape and shape not in seen and shape.cost <= budget:
            seen.add(shape)
            budget -= shape.cost
            yield shape


def _proposals(count: int, is_recurrence: bool, options: Options, budget: float) -> Iterator[Shape]:
    stages = _stages(count)
    for length in stages:
        if options.thorough and length // 3 <= _LONG < length:
            yield from _whole_curve(_LONG // 4, is_recurrence)  # before the budget runs out
        if is_recurrence and length == stages[0]:
            yield Shape(1, length, True)
        if options.order is not None:
            yield Shape(options.order + 1, length)
        # Degrees tend to exceed orders, and a few rows more than the order cost little.
        rows = max((isqrt(length) + 1) // 2, 2)
        yield Shape(
            rows if 2 * Shape(rows, length).cost < budget else max(3 * rows // 5, 2), length
        )
        if is_recurrence:
            yield Shape(1, length, True)
    for length in stages:
        if length > _LONG:  # the walk along the curve will not reach this length
            yield Shape(isqrt(length) // 3, length)
        yield Shape(max(isqrt(length), 2), length)
        yield Shape(max(isqrt(length) // 5, 2), length)
    if options.thorough:
        length = count
        while length > _FIRST_STAGE and _WALK * Shape(isqrt(length), length).cost > budget:
            length = length * 9 // 10
        yield from _whole_curve(length, is_recurrence)


def _stages(count: int) -> list[int]:
    return [count] if count < 3 * _FIRST_STAGE else [*_stages(count // 3), count]


def _whole_curve(length: int, is_recurrence: bool) -> Iterator[Shape]:
    """Systems for every order and degree that so many terms determine, coarsely spaced first."""
    side = isqrt(length)
    sizes = sorted(range(2, side + 3), key=lambda size: (-(size & -size), size))
    for size in sizes:
        yield Shape(size, length)
        if is_recurrence:
            yield Shape(size, length, True)
        else:
            yield from (Shape((length - spare) // size, length) for spare in (8, 4, 1))
    if is_recurrence and length <= _MOST_STRIDED:
        for stride in range(2, length // 2):
            most = min(side if stride <= 4 else 3, (length - 3) // stride + 1)
            yield from (
                Shape(rows, length, False, stride) for rows in range(min(most, 3), most + 1)
            )


def _within_bounds(shape: Shape, options: Options, spare: int) -> Shape | None:
    """The part of a system that the options leave."""
    rows, length, transposed, stride = shape
    order, degree = options.order, options.degree
    if stride > 1:
        return shape if rows >= 2 and (order is None or stride * (rows - 1) <= order) else None
    if transposed:
        if rows <= options.min_degree or (degree is not None and rows > degree + 1):
            return None
        if order is not None:
            length = min(length, 3 * (rows + 1) * (order + 1) + spare)
        return Shape(rows, length, True)
    rows = max(rows, options.min_order + 1)
    # Orders somewhat past the bound are tried too: their gcrd may lie within it.
    if order is not None and rows > (order + 1 if degree is not None else 3 * (order + 1)):
        return None
    if degree is not None:
        length = min(length, 3 * rows * (degree + 1) + spare)
    return Shape(rows, length) if rows >= 2 and rows * (options.min_degree + 1) < length else None
