"""Random operators: each element is integral, and no combination divided by the place is.

The checks use none of the code for local solutions. They take exact rational functions in q, a
dense ansatz for series, and traces.
"""

import random
from collections import Counter
from fractions import Fraction as F
from itertools import product
from math import ceil, floor, prod

import pytest

import orebridge as ob
from orebridge.rings import get_backend

pytestmark = pytest.mark.usefixtures("backend")


def rank(rows):
    rows, count = [list(row) for row in rows], 0
    while rows:
        row = rows.pop()
        if (j := next((j for j, c in enumerate(row) if c != 0), None)) is not None:
            rows = [
                [a - F(1) * r[j] / row[j] * b for a, b in zip(r, row, strict=True)] for r in rows
            ]
            count += 1
    return count


def check_recurrence(L, basis, start, places):
    """At start + k for each k of `places`, with the solutions normalised at `start`."""
    r, x = L.order(), L.parent().variable() + start
    solutions = [[int(i == j) for i in range(r)] for j in range(r)]
    for k in range(max(places)):
        *lower, leading = (c(x + k) for c in L)
        for u in solutions:
            u.append(-sum(c * u[k + i] for i, c in enumerate(lower)) / leading)
    for k in places:
        local = [[c(x + k) for c in B] for B in basis]
        images = [[sum(c * u[k + i] for i, c in enumerate(B)) for u in solutions] for B in local]
        assert rank([[f(0) for f in row] for row in images]) == r  # a pole would raise


@pytest.mark.parametrize("seed", range(4))
def test_recurrences(seed):
    rng, A = random.Random(seed), ob.OreAlgebra("Sn")
    n, r = A.variable(), 2 + seed % 2
    first, last = ((n - rng.randint(0, 2)) * (n - F(rng.randint(0, 3), 2)) for _ in range(2))
    L = A([first, *([rng.randint(1, 3), rng.randint(1, 3)] for _ in range(r - 1)), last])
    basis = L.global_integral_basis()
    for start in (-1, F(-1, 2)):
        roots = [k for k in range(5) if (first * last)(start + k) == 0]
        check_recurrence(L, basis, start, range(max(roots, default=0) + r + 1))


@pytest.mark.slow
def test_a_class_with_many_singularities():
    L = ob.operator("(n + 2)*(n - 3)^2 + (n + 1)*Sn + (n^2 + 2)*Sn^2 + (n^2 - 1)*(n - 4)*Sn^3")
    check_recurrence(L, L.global_integral_basis(), -2, range(10))


def test_an_irrational_class():
    L = ob.operator("((n - 1)^2 - 2)*Sn^2 + n*Sn + n^2 - 2")
    root = ob.operator("Sn + sqrt(2)")[0][0]
    check_recurrence(L, L.global_integral_basis(), root, range(4))


def act(B, series, order):
    """A Laurent polynomial operator on {(exponent, power of log): coefficient}, below an order."""
    result = Counter()
    for c in B:
        pole = c.denominator().degree()
        assert c.denominator() == B.parent().variable() ** pole
        for (k, a), ((z, j), b) in product(enumerate(c.numerator().list()), series.items()):
            result[z + k - pole, j] += a * b
        derivative = Counter()
        for (z, j), b in series.items():
            derivative[z - 1, j] += z * b
            derivative[z - 1, j - 1] += j * b
        series = {term: b for term, b in derivative.items() if b}
    return {(z, j): c for (z, j), c in result.items() if c and z < order}


def series_by_ansatz(L, exponents, order):
    """For L = P(x*Dx) + x*(...), where P has these roots."""
    K, r = get_backend(None).rationals, L.order()
    powers = sorted({z + k for z in exponents for k in range(ceil(order - z))})
    terms = list(product(powers, range(r)))
    images = [act(L, {term: 1}, order) for term in terms]
    rows = [[K.from_rational(image.get(term, 0)) for image in images] for term in terms]
    kernel = K.matrices.nullspace(rows, len(terms))
    assert len(kernel) == r
    return [{t: K.to_plain(c) for t, c in zip(terms, v, strict=True) if c} for v in kernel]


