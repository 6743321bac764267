"""Polynomials in several variables, on SymPy's sparse `PolyElement`s."""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd

import sympy
from sympy.polys.polyerrors import HeuristicGCDFailed
from sympy.polys.rings import PolyRing

from orebridge.errors import Unsupported
from orebridge.rings.multivariate import MultivariateRing, Term
from orebridge.rings.protocol import Poly
from orebridge.rings.quotients import content
from orebridge_sympy.sparse import absent_from_gcd, sparse_quotient


class SympyMultivariate(MultivariateRing):
    """Dictionaries from exponents to coefficients."""

    def __init__(self, count: int, characteristic: int) -> None:
        super().__init__(count, characteristic)
        self._domain = sympy.GF(characteristic, symmetric=False) if characteristic else sympy.ZZ
        self._ring = PolyRing([f"_x{i}" for i in range(count)], self._domain)
        self._new = self._ring.zero.new

    def from_terms(self, terms: Iterable[Term]) -> Poly:
        return self._new({powers: self._domain(c) for powers, c in terms})

    def terms(self, p: Poly) -> list[Term]:
        return [(powers, int(p[powers])) for powers in sorted(p, reverse=True)]

    def gcd(self, p: Poly, q: Poly) -> Poly:
        p, q = sorted((p, q), key=len)
        if len(p) > 1 and not self.characteristic:
            if self.quotient(q, p) is not None:
                return p
            absent = absent_from_gcd(p, q)
            if all(absent):
                return self.constant(gcd(*map(int, p.values()), *map(int, q.values())))
            if absent[0] and max(self.degree(p), self.degree(q)) > 0:
                return content(self, sorted(self.coefficients(p) + self.coefficients(q), key=len))
        try:
            return p.gcd(q)
        except HeuristicGCDFailed:
            return self._ring.dmp_gcd(p, q)

    def quotient(self, p: Poly, q: Poly) -> Poly | None:
        if p and not self.characteristic:
            terms = sparse_quotient(p, q)
            return None if terms is None else self._new(terms)
        quotient, remainder = p.div(q)
        return None if remainder else quotient

    def factor(self, p: Poly) -> list[tuple[Poly, int]]:
        if self.characteristic:
            raise Unsupported("SymPy cannot factor with parameters modulo p: use the flint backend")
        return list(p.factor_list()[1])

    def length(self, p: Poly) -> int:
        return len(p)

    def leading_integer(self, p: Poly) -> int:
        return int(p[max(p)])

    def degree(self, p: Poly) -> int:
        return max(p)[0] if p else -1

    def split(self, p: Poly, length: int) -> tuple[Poly, Poly]:
        high = {(e[0] - length, *e[1:]): c for e, c in p.items() if e[0] >= length}
        return self._new(high), self._new({e: c for e, c in p.items() if e[0] < length})

    def coefficients(self, p: Poly) -> list[Poly]:
        parts: list[dict[tuple[int, ...], object]] = [{} for _ in range(self.degree(p) + 1)]
        for powers, c in p.items():
            parts[powers[0]][(0, *powers[1:])] = c
        return list(map(self._new, parts))

    def from_coefficients(self, coefficients: list[Poly]) -> Poly:
        return self._new({(i, *e[1:]): c for i, p in enumerate(coefficients) for e, c in p.items()})
