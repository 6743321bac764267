"""Greatest common divisors over an algebraic extension, without the swell of Euclid's algorithm.

One image in GF(p) bounds the degree, which settles most cases. Over a number field, a divisor of
that degree is then lifted from images modulo primes (Encarnacion, 1995) and checked by division.
With parameters it comes from a gcd of norms, which is the backend's multivariate gcd.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import isqrt
from typing import TYPE_CHECKING, cast

from orebridge.rings.descriptors import GF, FieldDescriptor, Plain
from orebridge.rings.field import Field
from orebridge.rings.polynomials import PolynomialRing
from orebridge.rings.protocol import Poly
from orebridge.rings.reduction import Reduction, reductions
from orebridge.rings.towers import ExtensionDescriptor, parameter_names, with_parameters
from orebridge.text.integers import Rational, simplest

if TYPE_CHECKING:
    from orebridge.rings.extension_polynomials import ExtensionPolynomials
    from orebridge.rings.extensions import ExtensionField

# An image costs Python's overhead much more than its arithmetic, so few large primes are best.
_MERSENNE_EXPONENTS = (61, 127, 521, 607, 1279, 2203)
_EUCLID_DEGREE = 2


def extension_gcd(R: ExtensionPolynomials, p: Poly, q: Poly) -> Poly:
    """The monic gcd."""
    K = R.field
    p, q = sorted((p, q), key=R.degree, reverse=True)
    if R.degree(q) == 0:
        return R.one
    if K.characteristic or R.degree(p) <= _EUCLID_DEGREE or not q:
        return PolynomialRing.gcd(R, p, q)
    bound = _degree_bound(R, p, q)
    if bound == 0:
        return R.one
    if bound == R.degree(q) and not R.remainder(p, q):
        return R.monic(q)
    if bound >= R.degree(q) - _EUCLID_DEGREE and R.degree(p) <= 3 * _EUCLID_DEGREE:
        return PolynomialRing.gcd(R, p, q)
    if not parameter_names(K.descriptor):
        for candidate in _lifted_candidates(R, p, q, bound):
            if not R.remainder(q, candidate) and not R.remainder(p, candidate):
                return candidate
    return gcd_by_norms(R, p, q)


@lru_cache(maxsize=256)
def _first_reduction(K: Field) -> Reduction:
    return next(reductions(K, 1 << 30))


def _degree_bound(R: PolynomialRing, p: Poly, q: Poly) -> int:
    image = _first_reduction(R.field)
    S = image.field.polynomials
    try:
        a, b = image.polynomial(p), image.polynomial(q)
    except ZeroDivisionError:
        return R.degree(q)
    return S.degree(S.gcd(a, b)) if S.degree(b) == R.degree(q) else R.degree(q)


def gcd_by_norms(R: ExtensionPolynomials, p: Poly, q: Poly) -> Poly:
    """The monic gcd G of non-zero polynomials over K(a), from one gcd over K(s).

    For a new parameter s, the norms of p(x + s*a) and q(x + s*a) have the norm of G(x + s*a) as
    their gcd. Shifted back, that is G times conjugates whose leading terms in s are free of x.
    """
    L = R.field
    name = "~" * (len(L.descriptor.names) + 1)  # no user's name, and it sorts last
    wider = cast("ExtensionField", L.backend.field(with_parameters(L.descriptor, [name])))
    S, offset = wider.polynomials, wider.generators[name] * wider.generator
    common = S.base.gcd(*(S.norm(S.taylor_shift(S.embed(f, R), offset)) for f in (p, q)))
    exponent = S.base.degree(common) // L.degree * (L.degree - 1)
    plains = S.to_plain(S.taylor_shift(S.from_parts([common]), -offset))
    return R.monic(R.from_plain(_last_coefficient(L, L.descriptor, c, exponent) for c in plains))


def _last_coefficient(L: Field, field: FieldDescriptor, plain: Plain, exponent: int) -> Plain:
    """The coefficient in `field` of a power of one more parameter, which no denominator has."""
    if isinstance(field, ExtensionDescriptor):
        return tuple(_last_coefficient(L, field.base, c, exponent) for c in plain)
    numerator = tuple((powers[:-1], c) for powers, c in plain[0] if powers[-1] == exponent)
    denominator = tuple((powers[:-1], c) for powers, c in plain[1])
    if not field.names:
        return simplest(Fraction(sum(c for _, c in numerator), denominator[0][1]))
    K, one = L.backend.field(field), field.from_rational(1)[1]
    return K.to_plain(K.divide(K.from_plain((numerator, one)), K.from_plain((denominator, one))))


def _reduced(plain: Plain, field: GF) -> Plain:
    if isinstance(plain, tuple):
        return tuple(_reduced(part, field) for part in plain)
    return field.from_rational(plain)


def _tower_modulo(field: FieldDescriptor, prime_field: GF) -> FieldDescriptor:
    """A ring that need not be a field. Division in it fails only for unlucky primes."""
    if not isinstance(field, ExtensionDescriptor):
        return prime_field
    base = _tower_modulo(field.base, prime_field)
    return ExtensionDescriptor(base, _reduced(field.modulus, prime_field))


def _flat(field: FieldDescriptor, plains: list[Plain]) -> list[int]:
    """The coordinates of some elements over the prime field, in one list."""
    while isinstance(field, ExtensionDescriptor):
        zero = field.base.from_rational(0)
        plains = [c for a in plains for c in (*a, *[zero] * (field.degree - len(a)))]
        field = field.base
    return plains


def _nested(field: FieldDescriptor, flat: list[Rational]) -> list[Plain]:
    """The inverse of `_flat`, up to trailing zeros."""
    if not isinstance(field, ExtensionDescriptor):
        return flat
    parts, d = _nested(field.base, flat), field.degree
    return [tuple(parts[i : i + d]) for i in range(0, len(parts), d)]


def _lifted_candidates(R: PolynomialRing, p: Poly, q: Poly, degree: int) -> Iterator[Poly]:
    K, plains = R.field, (R.to_plain(p), R.to_plain(q))
    modulus, residues = 1, list[int]()
    for exponent in _MERSENNE_EXPONENTS:
        prime = 2**exponent - 1
        try:
            S = K.backend.field(_tower_modulo(K.descriptor, GF(prime))).polynomials
            common = S.gcd(*map(S.from_plain, _reduced(plains, GF(prime))))
        except ZeroDivisionError:
            continue
        if S.degree(common) != degree:
            continue
        image, unit = _flat(S.field.descriptor, list(S.to_plain(common))), pow(modulus, -1, prime)
        pairs = zip(residues or image, image, strict=True)
        residues = [r + (s - r) * unit % prime * modulus for r, s in pairs]
        modulus *= prime
        if (numbers := _small_fractions(residues, modulus)) is not None:
            yield R.from_plain(_nested(K.descriptor, numbers))


def _small_fractions(residues: list[int], modulus: int) -> list[Rational] | None:
    """Fractions over one denominator that have these residues, if there are clearly such."""
    bound, denominator, numbers = isqrt(modulus >> 16), 1, []
    for residue in residues:
        scaled = Fraction(residue * denominator % modulus, modulus)
        denominator *= scaled.limit_denominator(bound).denominator
        numerator = (residue * denominator + bound) % modulus - bound
        if max(numerator, denominator) > bound:
            return None
        numbers.append(simplest(Fraction(numerator, denominator)))
    return numbers
