"""`dsolve`: the solutions in closed form of a linear differential equation."""

from __future__ import annotations

from math import factorial

from orebridge.errors import CheckFailed, InputError, Unsupported
from orebridge.holonomic.closed_forms.conditions import ClosedFunctions
from orebridge.holonomic.closed_forms.constants import Constants, read_with_constants
from orebridge.holonomic.closed_forms.fitting import combine
from orebridge.holonomic.closed_forms.results import (
    ClosedFormSolution,
    Findings,
    Homogeneous,
    sympy_symbols,
)
from orebridge.holonomic.closed_forms.sources import Sources
from orebridge.holonomic.equations import Condition, LinearEquation
from orebridge.holonomic.public import Series
from orebridge.limits import check_limit
from orebridge.rings.backend import BackendLike
from orebridge.rings.descriptors import FieldDescriptor
from orebridge.rings.field import Field
from orebridge.rings.fractions import Ratio
from orebridge.rings.protocol import Element
from orebridge.solvers.closed.forms import Derivatives, Form, collect
from orebridge.solvers.closed.values import has_expansion, vanishes_to_order
from orebridge.text.expression import ZERO, Add, Expression, Neg, add, substitute
from orebridge.values.scalars import to_element
from orebridge.values.terms import field_with

_SPARE_TERMS = 4  # of the series, that a closed form is compared with


def dsolve(
    equation: object,
    initial: object = None,
    *,
    field: FieldDescriptor | None = None,
    backend: BackendLike = None,
) -> ClosedFormSolution:
    """Solve a linear differential equation with rational function coefficients in closed form.

    `equation` is text such as "(x+1)*y' - 3*y = x", or a SymPy expression. Conditions such as
    y'(1) = 2 may be part of it, or be given as text, as a mapping, or as the list y(0), y'(0), ...
    """
    read, constants = read_with_constants(equation, initial, field, backend, "D")
    return solve_differential(read, constants, sympy_symbols([equation, initial]))


def solve_differential(
    equation: LinearEquation, constants: Constants, symbols: tuple[object, ...] = ()
) -> ClosedFormSolution:
    """`dsolve` for an equation that has been read."""
    problem = _Differential(equation, constants)
    findings = problem.with_conditions() if equation.conditions else problem.general()
    findings = findings._replace(
        particular=findings.particular and constants.restore(findings.particular),
        directions=tuple(map(constants.restore, findings.directions)),
        first_constant=1,
        symbols=symbols,
    )
    return ClosedFormSolution(findings, problem.homogeneous)


