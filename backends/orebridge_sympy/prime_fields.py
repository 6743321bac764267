"""GF(p) on SymPy's finite field domain."""

from __future__ import annotations

import sympy

from orebridge.rings import GF, Backend
from orebridge.rings.protocol import Element
from orebridge_sympy.common import DomainField


class PrimeField(DomainField):
    """The integers modulo a prime."""

    def __init__(self, descriptor: GF, backend: Backend) -> None:
        super().__init__(descriptor, backend)
        self.domain = sympy.GF(self.characteristic, symmetric=False)

    def from_plain(self, plain: int) -> Element:
        return self.domain(plain)

    def to_plain(self, a: Element) -> int:
        return int(a) % self.characteristic
