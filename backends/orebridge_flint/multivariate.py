"""Polynomials in several variables, on `fmpz_mpoly`, `nmod_mpoly` and `fmpz_mod_mpoly`."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpz_mod_mpoly_ctx, fmpz_mpoly_ctx, nmod_mpoly_ctx
from flint.utils.flint_exceptions import DomainError

from orebridge.rings.multivariate import MultivariateRing, Term
from orebridge.rings.protocol import Poly


class FlintMultivariate(MultivariateRing):
    """FLINT's sparse polynomials in lexicographic order."""

    def __init__(self, count: int, characteristic: int) -> None:
        super().__init__(count, characteristic)
        if characteristic:
            kind = nmod_mpoly_ctx if characteristic < 2**64 else fmpz_mod_mpoly_ctx
            self._context = kind.get(("x", count), ordering="lex", modulus=characteristic)
        else:
            self._context = fmpz_mpoly_ctx.get(("x", count), ordering="lex")
        self._x, *self._others = self._context.gens()

    def from_terms(self, terms: Iterable[Term]) -> Poly:
        return self._context.from_dict(dict(terms))

    def terms(self, p: Poly) -> list[Term]:
        return [(tuple(map(int, powers)), int(c)) for powers, c in p.terms()]

    def gcd(self, p: Poly, q: Poly) -> Poly:
        return p.gcd(q)

    def quotient(self, p: Poly, q: Poly) -> Poly | None:
        try:
            return p / q
        except DomainError:
            return None

    def factor(self, p: Poly) -> list[tuple[Poly, int]]:
        return [(q, int(count)) for q, count in p.factor()[1]]

    def constant(self, n: int) -> Poly:
        return self._context.constant(n % self.characteristic if self.characteristic else n)

    def x_power(self, exponent: int) -> Poly:
        return self._x**exponent

    def length(self, p: Poly) -> int:
        return len(p)

    def leading_integer(self, p: Poly) -> int:
        return int(p.leading_coefficient())

    def degree(self, p: Poly) -> int:
        return int(p.monomial(0)[0]) if p else -1

    def split(self, p: Poly, length: int) -> tuple[Poly, Poly]:
        return divmod(p, self._x**length)  # type: ignore[no-any-return]

    def derivative(self, p: Poly) -> Poly:
        return p.derivative(0)

    def substitute(self, p: Poly, value: Poly) -> Poly:
        if value.is_constant():
            return p.subs({0: self.leading_integer(value) if value else 0})
        return p.compose(value, *self._others)
