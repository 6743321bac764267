"""Problems and results as the checker takes them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import reduce
from types import SimpleNamespace
from typing import Any

from orebridge.algebra.element import OrePolynomial
from orebridge.algebra.reading import to_operator
from orebridge.errors import Unsupported
from orebridge.holonomic.closed_forms.constants import masked_value
from orebridge.rings.field import Field
from orebridge.rings.protocol import Element, Poly
from orebridge.rings.towers import extensions, parameter_names
from orebridge.values.functions import to_ratio
from orebridge.values.scalars import common_field, to_element
from orebridge.verification.checker.germs import Germs, Operator, Polynomial
from orebridge.verification.checker.residues import Image, Value
from orebridge.verification.checker.terms import Recurrence

Call = SimpleNamespace  # the arguments by their names, and `result`
Verdicts = Iterator[tuple[str, bool | None]]
Claim = Callable[[Call], Verdicts]

MOST_STEPS = 200_000  # terms that the checker computes one by one


def fields_in(value: Any) -> Iterator[Field]:
    """The fields of all the objects in a nested list."""
    if isinstance(value, (list, tuple)):
        for item in value:
            if type(item) is not int:
                yield from fields_in(item)
    elif isinstance(value, OrePolynomial):
        yield value._ring.K
    elif isinstance(K := getattr(value, "_field", value), Field):
        yield K


def require_kind(L: OrePolynomial, kinds: str) -> None:
    if L._ring.kind not in tuple(kinds):
        raise Unsupported(f"the checker has no such test for operators in {L._ring.generator}")


class Reader:
    """One random image of a field that holds all the given objects."""

    def __init__(self, *objects: object) -> None:
        self.field = K = reduce(common_field, dict.fromkeys(fields_in(objects)))
        moduli = [step.modulus for step in extensions(K.descriptor)]
        self.image = Image(K.characteristic, len(parameter_names(K.descriptor)), moduli)

    def element(self, a: Element, source: Field) -> Value:
        K = self.field
        return self.image(K.to_plain(a if source is K else K.embed(a, source)))

    def scalar(self, value: object) -> Value:
        if type(value) is int:
            return self.image.number(value)
        return self.element(to_element(self.field, masked_value(value, self.field)), self.field)

    def scalars(self, values: Any) -> list[Value]:
        return [*map(self.scalar, values)]

    def polynomial(self, p: Poly, source: Field) -> Polynomial:
        return [self.element(c, source) for c in source.polynomials.coefficients(p)]

    def function(self, value: object, variable: str) -> tuple[Polynomial, Polynomial]:
        """The numerator and the denominator."""
        K, f = self.field, to_ratio(self.field, variable, value)
        return self.polynomial(f.numerator, K), self.polynomial(f.denominator, K)

    def operator(self, value: object, like: OrePolynomial | None = None) -> Operator:
        """An operator, or whatever stands for one in the algebra of `like`."""
        if not isinstance(value, OrePolynomial):
            assert like is not None
            value = to_operator(like._ring.over(self.field), value)
        denominator, *numerators = (
            self.polynomial(p, value._ring.K) for p in (value._denominator, *value._numerators)
        )
        return Operator(numerators, denominator)

    def rule(self, L: OrePolynomial) -> tuple[Polynomial, Polynomial]:
        """sigma(x) and delta(x)."""
        ring = L._ring
        return self.polynomial(ring.sigma_x, ring.K), self.polynomial(ring.delta_x, ring.K)

    def germs(self, L: OrePolynomial, order: int, point: Value = None) -> Germs:
        return Germs(self.image, *self.rule(L), order, point)

    def recurrence(self, L: OrePolynomial) -> Recurrence:
        require_kind(L, "SFQ")
        if L._ring.kind == "F":
            return Recurrence.of_differences(self.image, self.operator(L))
        q = self.rule(L)[0][1] if L._ring.kind == "Q" else None
        return Recurrence(self.image, self.operator(L).numerators, q)
