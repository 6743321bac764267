"""Published integral bases, and the options."""

import math
from fractions import Fraction as F
from typing import NamedTuple

import pytest

import orebridge as ob

pytestmark = pytest.mark.usefixtures("backend")

EXAMPLE = "(n - 1)*(n + 1) + (n - 3)*Sn^2 + (n - 1)*Sn^3"


def contains(basis, B):
    for element in reversed(basis):
        c = B[element.order()] / element.leading_coefficient()
        if c.denominator() != 1:
            return False
        B -= c * element
    return not B


def assert_module(basis, expected):
    expected = list(map(basis[0].parent(), expected))
    assert all(contains(basis, B) for B in expected)
    assert all(contains(expected, B) for B in basis)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x^3*Dx^3 + x*Dx - 1", ["1", "x*Dx", "x*Dx^2 - Dx + 1/x"]),
        ("x*(1 - x)*Dx^2 + (1 - 2*x)*Dx - 1/4", ["x^2 - x", "(x^2 - x)*Dx"]),
        ("x^2*Dx^2 - 4*x*Dx + 6", ["1/x^2", "1/x^2*Dx - 2/x^3"]),
        ("(x^2 - 2)*Dx - x", ["1"]),
        ("(x^2 - 2)*Dx + 3*x", ["(x^2 - 2)^2"]),
        ("x*Dx^2 + Dx + x", ["x", "x*Dx"]),
        ("Tx^2 - Tx", ["1", "1/x*Tx"]),
        ("Dx^2 - x", ["1", "Dx"]),
        # Exponents +-I, then +-sqrt(2), 1 +- I with logarithms, and -+sqrt(2)/4 at +-sqrt(2).
        ("Tx^2 + 1", ["1", "Tx"]),
        ("Tx^2 - 2", ["x^2", "x^2*Tx"]),
        ("(Tx^2 - 2*Tx + 2)^2", ["1", "Tx", "1/x*(Tx^2 - 2*Tx + 2)", "1/x*Tx*(Tx^2 - 2*Tx + 2)"]),
        ("(x^2 - 2)*Dx + 1", ["x^2 - 2"]),
        ("(Tx - 1)^2 + 1 + (Tx - 1)/10^40", ["1", "Tx"]),
        ("y^2 - x^3", ["1", "y/x"]),
        ("x*y^2 - y + 1", ["1", "x*y"]),
        ("y^3 - x^2*(x^2 + 1)^4", ["1", "y/(x^2 + 1)", "y^2/(x*(x^2 + 1)^2)"]),
        ("y*(y - x^7)", ["1", "y/x^7"]),
        ("y^2 - a*(x - b)^2", ["1", "y/(x - b)"]),
        ("(2*n - 1)*Sn - n^2 - a", ["(2*n - 3)/((n - 1)^2 + a)"]),
        ("n*Fn + n + 1", ["n - 1"]),
    ],
)
def test_global_bases(text, expected):
    L = ob.operator(text)
    basis = L.global_integral_basis()
    assert_module(basis, expected)
    x = L.parent().variable()
    assert all(L.is_integral(B) and not L.is_integral(1 / x * B) for B in basis)


def test_the_published_steps():
    L, steps = ob.operator(EXAMPLE), []
    basis = L.local_integral_basis("n - 3", normalize_at=0, on_step=lambda _, B: steps.append(B))
    A = L.parent()
    published = ["1", "Sn", "(n - 3)*Sn", "(n - 3)*Sn - 2", "Sn - 2/(n - 3)", "Sn^2"]
    assert steps[:6] == list(map(A, published))
    assert basis[:2] == [A(1), A("Sn - 2/(n - 3)")]
    assert [L.value_function(B, 3, normalize_at=0) for B in published] == [0, -1, 0, 1, 0, -1]
    assert L.raise_value([1, "(n - 3)*Sn"], 3, normalize_at=0) == (-2, 1)
    assert L.raise_value(basis, 3, normalize_at=0) is None
    assert not all(contains(basis, B) for B in L.local_integral_basis(3))


def test_the_places_of_a_recurrence():
    L = ob.operator("(n + 2)^2 + n*Sn^2 + (n + 2)*Sn^3")
    n = L.parent().variable()
    assert [p for p, _, _ in L.find_candidate_places()] == [n + 2, n + 1, n, n - 1]
    assert_module(L.global_integral_basis(Zmax=2), L.global_integral_basis([-2, "n + 1", n]))
    assert_module(L.local_integral_basis(0), ["1", "1/n*Sn + (n - 2)/n^2", "Sn^2 - 2/n"])
    assert L.global_integral_basis(L.find_candidate_places()) == L.global_integral_basis()
    assert L.is_integral(1, Zmax=2)
    assert not L.is_integral(1)


