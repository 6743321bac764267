"""Generalized series of differential operators, recurrences and algebraic equations."""

import math
import pickle
import random
from fractions import Fraction as F
from functools import reduce

import pytest

import orebridge as ob

pytestmark = pytest.mark.usefixtures("backend")


def solve(text, n=5, **options):
    return ob.operator(text).generalized_series_solutions(n, **options)


def shown(text, n=5, **options):
    return {str(y) for y in solve(text, n, **options)}


def number(text):
    return ob.operator(f"Sn + ({text})")[0][0]


def test_bessel_equation_with_a_parameter():
    plain, logarithmic = solve("x*Dx^2 + Dx - a*x", 8)
    a = number("a")
    series = [1, 0, a / 4, 0, a**2 / 64, 0, a**3 / 2304, 0]
    assert plain.coefficients() == logarithmic.coefficients(1) == series
    rest = [0, 0, -a / 4, 0, -3 * a**2 / 128, 0, -11 * a**3 / 13824, 0]
    assert logarithmic.coefficients() == rest


def test_ordinary_points():
    odd, even = solve("(8*x^2 - 8*x + 4)*Dx^2 + 8", 8)
    assert (odd.exponent(), even.exponent()) == (1, 0)
    assert odd.coefficients()[:7] == [1, 0, F(-1, 3), F(-1, 3), F(-1, 6), F(1, 15), F(11, 42)]
    assert even.coefficients() == [1, 0, -1, F(-2, 3), F(-1, 6), F(4, 15), F(1, 2), F(47, 105)]
    assert shown("Dx", 8) == {"1 + O(x^8)"}


def test_a_late_logarithm_is_shown():
    assert [y.log_degree() for y in solve("x^2*Dx^2 + x*Dx + x^2 - 25", 2)] == [0, 1]


def test_airy_functions_at_infinity():
    for y, sign in zip(solve("Dx^2 - x", 4, point="oo"), (-1, 1), strict=True):
        assert y.exponential_part() == {F(3, 2): sign * F(2, 3)}
        assert (y.point, y.exponent(), y.ramification()) == (math.inf, F(-1, 4), 2)
        assert y.coefficients()[::3] == [1, sign * F(5, 48), F(385, 4608)]


def test_logarithm_at_infinity():
    _, y = solve("(x + 1)*Dx^2 + Dx", 4, point=math.inf)
    assert y.coefficients(1) == [1, 0, 0, 0]
    assert y.coefficients(0) == [0, 1, F(-1, 2), F(1, 3)]


def test_algebraic_point():
    root = number("sqrt(2)")
    for point in ("sqrt(2)", "x^2 - 2", root):
        (y,) = solve("(x^2 - 2)*Dx - x", 2, point=point)
        assert (y.point, y.exponent(), y.coefficients()) == (root, F(1, 2), [1, root / 8])


@pytest.mark.parametrize("seed", range(3))
def test_planted_exponential_parts_are_all_found(seed):
    rng, A = random.Random(seed), ob.OreAlgebra("Dx")
    planted = {(rng.randint(-1, 1), rng.randint(-2, 2), F(rng.randint(-9, 9), 7)) for _ in range(3)}
    factors = [A(f"x^3*Dx + 2*({a}) + ({b})*x - ({c})*x^2") for a, b, c in planted]
    found = reduce(lambda L, M: L.lclm(M), factors).generalized_series_solutions(2)
    parts = [(y.exponential_part(), y.exponent()) for y in found]
    assert {(Q.get(-2, 0), Q.get(-1, 0), z) for Q, z in parts} == planted


def test_ramification_below_a_common_exponential():
    # The solutions are exp(1/x +- 2/sqrt(x)).
    L = ob.operator("x^3*(Dx + 1/x^2)^2 + 3/2*x^2*(Dx + 1/x^2) - 1")
    parts = [y.exponential_part() for y in L.generalized_series_solutions(2)]
    assert sorted(Q[F(-1, 2)] for Q in parts) == [-2, 2]
    assert [Q[-1] for Q in parts] == [1, 1]


