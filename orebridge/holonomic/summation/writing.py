"""Terms and certificates in the functions that the summand came in."""

from __future__ import annotations

from orebridge.holonomic.closed_forms.constants import Constants
from orebridge.holonomic.closed_forms.results import ClosedForm
from orebridge.holonomic.numerical import check_denominators
from orebridge.holonomic.summation.plane import Plane
from orebridge.holonomic.summation.reading import NO_VARIABLE
from orebridge.holonomic.summation.results import CertifiedPart
from orebridge.holonomic.summation.telescoping import Part
from orebridge.holonomic.summation.terms import Term
from orebridge.rings.field import Field
from orebridge.rings.fractions import Ratio
from orebridge.solvers.closed.notation import Notation
from orebridge.text.expression import Expression, Symbol, add
from orebridge.values.functions import public_function, to_ratio
from orebridge.values.scalars import to_element
from orebridge.values.terms import field_with


def write_multiple(plane: Plane, constants: Constants, f: Ratio, term: Term) -> Expression:
    """f times the kernel of a term."""
    F = field_with(plane.F, [term.unit], plane.k)
    f = f.over(F.polynomials).scale(F.inverse(to_element(F, term.unit)))
    notation = Notation.plain(F, plane.k)
    tree = notation.product(f, term.written) if term.written else notation.function(f)
    check_denominators(tree)
    return constants.restore(tree)


def certified_parts(
    plane: Plane, constants: Constants, parts: list[Part], factors: list[Ratio]
) -> tuple[CertifiedPart, ...]:
    """The parts that are not zero, each with its G over itself."""
    found = []
    for part, y in zip(parts, factors, strict=True):
        if f := part.factor.ratio:
            trees = (write_multiple(plane, constants, t.factor.ratio, t) for t in part.terms)
            ratio = y / f
            if plane.n == NO_VARIABLE:  # which is no name, and must not show in the field
                ratio = to_ratio(plane.K, plane.k, ratio.expression(plane.k))
            found.append(CertifiedPart(ClosedForm(add(*trees)), public_function(ratio, plane.k)))
    return tuple(found)


def named_constants(K: Field, constants: Constants) -> tuple[tuple[str, ClosedForm], ...]:
    """The parameters of the field that stand for formulas."""
    pairs = ((name, constants.restore(Symbol(name))) for name in K.descriptor.names)
    return tuple((name, ClosedForm(tree)) for name, tree in pairs if tree != Symbol(name))