class _Differential:
    """An equation over the field of all its constants, with the closed forms that solve it."""

    def __init__(self, equation: LinearEquation, constants: Constants) -> None:
        self.equation, self.constants, x = equation, constants, equation.variable
        self.conditions = [
            Condition(order, constants.mask(point), constants.mask(value))
            for order, point, value in equation.conditions
        ]
        sources = Sources(constants, x, equation.right_side)
        trees = [tree for condition in self.conditions for tree in condition[1:]]
        K = field_with(equation.operator._ring.K, [*trees, *sources.trees()], x)
        origin = trees[0] if trees else sources.real_origin(K)
        K = field_with(K, sources.values(Derivatives(K, to_element(K, origin))), x)
        K = field_with(K, constants.symbols(), x)
        self.field, self.calculus = K, Derivatives(K, to_element(K, origin))
        L = equation.operator._over(K)
        self.closed = ClosedFunctions(L, self.calculus)
        # The particular solution is `similar`, which is written already, plus `further`.
        self.written, self.similar, rest = sources.split(L, self.calculus)
        self.further = self.closed.reduction.particular(rest)

    def homogeneous(self) -> Homogeneous:
        basis, spans = self.closed.homogeneous()
        return Homogeneous(tuple(map(self.constants.restore, basis)), spans)

    def general(self) -> Findings:
        basis, spans = self.closed.homogeneous()
        if self.further is None:
            return Findings(None)
        particular = add(self.written, self.closed.writer.form(self.further))
        return Findings(particular, basis, bool(basis) or spans or particular != ZERO)

    def with_conditions(self) -> Findings:
        K, origin = self.field, self.calculus.origin
        far = [c for c in self.conditions if to_element(K, c.point) != origin]
        coefficients: dict[int, Element] = {}
        for order, _, value in (c for c in self.conditions if c not in far):
            check_limit("order", order, "the order of an initial value")
            c = K.divide(to_element(K, value), K.from_int(factorial(order)))
            if coefficients.setdefault(order, c) != c:
                raise InputError(f"inconsistent initial values: derivative {order} has two values")
        if self.further is None:
            return Findings(None, series=self._series(far, must_exist=True))
        particular = collect(self.similar + self.further)
        visible = [
            t for t in particular if not vanishes_to_order(self.calculus, t, max(coefficients))
        ]
        if not has_expansion(self.calculus, visible):
            raise Unsupported("the right side or the solution is singular at the initial point")
        forms = self.closed.forms
        F, rows = self._far_equations(far, particular)
        rows += [
            [F.embed(a, K) for a in row] for row in self.closed.equations(visible, coefficients)
        ]
        vectors = F.matrices.nullspace(rows, len(forms) + 1)
        if not vectors or not vectors[-1][-1]:
            series = self._series(far, must_exist=True)
            if len(forms) == self.closed.operator.order():
                raise InputError("inconsistent conditions: no solution satisfies them all")
            self.closed.require_decided()
            return Findings(None, series=series)
        *directions, solution = vectors
        series = self._series(far, must_exist=False)
        if series is None and K.polynomials.evaluate(self.closed.operator._numerators[-1], origin):
            self.closed.require_decided()  # at an ordinary point, no solution may be left out
        if series is not None and not directions and series._field is K:
            self._check(series, visible, solution, max(coefficients))
        return Findings(
            add(self._write(F, solution, self.further), self.written),
            tuple(self._write(F, vector, []) for vector in directions),
            series=series,
        )

    def _write(self, F: Field, vector: list[Element], particular: Form) -> Expression:
        writer, forms = self.closed.writer._replace(definite=True), self.closed.forms
        if F is self.field:
            return writer.form(collect(combine(F, vector[:-1], forms) + particular))
        R = F.polynomials
        parts = (
            writer.notation.product(Ratio(R, R.constant(c)), [(writer.form(form), 1)])
            for c, form in zip(vector, forms, strict=False)
        )
        return add(*parts, writer.form(particular))

    def _far_equations(
        self, far: list[Condition], particular: Form
    ) -> tuple[Field, list[list[Element]]]:
        """The rows for the conditions away from the origin, and a field that holds their values."""
        writer, x = self.closed.writer._replace(definite=True), self.equation.variable
        ring, rows = self.closed.operator._ring, []
        for order, point, value in far:
            check_limit("order", order, "the order of a condition")
            forms = (
                self.calculus.apply(ring.monomial(order), f)
                for f in (*self.closed.forms, particular)
            )
            *row, last = (substitute(writer.form(form), {x: point}) for form in forms)
            trees = (*row, Add(last, Neg(value)))
            rows.append([self.constants.mask(self.constants.restore(tree)) for tree in trees])
        F = field_with(self.field, [tree for row in rows for tree in row], x)
        return F, [[to_element(F, tree) for tree in row] for row in rows]

    def _series(self, far: list[Condition], must_exist: bool) -> Series | None:
        """The series that the conditions determine. With `must_exist`, a conflict is an error."""
        given = [tree for condition in self.conditions for tree in condition[1:]]
        K = field_with(self.equation.operator._ring.K, given, self.equation.variable)
        if far or self.constants.occur_in(K):
            return None
        try:
            return Series(self.equation)
        except Unsupported:
            return None
        except InputError:
            if must_exist:
                raise
            return None

    def _check(self, series: Series, particular: Form, vector: list[Element], order: int) -> None:
        coefficients = dict(enumerate(series._solution.between(0, order + _SPARE_TERMS)))
        for row in self.closed.equations(particular, coefficients):
            if sum((a * b for a, b in zip(row, vector, strict=True)), self.field.zero):
                raise CheckFailed("the closed form differs from the series of the solution")
