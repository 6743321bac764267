"""Random operators over every field and algebra."""

import random

import pytest

import orebridge as ob

FIELDS = {
    "QQ": (lambda: ob.QQ, "1"),
    "GF(3)": (lambda: ob.GF(3), "1"),
    "GF(1000003)": (lambda: ob.GF(1000003), "1"),
    "number field": (lambda: ob.NumberField("a^2 - 2"), "a"),
    "parameter": (lambda: ob.Parameters("a"), "a"),
}
ALGEBRAS = {
    "Sx": {},
    "Dx": {},
    "Tx": {},
    "Fx": {},
    "Qx": {"q": 2},
    "C": {},
    "Jackson": {"variable": "x", "sigma": "2*x + 1", "delta": "x"},
}


class Sampler:
    """Small random operators of one algebra."""

    def __init__(self, algebra, constant, seed):
        self.algebra, self.constant, self.rng = algebra, algebra(constant), random.Random(seed)

    def __call__(self, order, degree=1):
        rows = [[self.rng.randint(-4, 4) for _ in range(degree)] + [1] for _ in range(order + 1)]
        return self.algebra(rows) + self.constant - 1


CASES = [
    pytest.param((a, f), marks=[] if a in ("Sx", "Dx") or f == "QQ" else pytest.mark.slow)
    for a in ALGEBRAS
    for f in FIELDS
]


@pytest.fixture(params=CASES, ids="-".join)
def sample(request, backend):
    name, field = request.param
    make, constant = FIELDS[field]
    return Sampler(ob.OreAlgebra(name, make(), **ALGEBRAS[name]), constant, name + field)


@pytest.fixture
def dense():
    """A normalised operator with random coefficients."""

    def make(algebra, order, degree, seed, bound=9):
        rng = random.Random(seed)
        rows = [[rng.randint(-bound, bound) for _ in range(degree)] for _ in range(order + 1)]
        return algebra([[*row, rng.randint(1, bound)] for row in rows]).normalize()

    return make
