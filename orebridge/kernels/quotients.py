"""The terms of a recurrence over QQ as quotients of integers, without a gcd of large numbers.

The terms that the next one depends on share one denominator, which grows only by the part of the
leading coefficient that does not cancel. A step is then linear in the size of the terms, where
arithmetic on fractions is not. A term is brought to lowest terms when it is read, by gcds with a
short number that has all the primes of the denominators.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import overload

from orebridge.kernels.sizes import check_total_size
from orebridge.limits import check_limit
from orebridge.rings.field import Field, RationalField
from orebridge.rings.protocol import Element, Integer, Poly
from orebridge.text.integers import Rational, coprime_rational

_BLOCK = 256  # indices evaluated at a time


class Quotients(Sequence[Element]):
    """A sequence of rational numbers, each held as a numerator and a denominator."""

    def __init__(
        self,
        K: RationalField,
        numerators: list[Integer],
        denominators: list[Integer],
        primes: Integer,
    ) -> None:
        """Every prime in a denominator divides `primes`."""
        self.primes = primes
        self.field, self.numerators, self.denominators = K, numerators, denominators

    def __len__(self) -> int:
        return len(self.numerators)

    @overload
    def __getitem__(self, k: int) -> Element: ...

    @overload
    def __getitem__(self, k: slice) -> Quotients: ...

    def __getitem__(self, k: int | slice) -> Element:
        if isinstance(k, slice):
            return Quotients(self.field, self.numerators[k], self.denominators[k], self.primes)
        return self.field.from_integers(self.numerators[k], self.denominators[k])

    def __iter__(self) -> Iterator[Element]:
        return map(self.field.from_integers, self.numerators, self.denominators)

    def rational(self, k: int) -> Rational:
        """A term as Python's own number."""
        a, b, gcd = self.numerators[k], self.denominators[k], self.field.integer_gcd
        if not a:
            return 0
        common = self.primes
        while (common := gcd(gcd(common, a), b)) != 1:
            a, b, common = a // common, b // common, common * common
        return coprime_rational(int(a), int(b)) if b > 0 else coprime_rational(-int(a), -int(b))

    def reduced(self, image: Field) -> list[Element]:
        """The images in GF(p). Raises `ZeroDivisionError` if p divides a denominator."""
        p, from_int = self.field.integer(image.characteristic), image.from_int
        return [
            image.divide(from_int(int(a % p)), from_int(int(b % p)))
            for a, b in zip(self.numerators, self.denominators, strict=True)
        ]


def unroll_quotients(
    K: RationalField, coefficients: Sequence[Poly], terms: Sequence[Element], count: int, start: int
) -> Quotients:
    """Like `unrolling.unroll`, for a leading coefficient without a root on the way."""
    check_limit("terms", count, "the number of terms")
    R, order, gcd = K.polynomials, len(coefficients) - 1, K.integer_gcd
    unit = R.normalizer(coefficients)
    leading = R.scale(coefficients[-1], unit)
    lower = {i: R.scale(p, -unit) for i, p in enumerate(coefficients[:-1]) if p}
    numerators, denominators = [*map(K.numerator, terms)], [*map(K.denominator, terms)]
    last = terms[len(terms) - order :]
    denominator = K.integer_lcm(map(K.denominator, last))
    window = [K.numerator(a) * (denominator // K.denominator(a)) for a in last]
    factors = set(denominators)
    while len(numerators) < count and any(window):
        check_total_size(K, numerators, count)
        check_total_size(K, denominators, count)
        first = start + len(numerators) - order
        block = range(first, first + min(_BLOCK, count - len(numerators)))
        for divisor, *row in zip(
            *(K.integer_values(p, block) for p in (leading, *lower.values())), strict=True
        ):
            total = sum([c * window[i] for i, c in zip(lower, row, strict=True)])
            common = gcd(divisor, total)
            factor = divisor // common
            if factor == 1:
                del window[0]
            else:
                window = [a * factor for a in window[1:]]
                denominator = denominator * factor
                factors.add(abs(factor))
            window.append(total // common)
            numerators.append(window[-1])
            denominators.append(denominator)
    rest = count - len(numerators)
    return Quotients(
        K,
        numerators + [K.integer(0)] * rest,
        denominators + [K.integer(1)] * rest,
        K.integer_lcm(factors),
    )