def test_flags_leave_solutions_out():
    L = ob.operator("2*x^3*Dx^2 + 3*x^2*Dx - 1").lclm(ob.operator("x*Dx - 1"))
    count = [
        len(L.generalized_series_solutions(1, **options))
        for options in (
            {},
            {"base_extend": False},
            {"ramification": False},
            {"exp": False},
            {"exp": F(1, 2)},
            {"exp": 1},
        )
    ]
    assert count == [3, 1, 1, 1, 1, 3]


def test_stirling_motzkin_involutions_and_harmonic_numbers():
    (y,) = solve("Sn - n - 1", 4)
    assert (y.superexponential_part(), y.growth_rate(), y.exponent()) == (1, 1, F(1, 2))
    assert y.coefficients() == [1, F(1, 12), F(1, 288), F(-139, 51840)]
    (y,) = solve("(n+4)*Sn^2 - (2*n+5)*Sn - 3*(n+1)", 3, dominant_only=True)
    assert (y.growth_rate(), y.exponent()) == (3, F(-3, 2))
    assert y.coefficients() == [1, F(-39, 16), F(2665, 512)]
    (y,) = solve("Sn^2 - Sn - n - 1", 2, dominant_only=True)
    assert (y.superexponential_part(), y.exponential_part()) == (F(1, 2), {F(1, 2): 1})
    assert y.coefficients()[:3] == [1, F(7, 24), F(-119, 1152)]
    (y,) = solve("(n+2)*Sn^2 - (2*n+3)*Sn + n + 1", dominant_only=True)
    assert y.coefficients() == [0, F(1, 2), F(-1, 12), 0, F(1, 120)]


def test_real_and_dominant_solutions():
    assert len(solve("Sn^4 - 1", 1, dominant_only=True)) == 4
    assert {y.growth_rate() for y in solve("Sn^4 - 1", 1, real_only=True)} == {1, -1}
    (y,) = solve("Sn^2 - Sn - 1", 1, dominant_only=True)
    assert y.growth_rate() == number("(1 + sqrt(5))/2")
    assert len(solve("Sn^3 - 2*Sn^2")) == 1
    assert solve("Sn^2 - Sn - n - 1", exp=False) == []


HALF_OF_ORDER_13 = [
    [6341776308, 3019893480, 478149801, 25165779],
    [-661407003678, -269642933392, -36951752165, -1702884379],
    [7077439136914, 3153473434932, 460667973188, 22196217078],
    [-25821750195414, -13133080537684, -2100470132828, -108363844374],
    [7117838600802, 14344292703768, 3261929553829, 197744302789],
    [174411397805128, 41531185746816, 2278803231415, -20375892397],
    [-382170707559340, -119810381511848, -11691014292240, -350408306796],
]


def test_recurrence_of_order_13():
    A = ob.OreAlgebra("Sn")
    lower = A(HALF_OF_ORDER_13).list()
    L = A([*lower, *(c(-20 - A.variable()) for c in reversed(lower))])
    basis = L.generalized_series_solutions(5)
    assert len(set(basis)) == 13
    found = {(y.growth_rate(), y.exponent(), y.log_degree()): y for y in basis}
    assert found[1, -2, 0].coefficients()[:3] == [1, -7, F(711, 16)]
    assert found[1, 0, 0].coefficients() == [1, 0, 0, 0, 0]
    assert found[1, 0, 1].coefficients() == [0, F(7, 2), 0, F(-875, 24), F(618061, 1920)]
    assert found[-1, -3, 0].coefficients()[:4] == [1, F(-21, 2), F(137, 2), F(-1365, 4)]
    assert (-1, -7, 0) in found
    for s in (number("sqrt(2)"), number("-sqrt(2)")):
        assert found[3 - 2 * s, 3, 0].coefficients()[:3] == [
            1,
            3 * s + F(21, 2),
            21 * s + F(343, 8),
        ]
        assert found[3 - 2 * s, 3, 1].coefficients()[:2] == [0, 5 * s / 8 + F(7, 2)]
    quartic = [(y.growth_rate(), y.coefficients()[1]) for y in basis if y.exponent() == -4]
    assert len({r for r, _ in quartic}) == 4
    for r, c in quartic:
        assert 3 * r**4 - 164 * r**3 + 370 * r**2 - 164 * r + 3 == 0
        assert 4224 * c == 15 * r**3 - 1759 * r**2 + 53197 * r - 117861


