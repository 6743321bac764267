"""The integer arithmetic of the SymPy backend, against SymPy's own."""

from random import Random

import pytest

import orebridge as ob
from orebridge.rings import get_backend

pytestmark = pytest.mark.needs_sympy


@pytest.mark.parametrize("seed", range(6))
def test_products_and_gcds_at_the_edges_of_their_slots(seed):
    sympy = pytest.importorskip("sympy")
    random, R = Random(seed), get_backend("sympy").field(ob.QQ).polynomials

    def draw():
        size = 2 ** random.choice([1, 7, 8, 64, 300])
        choices = random.choice([[size - 1], [-size], [0, size, 1 - size]])
        return [random.choice(choices) for _ in range(random.randint(5, 20))] + [-size]

    lists = [draw() for _ in range(3)]
    a, b, c = map(R.from_integers, lists)
    A, B, C = (sympy.Poly(f[::-1], sympy.Symbol("x")) for f in lists)
    assert list(R.to_plain(a * c)) == (A * C).all_coeffs()[::-1]
    expected = [int(n) for n in (A * C).gcd(B * C).all_coeffs()[::-1]]
    assert R.gcd(a * c, b * c) == R.monic(R.from_integers(expected))


def test_sparse_quotients_and_gcds():
    random, ring = Random(0), get_backend("sympy").make_multivariate(3, 0)

    def draw():
        most = [random.choice([0, 1, 3]) for _ in range(3)]
        powers = (tuple(random.randint(0, d) for d in most) for _ in range(random.randint(1, 4)))
        return ring.from_terms((e, random.choice([-2, -1, 1, 1, 4])) for e in powers)

    for _ in range(200):
        p, q, common = draw(), draw(), draw()
        quotient, remainder = (p * common).div(q)
        assert ring.quotient(p * common, q) == (None if remainder else quotient)
        assert ring.quotient(p * q, q) == p
        expected = (p * common).gcd(q * common)
        assert ring.gcd(p * common, q * common) in (expected, -expected)


@pytest.mark.parametrize("seed", range(10))
def test_planted_integer_roots_beside_a_large_factor(seed):
    random, R = Random(seed), get_backend("sympy").field(ob.QQ).polynomials
    roots = [random.randint(-(size := random.choice([3, 50, 10**20])), size) for _ in range(seed)]
    odd_everywhere = [1, *(2 * random.getrandbits(80) for _ in range(60))]
    factors = [odd_everywhere, [1, 3], *([-root, 1] for root in roots + roots[:2])]
    assert R.integer_roots(R.product(map(R.from_integers, factors))) == sorted(set(roots))
