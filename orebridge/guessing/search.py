"""The search for the relation of least order that the terms satisfy.

Systems of growing size are solved modulo one prime. An operator that the terms confirm is lifted
and checked exactly against all of them. If none is found, the search drops first terms that may be
exceptional, and then tries lattice reduction and the equations of the generating functions.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from orebridge.algebra.conversions import change_generator, renamed
from orebridge.algebra.element import OrePolynomial
from orebridge.algebra.ring import CUSTOM, OreRing
from orebridge.errors import InputError, NoRelation, Unsupported
from orebridge.guessing.attempt import Attempt
from orebridge.guessing.checking import moved
from orebridge.guessing.differences import polynomial_candidates
from orebridge.guessing.evidence import CONVINCING_BITS, integrality, is_confirmed, is_integral
from orebridge.guessing.exponential import exponential_terms, times_factorial
from orebridge.guessing.images import reduced
from orebridge.guessing.lattice import lattice_candidates
from orebridge.guessing.options import Options, Relation
from orebridge.guessing.prediction import recurrence_of
from orebridge.guessing.shapes import plan_search
from orebridge.guessing.systems import is_recurrence
from orebridge.rings.protocol import Element

_NOUNS = {"D": "differential equation", "C": "algebraic equation", "Q": "q-recurrence"}
_SAFE_SURPLUS = 4  # below it, a better confirmed relation is looked for first
_MOST_TRANSFORMED = 120  # terms: with more, a generating function shows little else
_TINY = 10  # terms, so few that one confirming term is all there can be
_SHORT = 48
_MOST_PADDING = 32  # zeros put before a series that starts later
_MOST_SHOWN = 8


def find_relation(
    ring: OreRing, terms: Sequence[Element], offset: int = 0, options: Options | None = None
) -> Relation:
    """The relation for terms whose first index is `offset`. Raises `NoRelation` if none shows."""
    options = options or Options()
    if ring.kind == CUSTOM:
        raise Unsupported(f"guessing needs a standard generator, not {ring.generator}")
    if not terms:
        raise InputError("there are no terms")
    if ring.kind in ("F", "T"):
        # The same equation has another degree in Dx than in Tx.
        plain = ring.sibling("S" if ring.kind == "F" else "D")
        found = _find(
            plain, terms, offset, options._replace(degree=None) if ring.kind == "T" else options
        )
        operator, core = (_in_ring(L, ring) for L in (found.operator, found.core))
        found = found._replace(operator=operator, core=core)
    else:
        found = _find(ring, terms, offset, options)
    if not options.allows(found.operator):
        size = f"order {found.operator.order()} and degree {found.operator.degree()}"
        raise NoRelation(f"no equation found: the one of least order has {size}, past the bounds")
    return found


def _find(ring: OreRing, terms: Sequence[Element], offset: int, options: Options) -> Relation:
    padding = offset if not is_recurrence(ring) and 0 < offset <= _MOST_PADDING else 0
    attempt = Attempt(ring, [ring.K.zero] * padding + list(terms), options)
    offset -= padding
    relation = _best(attempt, _relations(attempt, offset)) if any(terms) else None
    if relation is None:
        raise _no_relation(attempt, len(terms), offset)
    return Relation(
        moved(relation.operator, offset)._cleared(),
        moved(relation.core, offset)._cleared(),
        tuple(n + offset for n in relation.exceptions),
        max(relation.fitted - padding, 0),
        relation.method,
        tuple(moved(L, offset) for L in relation.sources),
    )


def _in_ring(L: OrePolynomial, ring: OreRing) -> OrePolynomial:
    converted = ring.from_polynomials(change_generator(L, ring.kind)._numerators)
    return converted.normalize() if ring.kind == "T" else converted._cleared()


def _best(attempt: Attempt, relations: Iterator[tuple[Relation, bool]]) -> Relation | None:
    """The first relation that is safe, or else the best confirmed one, at its least order.

    The Hankel determinants of combinatorial sequences are often small or zero. So a recurrence can
    predict a large term or two by chance, and must not hide a better one.
    """
    terms, options = attempt.terms, attempt.options
    doubtful: list[Relation] = []
    for relation, is_least in relations:
        is_safe = len(terms) - relation.fitted >= _SAFE_SURPLUS or options.margin is not None
        if not is_safe and attempt.ring.kind == "S" and is_integral(attempt.ring.K, terms):
            bits = integrality(relation.core, terms)
            is_safe = bits is not None and bits >= CONVINCING_BITS
            if bits is None or (not is_safe and relation.fitted == len(terms) - 1 > _TINY):
                continue
        if not is_safe:
            doubtful.append(relation)
        elif options.allows((least := attempt.lowered(relation, is_least)).operator):
            return least
    lowered = (attempt.lowered(r, False) for r in sorted(doubtful, key=lambda r: r.fitted))
    return next((r for r in lowered if options.allows(r.operator)), None)


def _relations(attempt: Attempt, offset: int) -> Iterator[tuple[Relation, bool]]:
    """All that the methods find, the cheapest first, and whether each is known to be the least."""
    ring, terms, options = attempt.ring, attempt.terms, attempt.options
    goes_on = options.thorough and options.path is None
    yield from _by_linear_algebra(attempt, with_exceptions=goes_on)
    if ring.kind != "S" or not goes_on:
        return
    for candidates, method in (
        (polynomial_candidates(ring, terms, options), "finite differences"),
        (_from_generating_functions(attempt, offset), "linear algebra"),
        (lattice_candidates(ring, terms, options), "lattice reduction"),
    ):
        for core, fitted in candidates:
            if relation := attempt.checked(reduced(core), fitted, method, weigh=False):
                yield relation, False


def _by_linear_algebra(attempt: Attempt, with_exceptions: bool) -> Iterator[tuple[Relation, bool]]:
    """From all the terms, then without the first. A series can only do without its first zeros."""
    count, of_recurrence = len(attempt.terms), is_recurrence(attempt.ring)
    zeros = next(n for n, a in enumerate(attempt.terms) if a)
    skips = {0, zeros}
    if of_recurrence and with_exceptions:
        skips |= {zeros + k for k in (1, 3, (count - zeros) // 4) if 4 * k <= count - zeros}
    for skip in sorted(skips):
        options = attempt.options if skip == 0 else _brief(attempt.options, count)
        yield from attempt.by_linear_algebra(
            [*plan_search(count - skip, of_recurrence, options)], skip
        )


def _brief(options: Options, count: int) -> Options:
    """The options for a second try, which is worth a whole search only on short data."""
    thorough = options.thorough and count <= _SHORT
    return options._replace(effort=options.effort / 32, thorough=thorough)


def _from_generating_functions(
    attempt: Attempt, offset: int
) -> Iterator[tuple[OrePolynomial, int]]:
    """Recurrences by way of equations with fewer unknowns, and the terms that they took."""
    ring, terms = attempt.ring, attempt.terms
    if len(terms) > _MOST_TRANSFORMED or attempt.options.degree == 0 or ring.K.characteristic:
        return
    start = offset if 0 <= offset <= _MOST_PADDING else 0
    options = _brief(Options(margin=attempt.options.margin), len(terms))
    exponential = exponential_terms(ring.K, terms, start) or []
    for values, kind in ((terms, "C"), (terms, "D"), (exponential, "S"), (exponential, "D")):
        other = ring if kind == "S" else ring.sibling(kind)
        inner = Attempt(other, [ring.K.zero] * start + values, options)
        for found, _ in _by_linear_algebra(inner, with_exceptions=False):
            fitted = found.fitted - start
            if fitted < len(terms) - 1 and is_confirmed(
                ring.K, terms, fitted, len(terms), options.margin
            ):
                L = renamed(recurrence_of(found.core), ring)
                yield moved(L if values is terms else times_factorial(L), -start), fitted


def _no_relation(attempt: Attempt, count: int, offset: int) -> NoRelation:
    noun = _NOUNS.get(attempt.ring.kind, "recurrence")
    if not any(attempt.terms):
        return NoRelation(f"no {noun} found: all the terms are zero, so every one fits")
    front: list[tuple[int, int]] = []
    for order, degree in sorted(attempt.excluded, reverse=True):
        if order >= 1 and degree > (front[0][1] if front else -1):
            front.insert(0, (order, degree))
    if not front:
        return NoRelation(f"no {noun} found: the terms are too few to confirm or exclude any")
    steps = min(len(front), _MOST_SHOWN) - 1
    shown = [front[i * (len(front) - 1) // max(steps, 1)] for i in range(steps + 1)]
    message = f"no {noun} found: the {count} terms exclude (order, degree) up to "
    message += ", ".join(map(str, shown))
    if attempt.near_misses:
        place, order = max(attempt.near_misses, key=lambda miss: (miss[0], -miss[1]))
        message += f"; one of order {order} holds until the term of index {place + offset}"
    return NoRelation(message, tuple(front))
