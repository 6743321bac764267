"""The solutions that satisfy an equation of order 1: the entry point, which picks the method."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from orebridge.algebra.conversions import change_generator
from orebridge.algebra.element import OrePolynomial
from orebridge.errors import Unsupported
from orebridge.rings.algebraic import embeddings
from orebridge.rings.fractions import Ratio
from orebridge.solvers.first_order.families import Family, certificate_of, check_family, constant
from orebridge.solvers.first_order.hyperexponential import hyperexponential_families
from orebridge.solvers.first_order.hypergeometric import hypergeometric_families
from orebridge.solvers.linear_equation import plain_form
from orebridge.solvers.local.polygon import root_classes


def without_trailing_shifts(L: OrePolynomial) -> tuple[OrePolynomial, int]:
    """The recurrence M with a first coefficient that is not zero, and the k with L = Sn^k * M."""
    R = L._ring.R
    k = next(i for i, p in enumerate(L._numerators) if p) if L._ring.kind == "S" else 0
    return L._new([R.shift(p, -k) for p in L._numerators[k:]], R.shift(L._denominator, -k)), k


def first_order_families(L: OrePolynomial, extend: bool = True) -> Iterator[Family]:
    """The hypergeometric solutions of an operator in Sn, or the hyperexponential ones for Dx.

    Each family is checked, lies over its least field, and stands for its conjugates. Without
    `extend`, only those over the field of L are found.
    """
    if L._ring.K.characteristic:
        raise Unsupported("factors of order 1 and closed forms need characteristic 0")
    M = without_trailing_shifts(L)[0].normalize()
    families: Iterable[Family]
    if M.order() == 0:
        families = []
    elif M.degree() == 0:
        families = _constant_coefficients(M, extend)
    elif M.order() == 1:
        certificate = -M._coefficient(0) / M._coefficient(1)
        families = [Family(certificate, [certificate**0])]
    elif M._ring.kind == "S":
        families = hypergeometric_families(M, extend)
    else:
        families = hyperexponential_families(M, extend)
    for family in families:
        check_family(M, family)
        yield family


def _constant_coefficients(L: OrePolynomial, extend: bool) -> Iterator[Family]:
    R = L._ring.R
    characteristic = R.from_coefficients([R.coefficient(p, 0) for p in L._numerators])
    for E, root, multiplicity in root_classes(R.field, characteristic, extend):
        S = E.polynomials
        powers = [Ratio(S, S.shift_left(S.one, i)) for i in range(multiplicity)]
        yield Family(constant(S, root), powers)


def right_factors(L: OrePolynomial, extend: bool = True) -> Iterator[list[OrePolynomial]]:
    """The factors of order 1 that belong to a basis of each class of similar solutions."""
    M = plain_form(L)
    K, kind = M._ring.K, M._ring.kind
    if kind == "Q":
        raise Unsupported(f"right factors of operators in {L._ring.generator} are not available")

    def factor(certificate: Ratio) -> OrePolynomial:
        ring = M._ring.over(certificate.ring.field)
        plain = ring.from_polynomials([-certificate.numerator, certificate.denominator])
        return change_generator(plain, L._ring.kind).normalize()

    for family in first_order_families(M, extend):
        certificates = [certificate_of(kind, family.certificate, f) for f in family.factors]
        for embedding in embeddings(family.field, K):
            yield [factor(embedding.ratio(certificate)) for certificate in certificates]
    if kind == "S" and not M._numerators[0]:
        yield [factor(constant(M._ring.R, K.zero))]
