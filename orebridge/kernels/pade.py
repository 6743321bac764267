"""Rational reconstruction, Pade approximants and the minimal polynomial of a sequence.

All three stop the extended Euclidean algorithm half way, in O(n^2) operations (von zur Gathen and
Gerhard, "Modern Computer Algebra", chapters 5 and 12).
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd

from orebridge.rings.polynomials import PolynomialRing
from orebridge.rings.protocol import Element, Poly


def reconstruct_function(
    R: PolynomialRing, residue: Poly, modulus: Poly, degree: int
) -> tuple[Poly, Poly] | None:
    """r/v = residue modulo the modulus, with deg r <= degree and deg v < deg modulus - degree."""
    old, new = (modulus, R.zero), (R.remainder(residue, modulus), R.one)
    while R.degree(new[0]) > degree:
        quotient, remainder = R.divmod(old[0], new[0])
        unit = R.field.inverse(R.leading_coefficient(remainder)) if remainder else R.field.one
        old, new = new, (R.scale(remainder, unit), R.scale(old[1] - quotient * new[1], unit))
    return new if R.degree(R.gcd(new[1], modulus)) == 0 else None


def reconstruct_fraction(residue: int, modulus: int, bound: int) -> tuple[int, int] | None:
    """r/v = residue modulo the modulus, with |r| <= bound and 2 * bound * |v| < modulus."""
    old, new = (modulus, 0), (residue % modulus, 1)
    while new[0] > bound:
        quotient, remainder = divmod(old[0], new[0])
        old, new = new, (remainder, old[1] - quotient * new[1])
    return new if 2 * bound * abs(new[1]) < modulus and gcd(new[1], modulus) == 1 else None


def minimal_polynomial(R: PolynomialRing, terms: Sequence[Element]) -> Poly:
    """A monic characteristic polynomial of least degree, by Berlekamp and Massey's algorithm.

    It is the only one if its degree is at most half the number of terms.
    """
    count = len(terms)
    old = R.shift_left(R.one, count), R.zero
    new = R.from_coefficients(terms[::-1]), R.one
    while R.degree(new[0]) >= R.degree(new[1]):
        quotient, remainder = R.divmod(old[0], new[0])
        cofactor = old[1] - quotient * new[1]
        unit = R.field.inverse(R.leading_coefficient(cofactor))
        old, new = new, (R.scale(remainder, unit), R.scale(cofactor, unit))
    return new[1]
