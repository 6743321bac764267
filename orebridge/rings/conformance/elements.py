"""The rules for a field's elements, and for the further methods of the rationals."""

from __future__ import annotations

from fractions import Fraction
from math import gcd, lcm

from orebridge.rings.conformance.harness import Harness
from orebridge.rings.descriptors import GF
from orebridge.rings.field import RationalField


def field_laws(h: Harness) -> None:
    K, (a, b, c), u = h.K, h.elements(3), h.unit()
    h.expect_ring_laws(a, b, c, K.zero, K.one)
    h.expect(u * K.inverse(u) == K.one, "a * inverse(a) is 1")
    h.expect(K.divide(a, u) * u == a, "divide undoes *")
    h.expect(K.power(a, 3) == a * a * a, "power is a repeated product")
    h.expect(K.power(u, -2) * u * u == K.one == K.power(K.zero, 0), "powers may be negative or 0")
    h.expect_error(ZeroDivisionError, K.inverse, K.zero)
    h.expect_error(ZeroDivisionError, K.divide, a, K.zero)
    h.expect_error(ZeroDivisionError, K.power, K.zero, -1)


def plain_forms(h: Harness) -> None:
    K, a, u = h.K, h.element(), h.unit()
    plain = K.to_plain(a)
    h.expect(_is_plain(plain), "a plain form consists of tuples, ints and proper Fractions")
    h.expect(K.from_plain(plain) == a, "from_plain undoes to_plain")
    h.expect(K.to_plain(K.divide(a * u + u, u) - K.one) == plain, "equal elements look the same")
    h.expect(K.embed(a, K) == a, "a field embeds in itself")
    h.expect(tuple(K.generators) == K.descriptor.names, "each name has a generator")
    h.expect(all(K.as_rational(t) is None for t in K.generators.values()), "generators are new")


def _is_plain(plain: object) -> bool:
    if isinstance(plain, tuple):
        return all(map(_is_plain, plain))
    return type(plain) is int or (type(plain) is Fraction and plain.denominator > 1)


def integers(h: Harness) -> None:
    K, p = h.K, h.K.characteristic
    m, n = h.random.randint(-(2**200), 2**200), h.random.randint(-9, 9)
    h.expect(
        K.from_int(m) * K.from_int(n) + K.one == K.from_int(m * n + 1), "from_int is a ring map"
    )
    h.expect(not K.from_int(p), "the characteristic is zero")
    h.expect(K.as_integer(K.from_int(m)) == (m % p if p else m), "as_integer undoes from_int")
    h.expect(K.to_plain(K.from_int(n)) == K.descriptor.from_rational(n), "plain integers agree")
    fraction = K.from_rational(Fraction(n, p + 1 if p else 11))
    h.expect(fraction * K.from_int(p + 1 if p else 11) == K.from_int(n), "from_rational divides")


def denominators(h: Harness) -> None:
    K, elements = h.K, h.elements(3)
    multiple = K.common_denominator(elements)
    cleared = K.common_denominator(a * multiple for a in elements)
    h.expect(multiple and cleared == K.one, "common_denominator clears the denominators")
    h.expect(K.common_denominator([]) == K.one, "no elements have the denominator 1")


def rationals(h: Harness) -> None:
    K, R, a, f = h.K, h.R, h.element(), h.polynomial()
    if not isinstance(K, RationalField):
        return
    value, plain = K.to_plain(a), R.to_plain(f)
    parts = K.numerator(a), K.denominator(a)
    h.expect(tuple(map(int, parts)) == (value.numerator, value.denominator), "lowest terms")
    h.expect(K.from_integers(*parts) == a == K.from_integers(-parts[0], -parts[1]), "from_integers")
    h.expect_error(ZeroDivisionError, K.from_integers, K.integer(1), K.integer(0))
    h.expect(K.integer_gcd(K.integer(-12), parts[0]) == gcd(12, value.numerator), "integer_gcd")
    h.expect(K.integer_lcm([K.integer(4), parts[1]]) == lcm(4, value.denominator), "integer_lcm")
    denominator = lcm(*(c.denominator for c in plain))
    numerators = [int(c * denominator) for c in plain]
    h.expect(K.integer_coefficients(f) == (numerators, denominator), "integer_coefficients")
    bits = max(n.bit_length() for n in (*numerators, denominator))
    h.expect(K.height_bits(f) == bits, "height_bits")
    values = [sum(c * n**i for i, c in enumerate(numerators)) for n in (0, -3)]
    h.expect(K.integer_values(R.from_integers(numerators), (0, -3)) == values, "integer_values")
    for p in (101, 2**89 - 1):
        image = K.backend.field(GF(p))
        h.expect(K.reduce(a, image) == image.from_rational(value), "reduce")
        reduced = image.polynomials.from_coefficients(list(map(image.from_rational, plain)))
        h.expect(K.reduce_polynomial(f, image) == reduced, "reduce_polynomial")
        lifted = R.to_plain(K.lift_polynomial(reduced, image))
        h.expect(lifted == image.polynomials.to_plain(reduced), "lift_polynomial")
        pole = K.from_rational(Fraction(1, p))
        h.expect_error(ZeroDivisionError, K.reduce, pole, image)
        h.expect_error(ZeroDivisionError, K.reduce_polynomial, R.constant(pole), image)
    m, n = h.random.randrange(10**9), h.random.randrange(10**9)
    disguised = h.watch([[1 + m * n, m * 1000], [n, 1000]], repr)
    short = sorted([abs(c) for c in row] for row in K.lll(disguised))
    h.expect(short == [[0, 1000], [1, 0]] and K.lll([]) == [], "lll finds the short basis")


CHECKS = (field_laws, plain_forms, integers, denominators, rationals)