def test_a_given_basis():
    L = ob.operator("x^2*Dx^2 - 4*x*Dx + 6")
    given = ["1/(x - 5)", f"(x^2 + 1)*Dx + {L}"]
    assert_module([B % L for B in L.global_integral_basis(basis=given)], L.global_integral_basis())
    assert L.local_integral_basis(0, given)[0] == L.parent()("1/(x^2*(x - 5))")
    assert L.value_function(L, 0) == math.inf


def test_iota():
    L = ob.operator("x*Dx^2 + Dx")
    assert_module(L.global_integral_basis(iota=lambda z, j: z), ["1", "x*Dx"])
    assert_module(L.global_integral_basis(iota=lambda z, j: z + 3 * j), ["x^3", "x*Dx"])
    with pytest.raises(ob.Unsupported, match="parameter"):
        ob.operator("x*Dx - a - 2").global_integral_basis()
    assert_module(ob.operator("x*Dx - a - 2").global_integral_basis(iota=lambda z, j: z), ["1/x^2"])
    with pytest.raises(ob.InputError, match="plus an integer"):
        ob.operator("2*x*Dx - 1").global_integral_basis(iota=lambda z, j: j)


def test_infinity():
    assert ob.operator("y^2 - x^3 - 1").local_integral_basis("oo")[1] == ob.operator("y/x^2")
    L = ob.operator("Dx^2")
    assert L.local_integral_basis("1/x") == [L.parent()("1/x"), L.parent()("x*Dx - 1")]


class Quadratic(NamedTuple):
    """a + b*sqrt(45)."""

    a: F
    b: F

    def __add__(self, other):
        return Quadratic(self.a + other.a, self.b + other.b)

    def __rmul__(self, c):
        return Quadratic(c * self.a, c * self.b)


class Prime:
    def __init__(self, p):
        self.uniformizer = F(p)

    def value_function(self, v):
        def is_integral(w):
            return all(c.denominator % self.uniformizer for c in (2 * w.a, w.a**2 - 45 * w.b**2))

        return max(k for k in range(-9, 9) if is_integral(self.uniformizer**-k * v))

    def raise_value(self, vectors):
        residues = range(int(self.uniformizer))
        return next(
            ([c, 1] for c in residues if self.value_function(c * vectors[0] + vectors[1])), None
        )


def test_another_valued_vector_space():
    basis = ob.integral_basis([Quadratic(F(1), F(0)), Quadratic(F(0), F(1))], [Prime(3), Prime(2)])
    assert basis == [(1, 0), (F(1, 2), F(1, 6))]


def test_one_given_function_keeps_the_options():
    L = ob.operator(EXAMPLE)

    def value(B, place):
        return L.value_function(B, place, normalize_at=0)

    basis = L.local_integral_basis(3, val_fct=value, normalize_at=0)
    assert basis == L.local_integral_basis(3, normalize_at=0)


def test_a_valuation_that_does_not_raise_the_value_is_refused():
    with pytest.raises(ob.InputError, match="not positive"):
        ob.operator("Dx^2").local_integral_basis("x", raise_val_fct=lambda vectors, place: (1, 1))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("x^2*Dx - 1", {}, "irregular singularity at x = 0"),
        ("Dx - 1", {"places": ["oo"]}, "irregular singularity at infinity"),
        ("Sn^2 - Sn", {}, "backwards"),
        ("(y - x)^2", {}, "repeated factor"),
        ("Dx^2", {"basis": [1, "x"]}, "dependent"),
        ("Dx^2", {"basis": [1]}, "2 elements"),
        ("Dx", {"places": ["x^2"]}, "irreducible"),
        ("Dx", {"Zmax": 1}, "for recurrences"),
        ("Sn - n", {"normalize_at": [0, 1]}, "differ by an integer"),
        ("Qx - x", {}, "not defined"),
    ],
)
def test_refusals(text, options, cause):
    with pytest.raises(ob.InputError, match=cause):
        ob.operator(text).global_integral_basis(**options)


@pytest.mark.parametrize("text", ["x*Dx - 10^9", "n*Sn - n - 10^9"])
def test_limits(text):
    with pytest.raises(ob.LimitExceeded):
        ob.operator(text).global_integral_basis()


def test_exponents_far_apart_are_refused_at_once():
    L = ob.operator("x*Dx^2 - 10^15*Dx + 1")
    assert L.value_function("Dx", "x") == 0
    with pytest.raises(ob.LimitExceeded, match="exponents"):
        L.global_integral_basis()
