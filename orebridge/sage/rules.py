"""The maps sigma and delta of a commutation rule, on the elements of a Sage ring."""

from __future__ import annotations

from collections.abc import Mapping
from operator import truediv
from typing import Any

from sage.misc.misc_c import prod
from sage.structure.element import parent

from orebridge.sage.towers import evaluate, indeterminates, is_fraction_field, is_univariate


class _Map:
    """A map that is given by its values at the indeterminates of a ring."""

    def __init__(self, ring: Any, images: Any) -> None:
        self._ring = ring
        self._generators = indeterminates(ring)
        if isinstance(images, _Map):
            images = images._images
        if isinstance(images, Mapping):
            given = {str(key): value for key, value in images.items()}
        elif callable(images):
            given = {name: images(x) for name, x in self._generators.items()}
        else:
            raise TypeError(f"sigma and delta are dictionaries or callables, not {images!r}")
        values = {name: ring(given[name]) for name in self._generators if name in given}
        self._images: dict[str, Any] = {
            name: value
            for name, value in values.items()
            if value != self._default(self._generators[name])
        }

    def _default(self, x: Any) -> Any:
        raise NotImplementedError

    def _image(self, name: str) -> Any:
        return self._images.get(name, self._default(self._generators[name]))

    def _element(self, p: Any) -> Any:
        exact = self._ring.has_coerce_map_from(parent(p))
        return self._ring(p) if exact else self._ring.fraction_field()(p)

    def ring(self) -> Any:
        """The ring that the map acts on."""
        return self._ring

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, _Map)
            and type(self) is type(other)
            and (self._ring, self._images) == (other._ring, other._images)
        )

    def __hash__(self) -> int:
        return hash((self._ring, *self._images))


class Sigma_class(_Map):
    """A ring endomorphism, from a callable or a dictionary. Indeterminates left out are fixed."""

    def __init__(self, R: Any, d: Any) -> None:
        super().__init__(R, d)

    def _default(self, x: Any) -> Any:
        return x

    def __call__(self, p: Any, exp: int = 1) -> Any:
        """The image of p under the `exp`-th iterate."""
        if exp < 0 and self._images:
            return self.inverse()(p, -exp)
        if not self._images or not exp:
            return p
        images = self.dict()
        for _ in range(exp - 1):
            images = {name: self(image) for name, image in images.items()}
        p = self._element(p)
        inner = self._ring.ring() if is_fraction_field(self._ring) else self._ring
        if is_univariate(inner) and [*self._images] == [inner.variable_name()]:
            return parent(p)(p(images[inner.variable_name()]))
        return parent(p)(evaluate(p, images, self._ring, truediv))

    def is_identity(self) -> bool:
        """Whether every element is fixed."""
        return not self._images

    def dict(self) -> Any:
        """The image of each indeterminate, by name."""
        return {name: self._image(name) for name in self._generators}

    def change_ring(self, R: Any) -> Sigma_class:
        """The same rule on another ring."""
        return Sigma_class(R, self)

    def factorial(self, p: Any, n: int) -> Any:
        """The product of sigma^i(p) for 0 <= i < n, and for n < 0 its inverse for n <= i < 0."""
        product = prod((self(p, i) for i in range(min(n, 0), max(n, 0))), self._ring.one())
        return product if n >= 0 else ~product

    def inverse(self) -> Sigma_class:
        """The inverse map, where each indeterminate x goes to a*x + b with fixed a and b."""
        field, images = self._ring.fraction_field(), {}
        moved = [field(self._generators[name]) for name in self._images]
        for x, (name, image) in zip(moved, self._images.items(), strict=True):
            at = {key: field(value) for key, value in self._generators.items()}
            try:
                b, c = (evaluate(image, at | {name: field(t)}, field, truediv) for t in (0, 1))
            except ZeroDivisionError:
                b = c = field.zero()
            if c == b or (c - b) * x + b != image or self(b) != b or self(c) != c:
                raise ValueError(f"cannot invert sigma, which sends {name} to {image}")
            images[name] = (x - b) / (c - b)
        fits = all(image in self._ring for image in images.values())
        return Sigma_class(self._ring if fits else field, images)

    def __repr__(self) -> str:
        return f"Endomorphism defined through {self.dict()}"


