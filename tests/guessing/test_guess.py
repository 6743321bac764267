"""Known equations, planted equations, awkward data, and data without any equation."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from math import comb, factorial, isqrt

import pytest

import orebridge as ob
from orebridge.kernels.lifting import PRIME_BOUND
from orebridge.rings.primes import primes_below

CATALAN = [comb(2 * n, n) // (n + 1) for n in range(200)]
MOTZKIN = [sum(comb(n, 2 * k) * CATALAN[k] for k in range(n // 2 + 1)) for n in range(60)]
PRIMES = [n for n in range(2, 140) if all(n % d for d in range(2, n))]
SPARSE = [0] * 42
SPARSE[1::4] = map(
    Fraction,
    [1, 1, 65, 7, 2639, 13949, 13949, 25493, 3469009, 2156411, 79787207],
    [1, 9, 1377, 255, 143055, 1035045, 1341725, 3059133, 504756945, 372194515, 16052701095],
)


def franel(power, count):
    return [sum(comb(n, k) ** power for k in range(n + 1)) for n in range(count)]


def same(L, text):
    return L.normalize() == L.parent()(text).normalize()


def annihilates(L, terms, start=0):
    values = L(terms, start=start)
    return len(values) > 0 and not any(values)


@pytest.mark.parametrize(
    ("terms", "generator", "expected"),
    [
        (MOTZKIN[:14], "Sn", "(n+4)*Sn^2 - (2*n+5)*Sn - 3*(n+1)"),
        (MOTZKIN[:14], "Fn", "(n+4)*Fn^2 + 3*Fn - 4*(n+1)"),
        (MOTZKIN[:14], "C", "1 + (x-1)*C + x^2*C^2"),
        (
            [2 * 3**n * factorial(2 * n) // (factorial(n) * factorial(n + 2)) for n in range(14)],
            "C",
            "27*x^2*C^2 + (1-18*x)*C + 16*x - 1",
        ),
        (
            [4**n * comb(3 * n, n) // ((n + 1) * (2 * n + 1)) for n in range(18)],
            "C",
            "64*x^2*C^3 + 16*x*C^2 + (1-72*x)*C + 54*x - 1",
        ),
        (
            [factorial(3 * n) // (factorial(n) ** 3 * (n + 1)) for n in range(16)],
            "Dx",
            "(27*x^2 - x)*Dx^2 + (54*x - 2)*Dx + 6",
        ),
        (
            [comb(5 * n, n) for n in range(20)],
            "C",
            "1 + 15*C + 80*C^2 + 160*C^3 + (3125*x - 256)*C^5",
        ),
        (
            [comb(5 * n, n) for n in range(20)],
            "Sn",
            "8*(4*n+1)*(2*n+1)*(4*n+3)*(n+1)*Sn - 5*(5*n+1)*(5*n+2)*(5*n+3)*(5*n+4)",
        ),
        (SPARSE, "Dx", "(2*x^5 - 2*x)*Dx^3 + (15*x^4 - 3)*Dx^2 + 20*x^3*Dx"),
        ([1, 2, 3, 4, 5, 6], "Dx", "(x - 1)*Dx + 2"),
        ([1, 2, 3, 4, 5, 6], "Tx", "(x - 1)*Tx + 2*x"),
        ([1, 1, 1, 1, 1], "Sn", "Sn - 1"),
        ([1, 8, 27, 64, 125, 216, 343], "Sn", "(n+1)^3*Sn - (n+2)^3"),
        ([1, 1, 2, 3, 5], "Sn", "Sn^2 - Sn - 1"),
        ([1, 1, 2, 5, 14], "Sn", "(n+2)*Sn - 4*n - 2"),
        ([1, 2, 9, 54, 378], "Sn", "(n+3)*Sn - 12*n - 6"),
        ([comb(10, n) for n in range(40)], "Sn", "(n+1)*Sn + n - 10"),
        ([Fraction(1, n + 1) for n in range(10)], "Sn", "(n+2)*Sn - n - 1"),
        ([0] * 30 + CATALAN[:20], "C", "C^2 - x^29*C + x^59"),
    ],
)
def test_known_equations(backend, terms, generator, expected):
    assert same(ob.guess(terms, generator), expected)


@pytest.mark.parametrize(
    ("terms", "generator"),
    [
        ([0, 1], "Dx"),
        ([0, 0, 0, 0, 0, 1, 0, 0, 0, 1], "Sn"),
        ([0] * 20, "Sn"),
        ([0] * 20 + [1, 7, 2], "C"),
        ([1, 2, 4, 8, 16, 31], "Sn"),
        (PRIMES[:16], "Sn"),
        *(([Fraction(1, 2**n + 1) for n in range(20)], g) for g in ("Sn", "Dx", "C")),
    ],
)
def test_no_equation(backend, terms, generator):
    with pytest.raises(ob.NoRelation):
        ob.guess(terms, generator)


@pytest.mark.needs_flint
@pytest.mark.slow
@pytest.mark.parametrize(
    "terms",
    [
        [sum(map(int, f"{n:b}")) for n in range(50)],
        [n ^ (2 * n) for n in range(70)],
        [isqrt(n) for n in range(70)],
        [n**n for n in range(22)],
        [random.Random(n).getrandbits(4 * n + 4) for n in range(30)],
        [random.Random(n).getrandbits(90) if n % 8 == 0 else 2**n for n in range(70)],
    ],
)
def test_passing_patterns_are_not_believed(terms):
    with pytest.raises(ob.NoRelation):
        ob.guess(terms, backend="flint")


@pytest.mark.parametrize("p", [2, 3, 101])
@pytest.mark.parametrize("generator", ["Sn", "Dx", "C"])
def test_random_residues_have_no_equation(backend, p, generator):
    terms = random.Random(p).choices(range(p), k=30)
    with pytest.raises(ob.NoRelation):
        ob.guess(terms, generator, field=ob.GF(p))


def test_what_is_excluded_has_no_solution(backend):
    terms = PRIMES[:14]
    with pytest.raises(ob.NoRelation, match=r"14 terms exclude .* \(1, 5\)") as caught:
        ob.guess(terms)
    K = ob.rings.get_backend().rationals
    assert len(caught.value.excluded) >= 3
    for order, degree in caught.value.excluded:
        rows = [
            [K.from_int(n**j * terms[n + i]) for i in range(order + 1) for j in range(degree + 1)]
            for n in range(len(terms) - order)
        ]
        assert K.matrices.rank(rows, len(rows[0])) == len(rows[0])


@pytest.mark.parametrize("field", [ob.QQ, ob.GF(8388593), ob.GF(2**89 - 1)])
@pytest.mark.parametrize(("order", "degree"), [(1, 4), (3, 2), (5, 0)])
def test_planted_recurrences(backend, field, order, degree):
    rng = random.Random(order)
    A = ob.OreAlgebra("Sn", field)
    L = A([[rng.randrange(1, 10**12) for _ in range(degree + 1)] for _ in range(order + 1)])
    terms = L.to_list(rng.sample(range(1, 99), order), (order + 1) * (degree + 2) + 4)
    assert ob.guess(terms, A) == L.normalize()


@pytest.mark.needs_flint
def test_least_order_from_larger_ones():
    terms = franel(8, 125)
    L = ob.guess(terms, backend="flint")
    assert L.order() == 4  # half the power, as Franel conjectured
    assert (L.order() + 1) * (L.degree() + 1) > len(terms) - 20
    assert annihilates(L, franel(8, 160))
    assert ob.guess(terms[:105], backend="flint") == L
    assert ob.guess(terms[:105], order=4, backend="flint") == L


def test_least_order_beyond_the_data(backend):
    terms = [n**4 + 1 for n in range(13)]
    assert same(ob.guess(terms), "(n^4 + 1)*Sn - (n+1)^4 - 1")
    assert same(ob.guess(terms, degree=0), "(Sn - 1)^5")


@pytest.mark.needs_flint
def test_lattice_needs_fewer_terms_than_unknowns():
    terms = franel(5, 40)
    found = ob.guess_report(terms[:26], backend="flint")
    L = found.operator
    assert found.method == "lattice reduction"
    assert (L.order() + 1) * (L.degree() + 1) > 26
    assert found.next(14) == terms[26:]


def test_lattice_on_apery_numbers(backend):
    terms = [sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)) for n in range(11)]
    assert same(ob.guess(terms), "(n+2)^3*Sn^2 - (2*n+3)*(17*n^2+51*n+39)*Sn + (n+1)^3")


@pytest.mark.needs_flint
def test_a_chance_prediction_does_not_hide_the_recurrence():
    """A Hankel determinant of these 28 terms vanishes, so order 14 predicts one term."""
    L = ob.operator("(n+4)*Sn^4 - (2*n+7)*Sn^3 + (7*n+21)*Sn^2 - (6*n+15)*Sn + 9*n + 18")
    terms = L.to_list([1, 2, 1, -4], 34)
    assert ob.guess_report(terms[:28]).next(6) == terms[28:]


def test_interlaced_sequences_with_a_long_period(backend):
    terms = random.Random(1).sample(range(1, 1000), 14)
    while len(terms) < 28:
        terms.append(48670 * terms[-7] - terms[-14])
    assert ob.guess(terms[:22]) == ob.operator("Sn^14 - 48670*Sn^7 + 1")


@pytest.mark.parametrize("offset", [0, 3, -2, 10**20])
@pytest.mark.parametrize("first", [[], [0] * 9, [7, 1, 9, 4]])
def test_offsets_and_exceptional_first_terms(backend, offset, first):
    terms = first + CATALAN[:22]
    found = ob.guess_report(terms, offset=offset)
    assert found.operator.order() == 1
    assert annihilates(found.operator, terms, offset)
    assert found.holds_from == offset + len(first)
    assert found.next(2) == CATALAN[22:24]


@pytest.mark.parametrize("offset", [3, -2, 100])
def test_offsets_of_series(backend, offset):
    assert same(
        ob.guess([2**n for n in range(14)], "Dx", offset=offset),
        f"x*(1 - 2*x)*Dx - ({offset})*(1 - 2*x) - 2*x",
    )
    found = ob.guess_report(CATALAN[:30], "C", offset=offset)
    assert same(found.operator, f"x^({1 - 2 * offset})*C^2 - x^({-offset})*C + 1")
    assert found.next(40) == CATALAN[30:70]


def test_an_early_misprint_is_an_exception(backend):
    terms = CATALAN[:80]
    terms[30] += 1
    found = ob.guess_report(terms)
    assert found.exceptions == (29, 30)
    assert annihilates(found.operator, terms)


@pytest.mark.needs_flint
@pytest.mark.parametrize("generator", ["Sn", "Dx", "C"])
def test_the_last_term_is_checked(generator):
    with pytest.raises(ob.NoRelation, match=r"until the term of index 99"):
        ob.guess([*CATALAN[:99], CATALAN[99] + 1], generator, backend="flint")


@pytest.mark.needs_flint
def test_long_algebraic_series_are_checked_to_the_end():
    terms = ob.operator("(n+2)*Sn - 4*n - 2").to_list([1], 1200)
    assert same(ob.guess(terms, "C", backend="flint"), "x*C^2 - C + 1")
    terms[-3] += 1
    with pytest.raises(ob.NoRelation):
        ob.guess(terms, "C", effort=0.01, backend="flint")


@pytest.mark.parametrize("which", [0, 1])
def test_unlucky_primes(backend, which):
    primes = primes_below(PRIME_BOUND)
    p = [next(primes), next(primes)][which]
    assert same(ob.guess([p * c for c in CATALAN[:12]]), "(n+2)*Sn - 4*n - 2")
    assert same(ob.guess([Fraction(1, p**n) for n in range(9)]), f"{p}*Sn - 1")
    assert same(ob.guess([(p + 2) ** n + 2**n for n in range(30)]), f"(Sn - 2)*(Sn - {p + 2})")
    assert same(ob.guess([2**n + p * 3**n for n in range(30)]), "(Sn - 2)*(Sn - 3)")


@pytest.mark.parametrize("p", [2, 3, 7])
def test_small_characteristic(backend, p):
    found = ob.guess_report(CATALAN[:60], field=ob.GF(p))
    assert annihilates(found.operator, CATALAN)
    with pytest.raises(ob.Unsupported, match="not determined"):
        found.next(p + 1)
    algebraic = ob.guess_report(CATALAN[:60], "C", field=ob.GF(p))
    assert algebraic.next(140) == [c % p for c in CATALAN[60:]]


def test_parameters_and_algebraic_numbers(backend):
    legendre = ob.operator("(n+2)*Sn^2 - (2*n+3)*t*Sn + n + 1")
    assert ob.guess(legendre.to_list([1, "t"], 12)) == legendre
    terms = [f"(1 + sqrt(2))^{n} * {factorial(n)}" for n in range(9)]
    assert same(ob.guess(terms), "Sn - (1 + sqrt(2))*(n + 1)")


def test_q_recurrences(backend):
    assert same(ob.guess([f"q^{n * n}" for n in range(3, 14)], "Qx", offset=3), "Qx - q*x^2")
    terms = [Fraction(1, 2**n + 1) for n in range(14)]
    found = ob.guess_report(terms[:12], ob.OreAlgebra("Qx", q=2))
    assert same(found.operator, "(2*x + 1)*Qx - x - 1")
    assert found.next(2) == terms[12:]


def test_bounds(backend):
    terms = MOTZKIN[:14]
    L = ob.guess(terms)
    assert ob.guess(terms, order=2, degree=1) == ob.guess(terms, path=[(3, 1)]) == L
    assert ob.guess(terms, min_order=3, min_degree=1) == L
    for options in ({"order": 1}, {"degree": 0}, {"path": [(1, 5)]}, {"margin": 13}):
        with pytest.raises(ob.NoRelation):
            ob.guess(terms, **options)
    assert ob.guess([5, 7, *(2**n for n in range(20))], degree=0) == ob.operator("Sn^3 - 2*Sn^2")
    assert ob.guess(CATALAN[:14], "Tx", degree=1).degree() == 1
    with pytest.raises(ob.NoRelation, match="past the bounds"):
        ob.guess(CATALAN[:14], "C", offset=-2, degree=1)
    assert ob.guess([3, 6, 12], margin=1) == ob.operator("Sn - 2")


def test_report(backend):
    found = ob.guess_report([n - 20 for n in range(12)])
    assert found.operator.order() == 1
    assert found.next(12) == list(range(-8, 4))  # past the root of the leading coefficient
    assert found.constant_recurrence() == ob.operator("(Sn - 1)^2")
    assert found.rational_function() == ob.OreAlgebra("Dx")("(21*x - 20)/(1 - x)^2")[0]
    assert pickle.loads(pickle.dumps(found)) == found
    assert hash(found) == hash(ob.guess_report([n - 20 for n in range(12)]))
    assert ob.guess_report(CATALAN[:12]).rational_function() is None
    assert ob.guess_report(CATALAN[:13]).surplus == ob.guess_report(CATALAN[:12]).surplus + 1


def test_executor(backend):
    terms = [(10**40 + 1) ** n + 3**n for n in range(12)]
    with ThreadPoolExecutor(2) as executor:
        assert same(ob.guess(terms, executor=executor), "(Sn - 3)*(Sn - 10^40 - 1)")


@pytest.mark.parametrize(
    ("terms", "options", "message"),
    [
        ([], {}, "no terms"),
        (5, {}, "list of terms"),
        ({0: 1}, {}, "list of terms"),
        ([1, 2.5], {}, "term 2: .*floating"),
        ([1, None], {}, "term 2"),
        ([1, Fraction(1, 7)], {"field": ob.GF(7)}, "term 2: .*modulo 7"),
        ([1, 2], {"order": 0}, "order"),
        ([1, 2], {"degree": 1.5}, "degree"),
        ([1, 2], {"path": [1, 2]}, "path"),
        ([1, 2], {"effort": 0}, "effort"),
    ],
)
def test_bad_input(terms, options, message):
    with pytest.raises(ob.InputError, match=message):
        ob.guess(terms, **options)
