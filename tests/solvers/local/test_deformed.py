"""The q-deformed solutions of recurrences, and what singularities do to solutions."""

import math
import pickle
from fractions import Fraction as F

import pytest

import orebridge as ob

pytestmark = pytest.mark.usefixtures("backend")

EXAMPLE = "(n - 1)*(n + 1) + (n - 3)*Sn^2 + (n - 1)*Sn^3"

# The table of Chen, Du, Kauers and Verron, for the indices 0 to 5.
TABLE = [
    ["1", "0", "0", "-q - 1", "(q + 1)*(q - 2)/q", "(q - 2)*(1 - q)/q"],
    ["0", "1", "0", "0", "-q - 2", "(q - 1)*(q + 2)/(q + 1)"],
    ["0", "0", "1", "(3 - q)/(q - 1)", "(q - 3)*(q - 2)/(q*(q - 1))", None],
]


def test_the_published_table():
    basis = ob.operator(EXAMPLE).deformed_solutions(normalize_at=0, precision=6)
    for u, row in zip(basis, TABLE, strict=True):
        for k, entry in enumerate(row):
            if entry == "0":
                assert u[k] == 0
                assert u.valuation(k) == math.inf
            elif entry:
                quotient = ob.OreAlgebra("Dq")(f"1/({entry})")(u[k])
                assert quotient.exponent() == 0
                assert quotient.coefficients()[:5] == [1, 0, 0, 0, 0]
    assert [u.valuation(5) for u in basis] == [-1, 0, -1]
    assert basis[2][5].coefficients()[0] == -6


def test_operators_act():
    L = ob.operator(EXAMPLE)
    basis = L.deformed_solutions(normalize_at=0, precision=1)
    images = [ob.operator("Sn - 2/(n - 3)")(u) for u in basis]
    assert [u[3].coefficients() for u in images] == [[1], [-2], [3]]
    assert all(L(u).valuation(k) == math.inf for u in basis for k in range(-3, 4))
    assert pickle.loads(pickle.dumps(images)) == images


def test_precision_is_raised():
    (u,) = ob.operator("n^9*Sn - 1").deformed_solutions(precision=1)
    assert (u.valuation(1), u[2].precision(), u.valuation_growth()) == (-9, 10, -9)
    (u,) = ob.operator("Sn - n^9").deformed_solutions(precision=1)
    assert (u.valuation(1), u[1], u.valuation_growth()) == (9, 0, 9)


@pytest.mark.parametrize(("point", "growth"), [(0, 0), (F(1, 2), 1), ("sqrt(2) + 5", -2)])
def test_every_class_has_its_growth(point, growth):
    (u,) = ob.operator("(n^2 - 2)^2*Sn - 2*n - 7").deformed_solutions(point)
    assert u.valuation_growth() == growth
    with pytest.raises(ob.InputError, match="plus an integer"):
        u[F(1, 3)]


def test_finite_singularities_of_recurrences():
    n = ob.OreAlgebra("Sn").variable()
    # The solution is Gamma(n + 1/2)/(Gamma(n)*Gamma(n + 2)).
    assert ob.operator("n*(n + 2)*Sn - n - 1/2").finite_singularities() == [
        (n, [[-2, 1, (n + 1) * n * (n - 1) ** 2]]),
        (n + F(1, 2), [[1, 1, 1]]),
    ]
    L = ob.operator("Sn - n^2*(n + 3)").lclm(ob.operator("(n - 1)*Sn - 1"))
    growths = sorted([v for v, _, _ in types] for _, types in L.finite_singularities())
    assert growths[0] == [-1, 0, 1, 2, 3]
    assert all(apparent == [0] for apparent in growths[1:])


def test_finite_singularities_of_differential_operators():
    x = ob.OreAlgebra("Dx").variable()
    found = dict(ob.operator("x*(1 - x)*Dx^2 + (1/2 - 3/2*x)*Dx - 1/16").finite_singularities())
    assert found == {x: [[F(1, 2), 1], [0, 1]], x - 1: [[0, 2]]}


def test_fuchsian_operators():
    assert ob.operator("x*(1 - x)*Dx^2 + (1 - 2*x)*Dx - 1/4").is_fuchsian()
    assert ob.operator("Tx^2 + 1").is_fuchsian()
    assert not ob.operator("x*Dx^2 + Dx + x").is_fuchsian()
    assert not ob.operator("(x^2 + 1)^2*Dx - 1").is_fuchsian()


def test_newton_polygons():
    x = ob.OreAlgebra("Dx").variable()
    L = ob.operator("x^5*Dx^3 + 2*x*Dx^2 + x*Dx - 3")
    assert L.newton_polygon("x") == [(F(1, 2), 2 * x**2 - 3), (4, x + 2)]
    assert L.newton_polygon("1/x") == [(F(-5, 3), x**3 - 3)]
    assert [slope for slope, _ in ob.operator("(n^2 + 1)*Sn - 1").newton_polygon("n^2 + 1")] == [1]


def test_refusals():
    with pytest.raises(ob.InputError, match="backwards"):
        ob.operator("Sn^2 - n*Sn").deformed_solutions()
    with pytest.raises(ob.LimitExceeded):
        ob.operator(EXAMPLE).deformed_solutions()[0][10**9]
