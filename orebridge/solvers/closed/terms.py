"""Hypergeometric and hyperexponential terms as users see them."""

from __future__ import annotations

from typing import Any

from orebridge.algebra.action import apply_to_ratio
from orebridge.algebra.element import OrePolynomial
from orebridge.errors import InputError
from orebridge.rings.algebraic import embeddings
from orebridge.rings.field import Field
from orebridge.rings.fractions import Ratio
from orebridge.solvers.closed.factorials import geometric_factors, product_from
from orebridge.solvers.closed.forms import Derivatives, Differences, Term
from orebridge.solvers.closed.notation import Notation
from orebridge.solvers.closed.values import first_index, past_roots, term_values
from orebridge.solvers.closed.writing import Writer
from orebridge.solvers.first_order.families import (
    Family,
    canonical,
    canonical_shift,
    certificate_of,
    signed_factors,
    twist,
)
from orebridge.solvers.first_order.solutions import first_order_families
from orebridge.solvers.linear_equation import plain_form
from orebridge.text.expression import Expression
from orebridge.values.functions import RationalFunction, public_function
from orebridge.values.printable import Printable
from orebridge.values.scalars import PublicScalar, common_field, to_public
from orebridge.values.sizes import check_power_size

_FAR = 100  # gamma factors that are shifted by more than this are not moved to their kernel


class _FirstOrderTerm(Printable):
    """What the two kinds of terms share."""

    __slots__ = ("_term", "_variable")
    _kind: str

    def __init__(self, term: Term, variable: str) -> None:
        self._term = term
        self._variable = variable

    @property
    def _field(self) -> Field:
        return self._term.field

    def _certificate(self) -> RationalFunction:
        certificate = certificate_of(self._kind, self._term.kernel, self._term.factor)
        return public_function(certificate, self._variable)

    def _acted_on_by(self, L: OrePolynomial) -> Any:
        L = plain_form(L)
        if (L._ring.kind, L._ring.variable) != (self._kind, self._variable):
            raise InputError(f"an operator in {L._ring.generator} does not act on {self}")
        R = common_field(self._field, L._ring.K).polynomials
        factor, kernel, _ = self._term.mapped(lambda f: f.over(R))
        image = apply_to_ratio(twist(L, kernel), factor)
        return type(self)(Term(image, kernel), self._variable) if image else 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _FirstOrderTerm) and self._expression() == other._expression()

    def __hash__(self) -> int:
        return hash(self._expression())


class HypergeometricTerm(_FirstOrderTerm):
    """A sequence t for which t(n + 1)/t(n) is a rational function."""

    __slots__ = ()
    _kind = "S"

    def shift_quotient(self) -> RationalFunction:
        """t(n + 1)/t(n)."""
        return self._certificate()

    @property
    def start(self) -> int:
        """The first index, 0 or later, from which the formula has a value everywhere."""
        return first_index([self._term], self._origin())

    def _origin(self) -> int:
        """The index at which the products in the term are empty."""
        kernel = self._term.kernel
        return past_roots(kernel.ring, kernel.numerator * kernel.denominator, 0)

    def __call__(self, index: int) -> PublicScalar:
        """The exact value at an index from `start` on."""
        if not isinstance(index, int) or index < self.start:
            raise InputError(f"{self} has values at the integers from {self.start} on")
        (value,) = term_values(self._term, index, index + 1, self._origin())
        return to_public(self._field, value)

    def _expression(self) -> Expression:
        factor, kernel, _ = self._term
        R, notation = kernel.ring, Notation.plain(self._field, self._variable)
        if not _distance(kernel):
            return Writer(Differences(), R.field, notation, self.start).single(self._term)
        growth, origin = R.leading_coefficient(kernel.numerator), self._origin()
        products = [(product_from(notation, R, q, origin), e) for q, e in signed_factors(kernel)]
        check_power_size(R.field, [growth], origin)
        scaled = factor.scale(R.field.power(growth, -origin))
        return notation.product(scaled, geometric_factors(notation, R, growth) + products)


class HyperexponentialTerm(_FirstOrderTerm):
    """A function y for which y'/y is a rational function."""

    __slots__ = ()
    _kind = "D"

    def logarithmic_derivative(self) -> RationalFunction:
        """y'/y."""
        return self._certificate()

    def _expression(self) -> Expression:
        return _function_writer(self._field, self._variable).single(self._term)


def _function_writer(K: Field, variable: str) -> Writer:
    return Writer(Derivatives(K, K.zero), K, Notation.plain(K, variable))


def _distance(certificate: Ratio) -> int:
    """The longest shift between a factor of the certificate and its canonical one."""
    shifts = (canonical_shift(certificate.ring, q)[1] for q, _ in signed_factors(certificate))
    return max(map(abs, shifts), default=0)


def _conjugate_terms(family: Family, K: Field) -> list[Term]:
    return [
        Term(f, family.certificate).mapped(embedding.ratio)
        for embedding in embeddings(family.field, K)
        for f in family.factors
    ]


def hypergeometric_solutions(L: OrePolynomial) -> list[HypergeometricTerm]:
    """A basis of the span of the hypergeometric solutions of an operator in Sn."""
    K, variable, found = L._ring.K, L._ring.variable, []
    for family in first_order_families(L):
        near = _distance(family.certificate) <= _FAR
        for term in _conjugate_terms(canonical("S", family) if near else family, K):
            if near:
                notation = Notation.plain(term.field, variable)
                writer = Writer(Differences(), term.field, notation, first_index([term], 0))
                (term,) = writer.monic([term])
            found.append(HypergeometricTerm(term, variable))
    return found


def hyperexponential_solutions(L: OrePolynomial) -> list[HyperexponentialTerm]:
    """A basis of the span of the hyperexponential solutions of an operator in Dx."""
    K, variable = L._ring.K, L._ring.variable
    return [
        HyperexponentialTerm(
            _function_writer(term.field, variable).monic([term], False)[0], variable
        )
        for family in first_order_families(L)
        for term in _conjugate_terms(canonical("D", family), K)
    ]