@pytest.mark.slow
@pytest.mark.needs_sympy
@pytest.mark.parametrize(
    "text", ["n*(Sn - 1)^3 - 2", "n^2*(Sn - 1)^2 + (n + 1)*Sn", "n*Sn^2 + Sn - 2"]
)
def test_recurrence_series_numerically(text):
    sympy = pytest.importorskip("sympy")
    L, n = ob.operator(text), sympy.Symbol("n")
    basis = L.generalized_series_solutions(3)
    assert len(set(basis)) == L.order()
    for y in map(sympy.sympify, basis):
        terms = [c(10**4) * y.evalf(40, subs={n: 10**4 + i}) for i, c in enumerate(L)]
        assert abs(sum(terms)) < 1e-14 * max(map(abs, terms))


def test_puiseux_expansions():
    pole, catalan = sorted(solve("x*y^2 - y + 1", 5), key=lambda y: y.exponent())
    assert catalan.coefficients() == [1, 1, 2, 5, 14]
    assert (pole.exponent(), pole.coefficients()) == (-1, [1, -1, -1, -2, -5])
    assert shown("(y - x)^2 - x^5", 1) == {"x + x^(5/2) + O(x^3)", "x - x^(5/2) + O(x^3)"}
    assert len(shown("y^3 - 2*x", 1)) == 3
    assert len(shown("y*(y - x^9)*(y - x^9 - x^12)", 1)) == 3
    assert [y.coefficients() for y in solve("y^2 - x^2 - 1", 3, point="oo", real_only=True)] == [
        [1, 0, F(1, 2)],
        [-1, 0, F(-1, 2)],
    ]


@pytest.mark.parametrize(
    "text", ["x^3*Dx^2 - 2", "Tx^2 - x", "Sn^2 - n", "n*Fn^2 + Fn", "x*y^3 - y + x"]
)
def test_operators_act_and_series_pickle(text):
    L = ob.operator(text)
    basis = L.generalized_series_solutions(4)
    assert len(basis) == L.order()
    for y in basis:
        assert y != 0
        assert L(y) == 0
        assert (L + 1)(y) != 0
        copy = pickle.loads(pickle.dumps(y))
        assert (copy, hash(copy)) == (y, hash(y))


def test_images_of_a_series():
    (y,) = solve("x^2*Dx + 1", 3)
    image = ob.operator("1/(1 - x)*Dx")(y)
    assert (image.exponent(), image.coefficients()) == (-2, [-1, -1, -1])
    assert y.truncate(1).precision() == 1
    assert ob.OreAlgebra("Dx").zero()(y) == 0
    assert str(ob.OreAlgebra("Dx").zero()(solve("Dx - I", 2)[0])) == "O(x^2)"
    (factorial,) = solve("Sn - n - 1", 4)
    assert ob.operator("1/(n + 1)*Sn")(factorial) == factorial
    for operator, series in (("Sx", y), ("Dt", y), ("Dn", factorial), ("y", y)):
        with pytest.raises(ob.InputError):
            ob.operator(operator)(series)


def test_refusals():
    with pytest.raises(ob.InputError, match="infinity only"):
        solve("Sn - n", point=0)
    with pytest.raises(ob.InputError, match="repeated factor"):
        solve("(y - x)^2")
    with pytest.raises(ob.InputError, match="number of terms"):
        solve("Dx", 0)
    with pytest.raises(ob.InputError, match="irreducible"):
        solve("Dx", point="x^2 - 1")
    with pytest.raises(ob.LimitExceeded):
        solve("Dx - 1", 10**9)
    with pytest.raises(ob.Unsupported, match="characteristic"):
        ob.operator("Dx - 1", ob.GF(7)).generalized_series_solutions()
