"""Terms and antidifferences in the functions that the summand came in."""

from __future__ import annotations

from orebridge.holonomic.closed_forms.constants import Constants
from orebridge.holonomic.closed_forms.results import ClosedForm
from orebridge.holonomic.numerical import check_denominators
from orebridge.holonomic.summation.indefinite import Antidifference
from orebridge.holonomic.summation.plane import Plane
from orebridge.holonomic.summation.rational import polygamma_sum
from orebridge.holonomic.summation.terms import Term
from orebridge.rings.field import Field
from orebridge.rings.fractions import Ratio
from orebridge.rings.towers import with_parameters
from orebridge.solvers.closed.notation import Notation
from orebridge.text.constants import with_constants
from orebridge.text.expression import Expression, Symbol, add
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


def write_antidifference(plane: Plane, constants: Constants, found: Antidifference) -> Expression:
    """The hypergeometric parts, and polygamma values for the rest."""
    pairs = zip(found.parts, found.factors, strict=True)
    trees = [write_multiple(plane, constants, y, part.terms[0]) for part, y in pairs]
    if found.rest:
        E = plane.K.backend.field(with_parameters(plane.F.descriptor, [plane.k]))
        rest = polygamma_sum(found.rest.over(E.polynomials), E.generators[plane.k])
        trees.insert(0, constants.restore(rest))
    return add(*trees[::-1])


def named_constants(K: Field) -> tuple[tuple[str, ClosedForm], ...]:
    """The parameters of the field that stand for formulas."""
    pairs = ((name, with_constants(Symbol(name))) for name in K.descriptor.names)
    return tuple((name, ClosedForm(tree)) for name, tree in pairs if tree != Symbol(name))