def check_at_zero(L, basis, exponents):
    depth = max(c.denominator().degree() + i for B in basis for i, c in enumerate(B))
    solutions = series_by_ansatz(L, exponents, max(*exponents, depth) + 2)
    leading = []
    for B in basis:
        terms = {(i, *t): c for i, y in enumerate(solutions) for t, c in act(B, y, 2).items()}
        values = {(i, z, j): ceil(z) - 1 if j else floor(z) for i, z, j in terms}
        assert min(values.values()) == 0
        leading.append({t: c for t, c in terms.items() if values[t] == 0})
    columns = set().union(*leading)
    assert rank([[row.get(t, 0) for t in columns] for row in leading]) == L.order()


@pytest.mark.parametrize("seed", range(6))
def test_differential_operators(seed):
    rng, A = random.Random(seed), ob.OreAlgebra("Dx")
    x, theta = A.variable(), A("x*Dx")
    exponents = [F(rng.randint(-3, 4), rng.choice([1, 1, 2])) for _ in range(2 + seed % 2)]
    L = prod(theta - z for z in exponents) + x * (
        rng.randint(1, 3) * theta + rng.randint(-3, 3) + x
    )
    basis = L.global_integral_basis()
    check_at_zero(L, basis, exponents)

    def moved(B):
        return A([c(x - 3) for c in B])

    assert moved(L).global_integral_basis() == list(map(moved, basis))


def test_a_logarithm_at_an_irrational_place():
    # y' = (x^2 - 2)^-4 has a residue, so an integral element must cancel a logarithm too.
    L = ob.operator("(x^2 - 2)*Dx^2 + 8*x*Dx")
    A = L.parent()
    _, B = basis = L.global_integral_basis()
    assert basis[0] == A("(x^2 - 2)^3")
    assert B[1] == A("(x^2 - 2)^2")[0]
    assert (B[0] / A("x^2 - 2")[0]).denominator() == 1


def check_ring_of_integers(P, basis, points):
    """A ring is maximal where its discriminant vanishes to the corank of its trace form."""
    r, y = P.order(), P.parent().gen()

    def trace(B):
        return sum((B * y**i % P)[i] for i in range(r))

    for B, C in product([P.parent().one(), *basis], repeat=2):
        rest = B * C % P
        for element in reversed(basis):
            c = rest[element.order()] / element.leading_coefficient()
            assert c.denominator() == 1
            rest -= c * element
    form = [[trace(B * C) for C in basis] for B in basis]

    def determinant(rows):
        if not rows:
            return 1
        minors = (determinant([row[:j] + row[j + 1 :] for row in rows[1:]]) for j in range(r))
        return sum((-1) ** j * c * m for j, (c, m) in enumerate(zip(rows[0], minors, strict=False)))

    discriminant = determinant(form)
    for point in points:
        shifted = discriminant(P.parent().variable() + point).list()
        vanishing = next(k for k, c in enumerate(shifted) if c != 0)
        assert vanishing == r - rank([[f(point) for f in row] for row in form])


@pytest.mark.parametrize("seed", range(6))
def test_algebraic_functions(seed):
    rng, A = random.Random(seed), ob.OreAlgebra("C")
    x, r = A.variable(), 3 + seed % 2
    coefficients = [
        rng.randint(1, 3) * x ** rng.randint(0, r + 1 - i) * (x - 1) ** rng.randint(0, 2)
        for i in range(r + 1)
    ]
    P = A(coefficients)
    check_ring_of_integers(P, P.global_integral_basis(), [0, 1])


def test_branches_that_part_late():
    P = ob.operator("(y^2 - 2*x^3)^2 - x^7*(x^2 + 1)^2")
    check_ring_of_integers(P, P.global_integral_basis(), [0, ob.operator("Sn + I")[0][0]])


def test_a_node_at_a_cubic_place_beside_smooth_ramification():
    P = ob.operator("y^4 - (x^3 + x + 1)*y^2 + (x^3 - 2)^2")
    points = [ob.operator("Sn + 2^(1/3)")[0][0]]
    basis = P.global_integral_basis()
    assert basis[-1].denominator().degree() == 3
    check_ring_of_integers(P, basis, points)
