"""The ring protocol: all that a backend must supply.

Elements, polynomials and matrices are the backend's own objects. Elements and polynomials support
`+`, `-`, `*` and `==` among their own kind, and are false exactly when they are zero. Matrices
support `+`, `-` and `*`. Nothing is ever changed in place. All else goes through the ring object.

`Field`, `PolynomialRing` and `Matrices` add the generic defaults. A backend derives from those.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, Protocol

from orebridge.rings.descriptors import FieldDescriptor, Plain

Element = Any
Poly = Any
Matrix = Any
Integer = Any  # the backend's own big integer: it has the operators of `int`, and `int()` reads it


class FieldProtocol(Protocol):
    """A field."""

    descriptor: FieldDescriptor

    @abstractmethod
    def from_plain(self, plain: Plain) -> Element:
        """The element with this backend-neutral form."""

    @abstractmethod
    def to_plain(self, a: Element) -> Plain:
        """The backend-neutral form of an element."""

    @abstractmethod
    def inverse(self, a: Element) -> Element:
        """1/a. Raises `ZeroDivisionError` for zero."""


class PolynomialRingProtocol(Protocol):
    """The polynomials in one variable over a field."""

    @abstractmethod
    def from_coefficients(self, coefficients: Sequence[Element]) -> Poly:
        """The polynomial with these coefficients, lowest degree first."""

    @abstractmethod
    def coefficients(self, p: Poly) -> list[Element]:
        """A new list of the coefficients, lowest degree first, without trailing zeros."""

    @abstractmethod
    def irreducible_factors(self, p: Poly) -> list[tuple[Poly, int]]:
        """The factors of a non-constant polynomial with multiplicities, in any order and scale."""


class MatricesProtocol(Protocol):
    """The matrices over a field."""

    @abstractmethod
    def from_entries(self, height: int, width: int, entries: Sequence[Element]) -> Matrix:
        """The matrix with these entries, row after row."""

    @abstractmethod
    def entries(self, matrix: Matrix) -> list[Element]:
        """A new list of the entries, row after row."""

    @abstractmethod
    def shape(self, matrix: Matrix) -> tuple[int, int]:
        """The height and the width."""
