"""The public operator's singularities and generalized series."""

from __future__ import annotations

import builtins
from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING, Any

from orebridge.algebra.conversions import change_generator
from orebridge.algebra.element import OrePolynomial
from orebridge.api.base import OperatorBase, public
from orebridge.errors import InputError
from orebridge.integral.valuation import Place
from orebridge.rings.algebraic import adjoin_root, embeddings
from orebridge.rings.field import Field
from orebridge.rings.fractions import Ratio
from orebridge.rings.subfields import minimal_polynomial
from orebridge.rings.towers import parameter_names
from orebridge.solvers.associates import associate_solution
from orebridge.solvers.local.deformed import require_reversible, singular_classes
from orebridge.solvers.local.deformed_solution import DeformedSolution, singular_span
from orebridge.solvers.local.differential import exponents_at, is_regular_at
from orebridge.solvers.local.places import Point, expand_at, require_characteristic_zero
from orebridge.solvers.local.polygon import Search, edges
from orebridge.solvers.local.selection import dominant, is_real
from orebridge.solvers.local.series import GeneralizedSeries, local_form
from orebridge.solvers.local.singularities import local_types
from orebridge.solvers.local.solutions import generalized_series
from orebridge.text.expression import Symbol
from orebridge.text.integers import Rational, simplest
from orebridge.values.functions import Polynomial, RationalFunction, public_polynomial, to_ratio
from orebridge.values.printable import as_expression, as_number
from orebridge.values.scalars import to_public
from orebridge.values.terms import field_with, whole_number

if TYPE_CHECKING:
    from orebridge.api.operators import Operator


def is_infinity(point: object) -> bool:
    """Whether a user's point is `math.inf`, SymPy's `oo`, or "oo", "inf" or "infinity"."""
    if isinstance(point, str):
        return point.strip().lower() in ("oo", "inf", "infinity")
    return point == inf if isinstance(point, float) else as_expression(point) == Symbol("oo")


def _read_polynomial(L: OrePolynomial, place: object) -> tuple[Field, Place]:
    """A user's place as a monic irreducible polynomial, over a field that has its constants."""
    variable = L._ring.variable
    if is_infinity(place):
        return L._ring.K, None
    K = field_with(L._ring.K, [place], variable)
    R, f = K.polynomials, to_ratio(K, variable, place)
    if f.is_polynomial() and R.degree(f.numerator) <= 0:
        return K, R.gen - f.numerator
    if R.degree(f.numerator) == 0 and f.denominator == R.gen:
        return K, None
    if not f.is_polynomial() or [count for _, count in R.factor(f.numerator)] != [1]:
        raise InputError(f"{place} is neither a point nor irreducible over {K.descriptor}")
    return K, R.monic(f.numerator)


def read_point(L: OrePolynomial, point: object) -> tuple[OrePolynomial, Point]:
    """The operator over a field that has the point, and the point.

    A polynomial stands for a root of it, and 1/x for infinity.
    """
    K, place = _read_polynomial(L, point)
    if place is None:
        return L, None
    F, root = adjoin_root(K, place)
    return L._over(F), root


def read_place(L: OrePolynomial, place: object) -> Place:
    """The minimal polynomial of a user's point over the field of the operator."""
    K, polynomial = _read_polynomial(L, place)
    if polynomial is None or K is L._ring.K:
        return polynomial
    if parameter_names(K.descriptor) != parameter_names(L._ring.K.descriptor):
        raise InputError(f"the place {place} has a parameter that the operator does not have")
    return minimal_polynomial(*adjoin_root(K, polynomial), L._ring.K)


