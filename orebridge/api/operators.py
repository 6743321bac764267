"""The public `OreAlgebra` and `Operator`, and `operator` to read one from text."""

from __future__ import annotations

import re

from orebridge.algebra.element import OrePolynomial
from orebridge.algebra.reading import to_operator
from orebridge.algebra.ring import CUSTOM, OreRing, standard_rule
from orebridge.api.arithmetic import ArithmeticMethods
from orebridge.api.base import GENERATOR, public
from orebridge.api.closure import ClosureMethods
from orebridge.api.commuting import CommutingMethods
from orebridge.api.derived import DerivedMethods
from orebridge.api.local import LocalMethods
from orebridge.api.rational import RationalSolutionMethods
from orebridge.api.terms import TermMethods
from orebridge.errors import InputError, brief
from orebridge.rings.backend import BackendLike
from orebridge.rings.descriptors import FieldDescriptor
from orebridge.rings.field import Field
from orebridge.rings.protocol import Poly
from orebridge.text.expression import Call, Expression, Symbol, free_symbols, walk
from orebridge.text.printing import render
from orebridge.values.foreign import native
from orebridge.values.functions import Polynomial, public_polynomial, to_ratio
from orebridge.values.printable import as_expression
from orebridge.values.scalars import infer_field, to_element

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_STANDARD_GENERATOR = re.compile(r"[SDTFQ][a-z][A-Za-z0-9_]*")


class Operator(
    ArithmeticMethods,
    ClosureMethods,
    CommutingMethods,
    TermMethods,
    RationalSolutionMethods,
    LocalMethods,
    DerivedMethods,
):
    """A linear operator with rational function coefficients. An `OreAlgebra` makes them."""

    __slots__ = ()

    def parent(self) -> OreAlgebra:
        """The algebra that the operator lies in."""
        return OreAlgebra._of(self._ring)

    def change_ring(
        self, field: FieldDescriptor | None = None, backend: BackendLike = None
    ) -> Operator:
        """The operator over another field, reduced if that is GF(p), or on another backend."""
        ring = self._ring
        K = infer_field((), (), field or ring.K.descriptor, backend or ring.K.backend)
        if K.descriptor.contains(ring.K.descriptor):
            return self._over(K)
        if ring.K.characteristic not in (0, K.characteristic):
            raise InputError(
                f"an operator over {ring.K.descriptor} has no image over {K.descriptor}"
            )
        rule = [ring.R.expression(p, ring.variable) for p in (ring.sigma_x, ring.delta_x)]
        sigma, delta = (_polynomial(K, ring.variable, p, "the commutation rule") for p in rule)
        target = PublicRing(K, ring.variable, ring.generator, sigma, delta)
        return public(to_operator(target, [f.expression(ring.variable) for f in self._ratios()]))


class PublicRing(OreRing):
    """The ring behind an `OreAlgebra`: its elements are `Operator`s."""

    element_class = Operator


def _polynomial(K: Field, variable: str, value: object, what: str) -> Poly:
    ratio = to_ratio(K, variable, value)
    if not ratio.is_polynomial():
        raise InputError(f"{what} must be a polynomial in {variable}")
    return ratio.numerator


