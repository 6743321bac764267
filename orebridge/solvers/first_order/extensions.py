"""Rational functions in a field extension: traces, descent, and the fields that they generate."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count

from orebridge.rings.algebraic import adjoin_root
from orebridge.rings.field import Field
from orebridge.rings.fractions import Ratio
from orebridge.rings.protocol import Element, Poly
from orebridge.rings.subfields import (
    coordinates,
    field_degree,
    from_coordinates,
    minimal_polynomial,
    polynomial_coordinates,
    polynomial_norm,
    trace,
)


def field_basis(E: Field, K: Field) -> list[Element]:
    """A basis of E over its subfield K."""
    return [from_coordinates(E, unit, K) for unit in K.matrices.identity(field_degree(E, K))]


def coefficients_of(f: Ratio) -> list[Element]:
    """The coefficients of the numerator, highest first, and those of the denominator."""
    return [*reversed(f.ring.coefficients(f.numerator)), *f.ring.coefficients(f.denominator)]


def map_ratio(f: Ratio, target: Field, image: Callable[[Element], Element]) -> Ratio:
    """The image of f under a homomorphism of fields."""
    R, parts = target.polynomials, (f.numerator, f.denominator)
    return Ratio(R, *(R.from_coefficients([*map(image, f.ring.coefficients(p))]) for p in parts))


def descend_ratio(f: Ratio, K: Field) -> Ratio | None:
    """f as a function over the subfield K, or None if it is not one."""
    E = f.ring.field
    if E is K:
        return f
    parts = [polynomial_coordinates(E, p, K) for p in (f.numerator, f.denominator)]
    if any(p for part in parts for p in part[1:]):
        return None
    return Ratio(K.polynomials, parts[0][0], parts[1][0])


def ratio_trace(f: Ratio, K: Field) -> Ratio:
    """The sum of the conjugates of f over the subfield K."""
    R, E = f.ring, f.ring.field
    if E is K:
        return f
    denominator, *others = polynomial_coordinates(E, f.denominator, K)
    numerator = f.numerator
    if any(others):
        denominator = polynomial_norm(E, f.denominator, K)
        numerator *= R.exact_quotient(R.embed(denominator, K.polynomials), f.denominator)
    traces = [trace(E, c, K) for c in R.coefficients(numerator)]
    return Ratio.of(K.polynomials, K.polynomials.from_coefficients(traces), denominator)


class Subfield:
    """The field that some elements of E generate over K, by one primitive element."""

    def __init__(self, E: Field, K: Field, elements: Iterable[Element]) -> None:
        self._field, self._base = E, K
        self._generate_by(E.zero)
        for a in elements:
            if self.degree < field_degree(E, K) and self.polynomial(a) is None:
                previous = self.generator
                for c in count():
                    self._generate_by(a + previous * E.from_int(c))
                    if self.polynomial(previous) is not None:
                        break

    def _generate_by(self, generator: Element) -> None:
        E, K = self._field, self._base
        self.generator = generator
        self.modulus = minimal_polynomial(E, generator, K)
        self.degree = K.polynomials.degree(self.modulus)
        powers = (coordinates(E, E.power(generator, i), K) for i in range(self.degree))
        self._powers = list(zip(*powers, strict=True))

    def polynomial(self, a: Element) -> Poly | None:
        """The polynomial over K that takes the generator to a, or None if a lies outside."""
        K = self._base
        weights = K.matrices.solve(self._powers, self.degree, coordinates(self._field, a, K))
        return None if weights is None else K.polynomials.from_coefficients(weights)

    def homomorphisms(self, F: Field) -> Iterator[tuple[Field, Callable[[Ratio], Ratio]]]:
        """The maps into extensions of a field F that contains K, one of each conjugacy class."""
        for factor, _ in F.polynomials.factor(
            F.polynomials.embed(self.modulus, self._base.polynomials)
        ):
            G, root = adjoin_root(F, factor)
            yield G, partial(map_ratio, target=G, image=partial(self._image, G, root))

    def _image(self, G: Field, root: Element, a: Element) -> Element:
        R = G.polynomials
        return R.evaluate(R.embed(self.polynomial(a), self._base.polynomials), root)