class LocalMethods(OperatorBase):
    """Methods for singularities and generalized series."""

    __slots__ = ()

    def generalized_series_solutions(
        self,
        n: int = 5,
        *flags: Any,
        base_extend: bool = True,
        ramification: bool = True,
        exp: bool | Rational = True,
        point: object = None,
        dominant_only: bool = False,
        real_only: bool = False,
        infolevel: int = 0,
    ) -> builtins.list[GeneralizedSeries]:
        """A basis of the solutions as series, each to at least n powers of the local parameter.

        The point is 0 by default, and always infinity for a recurrence. An algebraic equation gives
        its Puiseux expansions. The flags leave out the solutions that need new algebraic numbers,
        ramification, or an exponential part (one of degree `exp` or more, if that is a number).
        By position they are ore_algebra's: `base_extend`, `ramification` and `exp`, but for a
        recurrence `dominant_only`, `real_only` and `infolevel`, which changes nothing.
        """
        self._require("DTSFC", "a generalized series solution")
        L = local_form(self)
        is_recurrence = L._ring.kind == "S"
        if len(flags) > 3:
            raise InputError("at most three flags can be given by position")
        given = dict(enumerate(flags))
        if is_recurrence:
            dominant_only, real_only = given.get(0, dominant_only), given.get(1, real_only)
        else:
            base_extend, ramification = given.get(0, base_extend), given.get(1, ramification)
            exp = given.get(2, exp)
        L, centre = read_point(L, (inf if is_recurrence else 0) if point is None else point)
        if is_recurrence and centre is not None:
            raise InputError("a recurrence has series at infinity only: see deformed_solutions")
        if dominant_only and not is_recurrence:
            raise InputError("dominant_only is for recurrences")
        if (slope := as_number(exp)) is None or slope < 0:
            raise InputError(f"exp must be True, False or a positive fraction, not {exp!r}")
        search = Search(base_extend, ramification, None if exp is True else Fraction(slope))
        series = generalized_series(L, centre, whole_number(n, "the number of terms", 1), search)
        if dominant_only:
            series = dominant(series)
        return [
            GeneralizedSeries(y, L._ring.variable) for y in series if not real_only or is_real(y)
        ]

    def deformed_solutions(
        self, point: object = 0, *, normalize_at: object = None, precision: int = 3
    ) -> builtins.list[DeformedSolution]:
        """A basis of the solutions on point + ZZ of the recurrence with n + q in place of n.

        Their values are the identity matrix at r indices left of all singularities, or from the
        index `normalize_at` on, which then also gives the class.
        """
        self._require("SF", "a deformed solution")
        L, start = read_point(
            local_form(self).normalize(), point if normalize_at is None else normalize_at
        )
        require_reversible(L)
        if start is None:
            raise InputError("deformed solutions start at a finite index")
        if normalize_at is None and (span := singular_span(L, start)):
            start = start + L._ring.K.from_int(span[0])
        precision, one = whole_number(precision, "the precision", 1), L._ring.monomial(0)
        return [DeformedSolution(L, start, j, precision, one) for j in range(L.order())]

    def newton_polygon(self, p: object) -> builtins.list[tuple[Rational, Polynomial]]:
        """The slopes at a root of p, or at infinity for 1/x, each with the polynomial of its edge.

        The polygon is the lower hull of the points (i, valuation of the coefficient of order i).
        """
        if not self:
            raise InputError("the zero operator has no Newton polygon")
        L, point = read_point(self, p)
        K, R = L._ring.K, L._ring.R
        unit = expand_at(R, L._denominator, point).inverse(1)
        polygon = edges([expand_at(R, c, point) * unit for c in L._numerators])
        return [(simplest(s), public_polynomial(K, q, L._ring.variable)) for s, q in polygon]

    def is_fuchsian(self) -> bool:
        """Whether every singularity is regular, infinity included."""
        self._require("DT", "being Fuchsian")
        L = local_form(self).normalize()
        places = (place for place, _ in L._ring.R.factor(L._numerators[-1]))
        return all(is_regular_at(L, place) for place in (None, *places))

    def finite_singularities(self) -> builtins.list[tuple[Polynomial, builtins.list[Any]]]:
        """Pairs of an irreducible polynomial and the behaviours of the solutions at its roots.

        For a recurrence there is one pair for each shift class, and a behaviour is [valuation
        growth, bound on the dimension, denominator bound]. For a differential operator it is
        [exponent, multiplicity], for the solutions without an exponential part at one root.
        """
        self._require("DTSF", "a finite singularity")
        L = local_form(self).normalize()
        R, found = L._ring.R, []
        require_characteristic_zero(L._ring.K, "finite singularities")

        def polynomial(p: Any) -> Any:
            return self._function(Ratio(R, p))

        if L._ring.kind == "S":
            L = L._new(L._numerators[next(i for i, p in enumerate(L._numerators) if p) :])
            for singular in singular_classes(L):
                place, growths, bound = local_types(L, singular)
                found.append(
                    (polynomial(place), [[v, L.order(), polynomial(bound)] for v in growths])
                )
            return found
        for place, _ in R.factor(L._numerators[-1]):
            F, root = adjoin_root(L._ring.K, place)
            exponents = [
                [to_public(embedding.field, embedding(z)), count]
                for prefactor, z, count in exponents_at(L._over(F), root, Search(slope=Fraction(0)))
                for embedding in embeddings(prefactor.field, F)
            ]
            found.append((polynomial(place), exponents))
        return found

    def associate_solutions(
        self, D: object, p: object
    ) -> builtins.list[tuple[Operator, RationalFunction]]:
        """A pair (M, m) with D*M = p + m*self, in a list that is empty if there is none.

        D is Dx or Sn - 1, so that M(y) is an integral or a sum of p*y, for every solution y.
        """
        self._require("DSF", "an associate solution")
        L, factor = self._aligned(p)
        if factor.order() > 0:
            raise InputError(f"p must be a rational function, not the operator {factor}")
        ring = L._ring
        expected = ring.monomial(1) - ring.monomial(0) if ring.kind == "S" else ring.monomial(1)
        if L._aligned(D)[1] != expected:
            raise InputError(f"D must be {expected}")
        found = associate_solution(local_form(L), factor._coefficient(0))
        if found is None:
            return []
        return [(public(change_generator(found[0], ring.kind)), self._function(found[1]))]
