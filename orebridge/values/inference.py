"""The least field for the constants in a user's values."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction

from orebridge.rings.algebraic import compositum
from orebridge.rings.field import Field
from orebridge.rings.towers import with_parameters
from orebridge.text.expression import Expression, free_symbols, walk
from orebridge.text.printing import render
from orebridge.values.evaluation import Evaluator, may_be_algebraic
from orebridge.values.printable import as_expression


def _leaves(values: Iterable[object]) -> Iterator[object]:
    """The values that are not plainly rational, also from inside lists."""
    for value in values:
        if isinstance(value, (list, tuple)):
            yield from _leaves(value)
        elif type(value) is not int and type(value) is not Fraction:
            yield value


def least_field(K: Field, values: Iterable[object], variables: set[str]) -> Field:
    """An extension of K by the fields, parameters and algebraic numbers of these values."""
    fields: dict[Field, None] = {}
    trees, symbols = [], set[str]()
    for value in _leaves(values):
        own = getattr(value, "_field", None)
        if isinstance(own, Field) and not variables.intersection(own.descriptor.names):
            fields[own] = None
            variable = getattr(value, "variable", None)
            if variable is None or variable in variables:
                continue
            symbols |= free_symbols(as_expression(value)) & {variable}
        else:
            trees.append(as_expression(value))
            symbols |= free_symbols(trees[-1])
    if fields and K is K.backend.rationals:
        K = K.backend.field(next(iter(fields)).descriptor)
    for other in fields:
        K = compositum(K, other)
    parameters = sorted(symbols - variables - set(K.descriptor.names))
    K = K.backend.field(with_parameters(K.descriptor, parameters))
    return _with_algebraic_numbers(K, trees, variables)


def _with_algebraic_numbers(K: Field, trees: list[Expression], variables: set[str]) -> Field:
    nodes = {node for tree in trees for node in walk(tree) if may_be_algebraic(node)}

    def order(node: Expression) -> tuple[int, str]:
        """Inner radicals come first, and the order in the text does not matter."""
        return sum(map(may_be_algebraic, walk(node))), render(node)

    for node in sorted((node for node in nodes if not free_symbols(node) & variables), key=order):
        K = Evaluator(K).extended_by(node)
    return K
