"""Further terms from a guessed relation."""

from __future__ import annotations

from collections.abc import Sequence

from orebridge.algebra.algebraic import differential_equation
from orebridge.algebra.conversions import to_S
from orebridge.algebra.element import OrePolynomial
from orebridge.guessing.checking import moved
from orebridge.guessing.options import Relation
from orebridge.guessing.roots import continue_root
from orebridge.kernels.unrolling import unroll
from orebridge.rings.protocol import Element
from orebridge.values.scalars import to_element, to_public
from orebridge.values.terms import q_recurrence_terms


def continue_terms(
    relation: Relation, terms: Sequence[Element], offset: int, count: int
) -> list[Element]:
    """The terms extended to `count` of them, or as far as the relation determines them.

    Where the leading coefficient of the least recurrence vanishes, one of its sources steps in.
    """
    result = list(terms)
    while (before := len(result)) < count:
        result = _unrolled(relation.core, result, count, offset)
        for L in relation.sources:
            if len(result) == before:
                result = _unrolled(L, result, before + 1, offset)
        if len(result) == before:
            break
    return result[:count]


def recurrence_of(L: OrePolynomial) -> OrePolynomial:
    """The operator in Sn for the terms, from one in Sn, Fn, Dx, Tx or C."""
    return to_S(differential_equation(L) if L._ring.kind == "C" else L)


def _unrolled(L: OrePolynomial, terms: list[Element], count: int, offset: int) -> list[Element]:
    ring, K = L._ring, L._ring.K
    if ring.kind == "Q":
        q, values = ring.R.leading_coefficient(ring.sigma_x), [to_public(K, a) for a in terms]
        values = q_recurrence_terms(K, L._numerators, q, values, count, offset)
        return [to_element(K, a) for a in values]
    if ring.kind == "C":
        return continue_root(ring.R, moved(L, -offset)._numerators, terms, count)
    M = recurrence_of(L)
    padding = 0 if ring.kind in ("S", "F") else M.order()  # a series has zeros before its start
    if padding + len(terms) < M.order():
        return terms
    padded = [K.zero] * padding + terms
    return unroll(K, M._numerators, padded, count + padding, offset - padding)[padding:]
