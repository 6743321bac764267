"""The public operator's conversions and closure properties."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from orebridge.algebra import algebraic, closure, conversions, subsequences, symmetric
from orebridge.algebra.element import OrePolynomial
from orebridge.algebra.radicals import radical_equation
from orebridge.algebra.unknowns import NUMBERED, read_polynomial
from orebridge.api.arithmetic import all_aligned
from orebridge.api.base import OperatorBase, public
from orebridge.errors import InputError, brief
from orebridge.kernels.parallel import ExecutorLike, use_executor
from orebridge.rings.fractions import Ratio
from orebridge.text.expression import free_symbols
from orebridge.values.foreign import native
from orebridge.values.functions import to_ratio
from orebridge.values.printable import as_expression, is_sympy
from orebridge.values.scalars import common_field
from orebridge.values.terms import listed, whole_number

if TYPE_CHECKING:
    from orebridge.api.operators import Operator, OreAlgebra

_CONVERSIONS = {
    "S": conversions.to_S,
    "F": conversions.to_F,
    "D": conversions.to_D,
    "T": conversions.to_T,
}


class ClosureMethods(OperatorBase):
    """Methods for conversions and closure properties.

    A recurrence that was normalised on the way may fail at finitely many indices, near the integer
    roots of the leading coefficients of the inputs. `Sequence` keeps track of those. `solver` is
    accepted, as in ore_algebra, and changes nothing.
    """

    __slots__ = ()

    def _require_kind(self, kinds: str, what: str) -> None:
        """Like `_require`, but lets the zero operator pass."""
        public(self._ring.monomial(0))._require(kinds, what)

    def _converted(self, kind: str, alg: OreAlgebra | str | None) -> Operator:
        self._require_kind("SFDTC", f"to_{kind}")
        if (alg := native(alg)) is not None:
            own = public(self).parent()
            if isinstance(alg, str):
                alg = type(own)(alg, own.field, own.backend)
            if not isinstance(alg, type(own)) or alg._ring.kind != kind:
                raise InputError(f"to_{kind} needs an algebra such as {kind}x, not {brief(alg)}")
        L = algebraic.differential_equation(self) if self._ring.kind == "C" else self
        result = _CONVERSIONS[kind](L)
        if alg is None:
            return public(result)
        K = common_field(alg._ring.K, self._ring.K)
        ring, R = alg._ring.over(K), K.polynomials
        denominator, *numerators = (
            R.embed(p, self._ring.R) for p in (result._denominator, *result._numerators)
        )
        return public(ring.from_polynomials(numerators, denominator))

    def to_S(self, alg: OreAlgebra | str | None = None) -> Operator:
        """The operator in Sn, or the recurrence of the coefficients of its series solutions."""
        return self._converted("S", alg)

    def to_F(self, alg: OreAlgebra | str | None = None) -> Operator:
        """`to_S`, written in Fn = Sn - 1."""
        return self._converted("F", alg)

    def to_D(self, alg: OreAlgebra | str | None = None) -> Operator:
        """The operator in Dx. For a recurrence it annihilates the generating functions.

        For an algebraic equation it is the operator of least order that annihilates all the roots.
        """
        return self._converted("D", alg)

    def to_T(self, alg: OreAlgebra | str | None = None) -> Operator:
        """`to_D` in Tx = x*Dx, times the power of x that keeps the coefficients polynomial."""
        return self._converted("T", alg)

    def borel_transform(self) -> Operator:
        """An annihilator of sum(f[n+1] * x^n / n!) for each solution sum(f[n] * x^n)."""
        self._require_kind("DT", "the Borel transform")
        result = conversions.borel_transform(conversions.change_generator(self, "D"))
        return public(result if self._ring.kind == "D" else self._like(conversions.to_T(result)))

    def _like(self, L: OrePolynomial) -> OrePolynomial:
        """A result under this operator's own name for the generator."""
        return conversions.renamed(L, self._ring.over(L._ring.K))

    def symmetric_product(
        self, other: object, solver: object = None, *, executor: ExecutorLike = None
    ) -> Operator:
        """The least operator that annihilates the product of a solution of each."""
        with use_executor(executor):
            return public(symmetric.symmetric_product(*self._aligned(other)))

    def symmetric_power(
        self, exp: int, solver: object = None, *, executor: ExecutorLike = None
    ) -> Operator:
        """The least operator that annihilates this power of every solution."""
        with use_executor(executor):
            return public(symmetric.symmetric_power(self, whole_number(exp, "the exponent", 0)))

    def exterior_power(
        self, k: int, skip: Iterable[int] = (), *, executor: ExecutorLike = None
    ) -> Operator:
        """The least annihilator of the Wronskians of k solutions, without the rows in `skip`."""
        rows = [whole_number(i, "a skipped row", 0) for i in listed(skip, "`skip`")]
        with use_executor(executor):
            return public(symmetric.exterior_power(self, whole_number(k, "the exponent", 0), rows))

    def annihilator_of_associate(
        self, other: object, solver: object = None, *, executor: ExecutorLike = None
    ) -> Operator:
        """The least operator that annihilates other(y) for every solution y."""
        with use_executor(executor):
            return public(closure.annihilator_of_associate(*self._aligned(other)))

    def annihilator_of_polynomial(
        self,
        poly: object,
        solver: object = None,
        blocks: int = 1,
        *,
        variables: Sequence[str] | None = None,
        executor: ExecutorLike = None,
    ) -> Operator:
        """The least annihilator of a polynomial in y0 = y, y1 = D(y), ... for every solution y.

        `variables` gives other names, in that order. With several `blocks`, each equal run of the
        variables belongs to a solution of its own. By default a run is as long as the order.
        """
        if isinstance(solver, int):
            raise InputError("the second argument is a solver: give the number as blocks=")
        blocks = whole_number(blocks, "the number of blocks", 1)
        names = None if variables is None else [*map(str, listed(variables, "`variables`"))]
        tree = as_expression(poly)
        unknowns = names or [*filter(NUMBERED.fullmatch, free_symbols(tree))]
        # Without an unknown, a new name is far more likely meant as one than as a parameter.
        L = self._with_constants([poly], unknowns) if unknowns else self
        terms = read_polynomial(L._ring, tree, names, blocks, L.order())
        with use_executor(executor):
            return public(symmetric.annihilator_of_polynomial(L, terms))

    def annihilator_of_sum(self) -> Operator:
        """An annihilator of a(0) + ... + a(n) for every solution a."""
        self._require_kind("SF", "annihilator_of_sum")
        return public(closure.annihilator_of_sum(self))

    def annihilator_of_integral(self) -> Operator:
        """An annihilator of the antiderivatives of every solution."""
        self._require_kind("DT", "annihilator_of_integral")
        return public(closure.annihilator_of_integral(self))

    def annihilator_of_interlacing(
        self, *others: object, executor: ExecutorLike = None
    ) -> Operator:
        """An annihilator of a(0), b(0), ..., a(1), b(1), ..., for one solution of each operator."""
        self._require_kind("SF", "annihilator_of_interlacing")
        operators = all_aligned(self, others)
        with use_executor(executor):
            return public(self._like(subsequences.annihilator_of_interlacing(operators)))

    @overload
    def annihilator_of_composition(
        self,
        a: object,
        solver: object = None,
        with_transform: Literal[False] = False,
        *,
        executor: ExecutorLike = None,
    ) -> Operator: ...

    @overload
    def annihilator_of_composition(
        self,
        a: object,
        solver: object = None,
        *,
        with_transform: Literal[True],
        executor: ExecutorLike = None,
    ) -> tuple[Operator, Callable[[object], Operator]]: ...

    def annihilator_of_composition(
        self,
        a: object,
        solver: object = None,
        with_transform: bool = False,
        *,
        executor: ExecutorLike = None,
    ) -> Operator | tuple[Operator, Callable[[object], Operator]]:
        """An annihilator of f(a) for every solution f.

        For Dx and Tx, `a` is a rational function, an expression in radicals, or an
        operator in C that stands for all its roots. For Sn and Fn, it is u*n + v with rational u
        and v, and is rounded down.
        `with_transform` also gives the map from P to a Q with P(f)(a) = Q(f(a)).
        """
        self._require_kind("SFDT", "annihilator_of_composition")
        a, is_recurrence = native(a), self._ring.kind in "SF"
        if not is_recurrence and (isinstance(a, str) or is_sympy(a)):
            ring = self._with_constants([a])._ring.sibling("C")
            a = radical_equation(ring, as_expression(a)) or a
        is_root = isinstance(a, OrePolynomial) and a._ring.kind == "C" and not is_recurrence
        if with_transform and (is_recurrence or is_root):
            raise InputError("with_transform is for Dx or Tx and a rational inner function")
        with use_executor(executor):
            if is_recurrence:
                result = subsequences.annihilator_of_subsequence(self, *self._progression(a))
            elif is_root:
                result = self._composed_with_root(a)
            else:
                L, inner = self._with_function(a)
                result = algebraic.compose_with_function(L, inner)
        composed = public(self._like(result))
        if not with_transform:
            return composed

        def transform(P: object) -> Operator:
            image = algebraic.composed_operator(composed._aligned(P)[1], inner)
            return public(self._like(image)) % composed if composed else public(self._like(image))

        return composed, transform

    def _with_function(self, a: object) -> tuple[OrePolynomial, Ratio]:
        L, inner = self._aligned(a)
        if inner.order() > 0:
            raise InputError(f"the inner function must not contain {self._ring.generator}")
        f, new = inner._coefficient(0), set(L._ring.K.descriptor.names)
        new -= set(self._ring.K.descriptor.names)
        if new and not f.derivative():  # more likely another variable than a constant
            raise InputError(
                f"the inner function must be in {self._ring.variable}, not in {min(new)}"
            )
        return L, f

    def _composed_with_root(self, P: Any) -> OrePolynomial:
        if P._ring.variable != self._ring.variable:
            raise InputError(
                f"the algebraic equation is in {P._ring.variable}, not in {self._ring.variable}"
            )
        K = common_field(self._ring.K, P._ring.K)
        return algebraic.compose_with_root(self._over(K), P._over(K))

    def _progression(self, a: Any) -> tuple[Any, Any]:
        """u and v of u*n + v. They count indices, so they are rational over every field."""
        rationals, n = self._ring.K.backend.rationals, self._ring.variable
        if isinstance(a, OrePolynomial):
            a = self._function(self._with_function(a)[1])
        index = to_ratio(rationals, n, as_expression(a))
        if not index.is_polynomial() or index.ring.degree(index.numerator) > 1:
            raise InputError(f"a sequence is composed with u*{n} + v for rational u and v, not {a}")
        v, u = map(rationals.to_plain, index.ring.padded_coefficients(index.numerator, 2))
        return u, v
