"""The search for the relation of least order that the terms satisfy.

Systems of growing size are solved modulo one prime. An operator that the terms confirm is lifted
and checked exactly against all of them. If none is found, the search drops first terms that may be
exceptional, and then tries lattice reduction.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice, takewhile

from orebridge.algebra.conversions import change_generator
from orebridge.algebra.element import OrePolynomial
from orebridge.algebra.ring import CUSTOM, OreRing
from orebridge.errors import InputError, NoRelation, Unsupported
from orebridge.guessing.checking import failures, moved, with_exceptions
from orebridge.guessing.evidence import is_confirmed
from orebridge.guessing.images import Finding, examine, reduced
from orebridge.guessing.lattice import lattice_candidates
from orebridge.guessing.modular import exact_operator, views
from orebridge.guessing.options import Options, Relation
from orebridge.guessing.prediction import continue_terms
from orebridge.guessing.shapes import BUDGET, Shape, plan_search
from orebridge.guessing.systems import System, is_recurrence
from orebridge.kernels.lifting import LiftFailed
from orebridge.rings.protocol import Element

_NOUNS = {"D": "differential equation", "C": "algebraic equation", "Q": "q-recurrence"}
_PRIMES_TO_TRY = 3
_CHEAP = 10**6  # the cost of a system that is not worth saving
_MOST_EXTENDED = 600  # terms, to look for a right factor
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
        plain = ring.sibling("S" if ring.kind == "F" else "D")
        found = find_relation(plain, terms, offset, options)
        operator, core = (_in_ring(L, ring) for L in (found.operator, found.core))
        return found._replace(operator=operator, core=core, sources=())
    padding = offset if not is_recurrence(ring) and 0 < offset <= _MOST_PADDING else 0
    search = _Search(ring, [ring.K.zero] * padding + list(terms), options)
    relation = search.run() if any(terms) else None
    if relation is None:
        raise _no_relation(ring, terms, search.excluded)
    offset -= padding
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


class _Search:
    """One search on terms indexed from 0."""

    def __init__(self, ring: OreRing, terms: list[Element], options: Options) -> None:
        self.ring, self.terms, self.options = ring, terms, options
        self.excluded: list[tuple[int, int]] = []

    def run(self) -> Relation | None:
        return next((r for r in self._relations() if self.options.allows(r.operator)), None)

    def _relations(self) -> Iterator[Relation]:
        for skip in self._skips():
            effort = self.options.effort / (16 if skip else 1)
            options = self.options._replace(effort=effort)
            shapes = [*plan_search(len(self.terms) - skip, is_recurrence(self.ring), options)]
            for relation, is_least in self._by_linear_algebra(shapes, skip):
                yield self._lowered(relation, is_least)
        for core, fitted in lattice_candidates(self.ring, self.terms, self.options):
            if found := self._checked(reduced(core), fitted, "lattice reduction", weigh=False):
                yield self._lowered(found, False)

    def _skips(self) -> list[int]:
        """How many first terms to leave out. A series can only do without its first zeros."""
        count = len(self.terms)
        zeros = next(n for n, a in enumerate(self.terms) if a)
        skips = [0, zeros]
        if is_recurrence(self.ring) and self.options.path is None:
            skips += [zeros + extra for extra in (1, 3, (count - zeros) // 4) if 4 * extra <= count]
        return sorted({skip for skip in skips if skip < count})

    def _by_linear_algebra(self, shapes: list[Shape], skip: int) -> Iterator[tuple[Relation, bool]]:
        """The relations that these systems show, and whether each is known to be the least."""
        p = self.ring.K.characteristic
        if p:  # the p-th derivative of anything is 0, and n^p is n
            shapes = [
                s for s in shapes if s.rows <= p or not (s.transposed or self.ring.kind == "D")
            ]

        def confirms(fitted: int, end: int) -> bool:
            return self._confirms(skip + fitted, skip + end)

        for view in islice(views(self.ring, self.terms[skip:]), _PRIMES_TO_TRY):
            seen: list[OrePolynomial] = []
            try:
                for shape in shapes:
                    system = System(*view, shape)
                    finding = examine(system, confirms, self.options)
                    if not skip:
                        self.excluded.append(system.excluded())
                    if finding and finding.core not in seen:
                        seen.append(finding.core)
                        if relation := self._lifted(finding, skip):
                            yield relation, finding.is_saturated
            except LiftFailed:
                continue  # the prime of the search was unlucky
            return

    def _confirms(self, fitted: int, end: int) -> bool:
        return is_confirmed(self.ring.K, self.terms, fitted, end, self.options.margin)

    def _lifted(self, finding: Finding, skip: int) -> Relation | None:
        terms = self.terms[skip:]
        sample = terms[: max(finding.fitted, 0) + finding.core.order() + 2]
        core = exact_operator(self.ring, terms, finding, partial(_mostly_holds, sample))
        if core is None:
            return None
        return self._checked(moved(core, skip), skip + finding.fitted, "linear algebra")

    def _checked(
        self, core: OrePolynomial, fitted: int, method: str, weigh: bool = True
    ) -> Relation | None:
        """The relation for all the terms, unless its exceptions leave too little to confirm it."""
        count = len(self.terms)
        wrong: list[int] = []
        late = 0
        for n in failures(core, self.terms):
            late += 2 * n >= count
            if not is_recurrence(self.ring) or late > count - 1 - n:
                return None
            wrong.append(n)
        if wrong and wrong[-1] >= fitted:
            fitted, weigh = wrong[-1] + 1, True
        if weigh and not self._confirms(fitted, count):
            return None
        exceptions = [n - core.order() for n in wrong]
        operator = with_exceptions(core, exceptions, by_order=False)
        if not self.options.allows_degree(operator):
            operator = with_exceptions(core, exceptions, by_order=True)
        return Relation(operator, core, tuple(exceptions), fitted, method)

    def _lowered(self, relation: Relation, is_least: bool) -> Relation:
        """A right factor of the relation that the terms, continued if need be, satisfy as well."""
        core, R = relation.core, self.ring.R
        order, degree = core.order(), core.degree()
        if order == 1 or self.options.degree == 0 or self.options.path is not None:
            return relation
        if self.ring.kind == "S" and degree == 0:
            characteristic = R.from_coefficients([R.coefficient(p, 0) for p in core._numerators])
            if R.degree(R.gcd(characteristic, R.derivative(characteristic))) == 0:
                return relation
        skip = relation.exceptions[-1] + 1 if relation.exceptions else 0
        length = (order + 1) * (2 * degree + 5) + 8
        if Shape(order, length).cost > (_CHEAP if is_least else BUDGET * self.options.effort / 4):
            return relation
        terms = self.terms[: skip + length]
        if self.ring.kind == "S" and length <= _MOST_EXTENDED:
            terms = continue_terms(relation, terms, 0, skip + length)
        sizes = [*takewhile(lambda size: size < order, (4 << k for k in range(order))), order]
        options = self.options._replace(margin=None if len(terms) < skip + length else 8)
        further = _Search(self.ring, terms, options)
        shapes = [Shape(size, len(terms) - skip) for size in sizes]
        for found, _ in further._by_linear_algebra(shapes, skip):
            if lower := self._checked(found.core, relation.fitted, relation.method, weigh=False):
                return self._lowered(lower._replace(sources=(core, *relation.sources)), True)
        return relation


def _mostly_holds(terms: Sequence[Element], L: OrePolynomial) -> bool:
    """Whether the last term fits, or the one before. A wrongly lifted operator fits none."""
    if not is_recurrence(L._ring):
        return next(failures(L, terms), len(terms)) >= len(terms) // 2
    first = max(len(terms) - L.order() - 2, 0)
    return len([*failures(moved(L, -first), terms[first:])]) < 2


def _no_relation(
    ring: OreRing, terms: Sequence[Element], points: list[tuple[int, int]]
) -> NoRelation:
    noun = _NOUNS.get(ring.kind, "recurrence")
    if not any(terms):
        return NoRelation(f"no {noun} found: all the terms are zero, so every one fits")
    front: list[tuple[int, int]] = []
    for order, degree in sorted(points, reverse=True):
        if order >= 1 and degree > (front[0][1] if front else -1):
            front.insert(0, (order, degree))
    if not front:
        return NoRelation(f"no {noun} found: the terms are too few to confirm or exclude any")
    steps = min(len(front), _MOST_SHOWN) - 1
    shown = [front[i * (len(front) - 1) // max(steps, 1)] for i in range(steps + 1)]
    return NoRelation(
        f"no {noun} found: the {len(terms)} terms exclude (order, degree) up to "
        + ", ".join(map(str, shown)),
        tuple(front),
    )
