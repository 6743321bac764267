"""The closed forms that have given coefficients at the origin, and `Series.closed_form`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

from orebridge.algebra.element import OrePolynomial
from orebridge.errors import Unsupported
from orebridge.holonomic.closed_forms.results import Homogeneous
from orebridge.rings.protocol import Element
from orebridge.solvers.closed.dalembertian import ReductionOfOrder
from orebridge.solvers.closed.forms import Derivatives, Form
from orebridge.solvers.closed.notation import Notation
from orebridge.solvers.closed.values import form_series, has_expansion, pole_order
from orebridge.solvers.closed.writing import Writer


class ClosedFunctions:
    """The d'Alembertian solutions of a differential equation, near the origin of a calculus."""

    def __init__(self, L: OrePolynomial, calculus: Derivatives) -> None:
        self.operator, self.calculus, self.field = L, calculus, calculus.field
        self.reduction = ReductionOfOrder(calculus, L)
        self.orbits = self.reduction.basis()
        self.writer = Writer(calculus, self.field, Notation.plain(self.field, L._ring.variable))

    def homogeneous(self) -> Homogeneous:
        basis = tuple(tree for orbit in self.orbits for tree in self.writer.basis(orbit))
        return Homogeneous(basis, len(basis) == self.operator.order())

    @cached_property
    def forms(self) -> list[Form]:
        """A basis of those that are Laurent series at the origin."""
        every = [form for orbit in self.orbits for form in orbit.rational_basis(self.field)]
        return [form for form in every if has_expansion(self.calculus, form)]

    def require_decided(self) -> None:
        """Refuse to rule out a closed form, where divergent integrals may combine to one."""
        for _, form in self.orbits:
            if not has_expansion(self.calculus, [term for term in form if term.word]):
                raise Unsupported("the integrals in the closed form cannot start at this point")

    def equations(
        self, particular: Form, coefficients: Mapping[int, Element]
    ) -> list[list[Element]]:
        """Rows r for a power series with these coefficients: r * (weights of `forms`, 1) = 0."""
        forms = [*self.forms, particular]
        pole = max((pole_order(self.calculus, t.factor) for form in forms for t in form), default=0)
        length = pole + max(coefficients, default=0) + 1
        columns = [form_series(self.calculus, form, pole, length) for form in forms]
        wanted = {**dict.fromkeys(range(-pole, 0), self.field.zero), **coefficients}
        return [
            [*(column[pole + k] for column in columns[:-1]), columns[-1][pole + k] - value]
            for k, value in wanted.items()
        ]
