import random
from fractions import Fraction
from itertools import chain, islice

import pytest

import orebridge as ob
from orebridge.kernels.lifting import PRIME_BOUND, Image, LiftFailed, lift
from orebridge.rings import get_backend
from orebridge.rings.primes import primes_below

FIRST_PRIMES = list(islice(primes_below(PRIME_BOUND), 3))


@pytest.fixture
def K(backend):
    return get_backend(backend).rationals


def copy(Kp, residues):
    return Image((), residues)


def equal_to(expected):
    return lambda found: found if found == expected else None


@pytest.mark.parametrize("bits", [1, 30, 90, 400])
@pytest.mark.parametrize("length", [1, 2, 9])
def test_unrelated_fractions_come_back(K, bits, length):
    rng = random.Random(bits + length)

    def fraction():
        return Fraction(
            rng.getrandbits(bits) - rng.getrandbits(bits), rng.getrandbits(bits // 4) + 1
        )

    planted = [K.polynomials.from_plain([fraction() for _ in range(n)]) for n in (length, 0, 3)]
    assert lift(K, planted, copy, equal_to(planted)) == planted


def test_a_common_denominator_saves_primes(K):
    rng = random.Random(1)
    f = K.polynomials.monic(K.polynomials.from_integers([rng.getrandbits(400) for _ in range(120)]))
    used = []
    lift(K, [f], lambda Kp, r: used.append(Kp) or copy(Kp, r), equal_to([f]))
    assert len(used) <= 9  # entry by entry it takes 800 bits, which is 14 primes


def test_unlucky_primes_are_dropped(K):
    R, (p, q, r) = K.polynomials, FIRST_PRIMES
    common = R.from_plain([Fraction(3**90, 7), 1])
    inputs = [common * R.from_integers([p * r, 1]), common * R.from_plain([0, Fraction(1, q)])]

    def gcd(Kp, residues):
        divisor = Kp.polynomials.gcd(*residues)
        return Image((-Kp.polynomials.degree(divisor),), [divisor])

    assert lift(K, inputs, gcd, equal_to([common])) == [common]


def test_a_prime_that_divides_a_leading_coefficient(K):
    f = K.polynomials.from_integers([1, 5, FIRST_PRIMES[0] * FIRST_PRIMES[2]])
    assert lift(K, [f], copy, equal_to([f])) == [f]


def test_one_wrong_image_is_outvoted(K):
    f = K.polynomials.from_plain([Fraction(5**60, 11), Fraction(-(7**50), 11), 1])

    def faulty(Kp, residues):
        noise = Kp.polynomials.from_integers([12345 * (Kp.characteristic == FIRST_PRIMES[1])])
        return Image((), [residues[0] + noise])

    assert lift(K, [f], faulty, equal_to([f])) == [f]


def test_known_images_are_not_computed_again(K):
    f, Kp = K.polynomials.from_integers([3, 1]), K.backend.field(ob.GF(FIRST_PRIMES[0]))
    known = {FIRST_PRIMES[0]: Image((), [Kp.polynomials.from_integers([3, 1])])}
    assert lift(K, [f], lambda Kp, r: None, equal_to([f]), known) == [f]


def test_small_primes_of_the_caller(K):
    f = K.polynomials.from_plain([Fraction(3**40, 1009), 1])
    assert lift(K, [f], copy, equal_to([f]), primes=chain(primes_below(1010))) == [f]


@pytest.mark.parametrize("compute", [copy, lambda Kp, residues: None])
def test_it_ends_when_nothing_is_accepted(K, compute):
    with pytest.raises(LiftFailed):
        lift(K, [K.polynomials.gen], compute, lambda found: None)