class OreAlgebra:
    """The algebra of operators in one generator. Calling it makes an operator.

    The generator is "C" (algebraic equations in x), or a letter followed by the variable: "Sn" is
    the shift, "Fn" the difference Sn - 1, "Dx" the derivative, "Tx" is x*Dx, and "Qx" sends x to
    q*x, with `q` a parameter unless it is given. Any other name needs `variable`, and the
    polynomials `sigma` and `delta` of the rule generator*variable = sigma*generator + delta.
    """

    __slots__ = ("_ring",)
    _ring: OreRing

    def __init__(
        self,
        generator: str,
        field: FieldDescriptor | None = None,
        backend: BackendLike = None,
        *,
        variable: str | None = None,
        q: object = None,
        sigma: object = None,
        delta: object = None,
    ) -> None:
        for name in (generator, variable or "x"):
            if not isinstance(name, str) or not _NAME.fullmatch(name):
                raise InputError(f"{brief(name)} is not a name, such as 'Sn' or 'Dx'")
        standard = _STANDARD_GENERATOR.fullmatch(generator)
        variable = variable or (generator[1:] if standard else "x")
        if sigma is not None or delta is not None:
            given = variable if sigma is None else sigma, 0 if delta is None else delta
            K = infer_field(given, [variable], field, backend)
            rule = tuple(_polynomial(K, variable, p, "each of sigma and delta") for p in given)
        elif standard and generator[0] == "Q":
            q = "q" if q is None else q
            K = infer_field([q], [variable], field, backend)
            rule = standard_rule(K, "Q", to_element(K, q))
        elif standard or generator == "C":
            if q is not None:
                raise InputError(f"q is for a q-shift such as Qx, not for {generator}")
            K = infer_field((), (), field, backend)
            rule = standard_rule(K, generator[0])
        else:
            raise InputError(
                f"unknown generator {generator!r}: use Sn, Dx, Tx, Fn, Qx or C, "
                "or give sigma and delta"
            )
        self._ring = PublicRing(K, variable, generator, *rule)

    @classmethod
    def _of(cls, ring: OreRing) -> OreAlgebra:
        algebra = cls.__new__(cls)
        algebra._ring = ring
        return algebra

    @property
    def field(self) -> FieldDescriptor:
        """The field of constants."""
        return self._ring.K.descriptor

    @property
    def backend(self) -> str:
        """The name of the backend."""
        return self._ring.K.backend.name

    def __call__(self, value: object) -> Operator:
        """An operator from text, a list of coefficients (each may be a list), or a function."""
        return public(to_operator(self._ring, value))

    def gen(self) -> Operator:
        """The generator."""
        return public(self._ring.monomial(1))

    def variable(self) -> Polynomial:
        """The variable of the coefficients."""
        return public_polynomial(self._ring.K, self._ring.R.gen, self._ring.variable)

    def zero(self) -> Operator:
        """The operator 0."""
        return self([])

    def one(self) -> Operator:
        """The operator 1."""
        return self([1])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OreAlgebra) and self._ring == other._ring

    def __hash__(self) -> int:
        return hash(self._ring)

    def __repr__(self) -> str:
        ring = self._ring
        options = ""
        if ring.kind == CUSTOM or ring.generator != ring.kind + ring.variable:
            rule = (
                render(ring.R.expression(p, ring.variable)) for p in (ring.sigma_x, ring.delta_x)
            )
            options = ", variable={!r}, sigma={!r}, delta={!r}".format(ring.variable, *rule)
        elif ring.kind == "Q":
            options = f", q={render(ring.K.expression(ring.R.coefficient(ring.sigma_x, 1)))!r}"
        if (ring.kind, ring.generator, ring.variable) == ("C", "C", "x"):
            options = ""
        return f"OreAlgebra({ring.generator!r}, field={self.field}{options})"


def operator(
    text: object, field: FieldDescriptor | None = None, backend: BackendLike = None
) -> Operator:
    """An operator from text such as "(n+1)*Sn - 2", in the algebra that its generator names.

    A polynomial in x and y is an algebraic equation. Other symbols are parameters.
    """
    if isinstance(text := native(text), OrePolynomial):
        return public(text).change_ring(field, backend)
    tree = as_expression(text)
    generator = _generator_of(tree)
    variable = "x" if generator == "C" else generator[1:]
    constants = [tree, "q"] if generator[0] == "Q" else [tree]
    variables = [variable, generator, *(["y"] if generator == "C" else [])]
    if generator == "C" and {"C", "y"} <= free_symbols(tree):
        raise InputError(
            "C and y both name the root of an algebraic equation: rename the one that is a "
            'parameter, or use OreAlgebra("C", Parameters("y"))'
        )
    K = infer_field(constants, variables, field, backend)
    return OreAlgebra(generator, K.descriptor, K.backend)(tree if isinstance(text, str) else text)


def _generator_of(tree: Expression) -> str:
    nodes = [node for node in walk(tree) if isinstance(node, (Symbol, Call))]
    generators = [node for node in nodes if GENERATOR.fullmatch(node.name)]
    for node in generators:
        if node.name != generators[0].name:
            raise InputError(
                f"an operator has one generator, not {generators[0].name} and {node.name}",
                node.position,
            )
    if generators:
        return generators[0].name
    if any(isinstance(node, Symbol) and node.name in ("C", "y") for node in nodes):
        return "C"
    raise InputError(
        "the text has no generator such as Sn or Dx: name one with OreAlgebra(...)(text)"
    )