class Delta_class(_Map):
    """A map with delta(a*b) = delta(a)*b + sigma(a)*delta(b). Indeterminates left out go to 0."""

    def __init__(self, R: Any, d: Any, s: Sigma_class) -> None:
        super().__init__(R, d)
        self._sigma = s

    def _default(self, x: Any) -> Any:
        return self._ring.zero()

    def __call__(self, p: Any) -> Any:
        """The image of p."""
        if not self._images:
            return self._ring.zero()
        p, ring = self._element(p), self._ring
        images = {
            name: _Jet(x, self._sigma._image(name), self._image(name))
            for name, x in self._generators.items()
        }
        jet = evaluate(p, images, lambda c: _Jet(ring(c), ring(c), ring.zero()), truediv)
        return parent(p)(jet.delta)

    def is_zero(self) -> bool:
        """Whether every element goes to 0."""
        return not self._images

    def dict(self) -> Any:
        """The images of the indeterminates that are not 0, by name."""
        return {**self._images}

    def change_ring(self, R: Any) -> Delta_class:
        """The same rule on another ring."""
        return Delta_class(R, self, self._sigma.change_ring(R))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Delta_class) and super().__eq__(other) and self._sigma == other._sigma
        )

    __hash__ = _Map.__hash__

    def __repr__(self) -> str:
        return f"Skew-derivation defined through {self._images} for {self._sigma}"


class _Jet:
    """An element with its images under sigma and delta."""

    def __init__(self, value: Any, sigma: Any, delta: Any) -> None:
        self.value, self.sigma, self.delta = value, sigma, delta

    def __add__(self, other: _Jet) -> _Jet:
        return _Jet(self.value + other.value, self.sigma + other.sigma, self.delta + other.delta)

    def __mul__(self, other: _Jet) -> _Jet:
        delta = self.delta * other.value + self.sigma * other.delta
        return _Jet(self.value * other.value, self.sigma * other.sigma, delta)

    def __truediv__(self, other: _Jet) -> _Jet:
        value, sigma = self.value / other.value, self.sigma / other.sigma
        return _Jet(value, sigma, (self.delta - sigma * other.delta) / other.value)


_PREFIXES = {"Δ": "F", "θ": "T", "E": "T"}


def standard_images(kind: str, x: Any, q: Any = None) -> tuple[Any, Any]:
    """sigma(x) and delta(x) for the letter of a standard generator."""
    sigma = q * x if kind in "QJ" else x + 1 if kind in "SF" else x
    return sigma, x if kind == "T" else x.parent()(int(kind in "DFJ"))


def named_rule(ring: Any, name: str, q: Any = None) -> tuple[Any, Any]:
    """The dictionaries of sigma and delta for a name such as Dx or Sn."""
    kind, variable = _PREFIXES.get(name[:1], name[:1]), name[1:]
    generators = indeterminates(ring)
    if kind == "C":
        return {}, {}
    if not kind or kind not in "DSFTQJ" or variable not in generators:
        raise TypeError(
            f"{name!r} is no generator over {ring}: give one of the letters D, S, F, T, Q and J "
            "followed by a variable of that ring, or (name, sigma, delta)"
        )
    if kind in "QJ" and q is None:
        q = generators.get("q", ring.gens_dict_recursive().get("q"))
        if q is None:
            raise TypeError(f"{name} needs a value q=..., or a base ring that has q")
    sigma, delta = standard_images(kind, generators[variable], None if q is None else ring(q))
    return {variable: sigma}, {variable: delta}
