"""The public operator's power series, polynomial and rational solutions."""

from __future__ import annotations

import builtins
import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from orebridge.algebra.element import OrePolynomial
from orebridge.api.base import OperatorBase
from orebridge.errors import DivisionByZero, InputError, brief
from orebridge.rings.fractions import Ratio
from orebridge.rings.protocol import Poly
from orebridge.solvers.compact import CompactPolynomial, compact_solutions
from orebridge.solvers.degrees import solution_degrees
from orebridge.solvers.denominators import operator_spread
from orebridge.solvers.finite_support import finite_support_solutions
from orebridge.solvers.indicial import indicial_polynomial
from orebridge.solvers.linear_equation import Solution, cleared, homogenized
from orebridge.solvers.polynomial import polynomial_solutions
from orebridge.solvers.rational import rational_solutions
from orebridge.solvers.series import power_series_solutions
from orebridge.values.functions import Polynomial, public_function, public_polynomial, to_ratio
from orebridge.values.printable import Printable
from orebridge.values.scalars import to_element, to_public
from orebridge.values.terms import field_with, whole_number

Basis = builtins.list[tuple[Any, ...]]


class RationalSolutionMethods(OperatorBase):
    """Methods for power series, polynomial and rational solutions.

    `rhs` is a list of functions b, or one function. A solution is then a tuple (y, c[0], c[1], ...)
    with L(y) = c[0]*b[0] + c[1]*b[1] + ..., and those with all c zero come first.
    """

    __slots__ = ()

    def polynomial_solutions(self, rhs: object = (), degree: int | None = None) -> Basis:
        """A basis of the polynomial solutions of at most this degree, as tuples (y, c[0], ...)."""
        L, rights = self._with_functions(_listed(rhs))
        basis = polynomial_solutions(L, rights, _optional_degree(degree))
        return _tuples(L, basis, lambda y: public_polynomial(L._ring.K, y, L._ring.variable))

    def polynomial_solution_degrees(
        self, rhs: object = (), error_probability: float = 1e-9
    ) -> builtins.list[int]:
        """The degrees that polynomial solutions have, sorted, without expanding any.

        Far degrees are tested modulo random primes, and the list is then wrong with at most the
        given probability. An empty list is certain. With the probability 0 all is computed exactly.
        """
        L = homogenized(*cleared(*self._with_functions(_listed(rhs))))
        return solution_degrees(L, _probability(error_probability))

    def compact_polynomial_solutions(
        self, rhs: object = (), error_probability: float = 1e-9
    ) -> builtins.list[CompactPolynomial]:
        """One solution for each of the `polynomial_solution_degrees`, none of them expanded."""
        self._require("SFDT", "compact_polynomial_solutions")
        L, rights = cleared(*self._with_functions(_listed(rhs)))
        return compact_solutions(L, rights, _probability(error_probability))

    def rational_solutions(
        self, rhs: object = (), denominator: object = None, degree: int | None = None
    ) -> Basis:
        """A basis of the rational solutions, as tuples (y, c[0], ...).

        `denominator` keeps those whose denominator divides it, and `degree` bounds the numerators
        over it.
        """
        L, (*rights, given) = self._with_functions(
            [*_listed(rhs), 1 if denominator is None else denominator]
        )
        if not given:
            raise DivisionByZero("the denominator is zero")
        bound = None if denominator is None else _polynomial(given, "the denominator")
        basis = rational_solutions(L, rights, bound, _optional_degree(degree))
        return _tuples(L, basis, lambda y: public_function(y, L._ring.variable))

    def power_series_solutions(
        self, n: int = 5, point: object = 0, rhs: object = ()
    ) -> builtins.list[Any]:
        """A basis of the power series solutions at the point, each with `n` terms or more.

        It is a list of series by falling valuation, and with `rhs` a list of tuples (y, c[0], ...).
        """
        L, (*rights, place) = self._with_functions([*_listed(rhs), point])
        R = L._ring.R
        if R.degree(place.numerator) > 0 or not place.is_polynomial():
            raise InputError("the point must be a constant")
        count = whole_number(n, "the number of terms", 0)
        basis = power_series_solutions(L, count, R.coefficient(place.numerator, 0), rights)
        return _tuples(L, basis, lambda y: y) if rights else [y for y, _ in basis]

    def finite_support_solutions(self, rhs: Iterable[Iterable[object]] = ()) -> Basis:
        """A basis of the sequences on n >= 0 that solve the recurrence and end in zeros.

        In the tuples (y, c[0], ...), y lists the terms up to the last that is not zero. Each
        right-hand side is such a list too.
        """
        self._require("SFQ", "finite_support_solutions")
        rows = _listed(rhs)
        if not all(isinstance(row, (builtins.list, tuple)) for row in rows):
            raise InputError("`rhs` must be a list of lists of terms")
        K = field_with(self._ring.K, [a for row in rows for a in row], self._ring.variable)
        L = self._over(K)
        basis = finite_support_solutions(L, [[to_element(K, a) for a in row] for row in rows])
        return _tuples(L, basis, lambda y: [to_public(K, a) for a in y])

    def indicial_polynomial(self, p: object, var: str = "alpha") -> Polynomial:
        """The indicial polynomial at an irreducible polynomial p, at a constant p, or at "1/x".

        Its roots include the valuation at p of every solution, or the degree at "1/x". For Qx the
        root that stands for the exponent k is (q^k - 1)/(q - 1).
        """
        L, (place,) = self._with_functions([p])
        R = L._ring.R
        if not isinstance(var, str) or not var.isidentifier() or var in R.field.descriptor.names:
            raise InputError(f"{brief(var)} cannot name the variable: give another as `var`")
        at: Poly = None
        if place != Ratio(R, R.one, R.gen):
            at = _polynomial(place, f"a place other than 1/{L._ring.variable}")
            at = at if R.degree(at) > 0 else R.gen - at
        return public_polynomial(R.field, indicial_polynomial(L, at), var)

    def spread(self, p: object = 0) -> builtins.list[int | float]:
        """The integers i for which sigma^i(L[0]) and sigma^-r(L[r]) have a common factor, sorted.

        r is the order. `p` puts gcd(L[0], p) for L[0]. The list is [math.inf] if that is zero.
        """
        self._require("SFQDT", "the spread")
        L, (factor,) = self._with_functions([p])
        found = operator_spread(L, _polynomial(factor, "p"))
        return [math.inf] if found is None else [*found]

    def dispersion(self, p: object = 0) -> int | float:
        """The largest member of the `spread` that is not negative, or -1."""
        return max([-1, *self.spread(p)])

    def _with_functions(
        self, values: Sequence[object]
    ) -> tuple[OrePolynomial, builtins.list[Ratio]]:
        """The operator and a user's rational functions, over one field."""
        if not self:
            raise InputError("every function is a solution of the zero operator")
        ring = self._ring
        K = field_with(ring.K, values, ring.variable)
        return self._over(K), [to_ratio(K, ring.variable, value) for value in values]


def _listed(rhs: Any) -> list[Any]:
    if rhs is None:
        return []
    is_single = isinstance(rhs, (str, Printable)) or not isinstance(rhs, Iterable)
    return [rhs] if is_single else list(rhs)


def _probability(value: float) -> float:
    if not isinstance(value, (int, float, Fraction)) or not 0 <= value < 1:
        raise InputError(
            f"the error probability must be at least 0 and below 1, not {brief(value)}"
        )
    return value


def _optional_degree(degree: int | None) -> int | None:
    return None if degree is None else whole_number(degree, "the degree")


def _polynomial(f: Ratio, what: str) -> Poly:
    if not f.is_polynomial():
        raise InputError(f"{what} must be a polynomial")
    return f.numerator


def _tuples(L: OrePolynomial, basis: Iterable[Solution], convert: Callable[[Any], Any]) -> Basis:
    return [(convert(y), *(to_public(L._ring.K, c) for c in constants)) for y, constants in basis]
