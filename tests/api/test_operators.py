import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import orebridge as ob

pytestmark = pytest.mark.usefixtures("backend")

coefficient_lists = st.lists(st.lists(st.integers(-5, 5), max_size=3), max_size=3)
fields = st.sampled_from([ob.QQ, ob.GF(101), ob.GF(2**89 - 1)])
MOTZKIN = "(n+4)*Sn^2 - (2*n+5)*Sn - 3*(n+1)"


def test_lists_and_text_give_the_same_operator():
    L = ob.OreAlgebra("Sn")([[-3, -3], [-5, -2], [4, 1]])
    assert ob.operator(MOTZKIN) == L
    assert hash(ob.operator(MOTZKIN)) == hash(L)
    assert (L.order(), L.degree()) == (2, 1)
    assert L[1].list() == [-5, -2]


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("(x^2+1)*Dx^2 - x*Dx + 3", "(x^2 + 1)*Dx^2 - x*Dx + 3"),
        ("Dx*x", "x*Dx + 1"),
        ("(2*Dx - 1)^2*(1/x)^-2", "4*x^2*Dx^2 - (4*x^2 - 16*x)*Dx + x^2 - 8*x + 8"),
        ("Sn*n", "(n + 1)*Sn"),
        ("Tx*x", "x*Tx + x"),
        ("Fn*n", "(n + 1)*Fn + 1"),
        ("Dx*(1/x)", "(1/x)*Dx - 1/x^2"),
        ("Dx/2 - 2x", "1/2*Dx - 2*x"),
        ("n(n+1)^2*Sn", "(n^3 + 2*n^2 + n)*Sn"),
        ("x^2*y^2 + (x-1)*y + 1", "x^2*C^2 + (x - 1)*C + 1"),
    ],
)
def test_commutation_and_printing(text, printed):
    assert str(ob.operator(text)) == printed
    assert ob.operator(printed) == ob.operator(text)


def test_equation():
    expected = "(n + 4)*a(n + 2) - (2*n + 5)*a(n + 1) - (3*n + 3)*a(n) = 0"
    assert ob.operator(MOTZKIN).equation() == expected
    assert ob.operator("Fn").equation("u") == "u(n + 1) - u(n) = 0"


@pytest.mark.parametrize("generator", ["Sn", "Dx", "Tx", "Fn"])
@given(field=fields, a=coefficient_lists, b=coefficient_lists)
def test_a_product_acts_as_the_composition(generator, field, a, b):
    algebra = ob.OreAlgebra(generator, field)
    x = algebra.variable()
    A, B, f = algebra(a), (1 / (x + 7)) * algebra(b), (x**2 + 1) / (x - 9)
    assert (A * B)(f) == A(B(f))
    assert algebra(str(A * B)) == A * B == pickle.loads(pickle.dumps(A * B))


def test_a_custom_rule():
    algebra = ob.OreAlgebra("J", variable="t", sigma="2*t", delta="1")
    assert algebra("J*t^2") == algebra("4*t^2*J + 3*t")


def test_application_to_terms_and_series():
    assert ob.operator(MOTZKIN)([1, 1, 2, 4, 9, 22]) == [0, 0, 0, 7]
    assert ob.operator("n*Sn - 1")([1, 2, 3], start=5) == [9, 16]
    assert ob.operator("Fn^2")([0, 1, 4, 9]) == [2, 2]
    assert ob.operator("Dx - 1")([1, 1, Fraction(1, 2), 1]) == [0, 0, Fraction(5, 2)]
    assert ob.operator("x*y^2 - y + 1")([1, 1, 2, 5, 15]) == [0, 0, 0, 0, -1]


def test_normalize():
    assert ob.operator("(-2/(3*n))*(n+1)*Sn + 4*(n+1)").normalize() == ob.operator("Sn - 6*n")
    assert ob.operator("3*n*Sn + 1", ob.GF(7)).normalize() == ob.operator("n*Sn + 5", ob.GF(7))


def test_change_ring_reduces():
    assert ob.operator("Dx/2 + 8*x").change_ring(ob.GF(7)) == ob.operator("4*Dx + x", ob.GF(7))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Dx/x", "column 3: the division by x is ambiguous"),
        ("Dx + Sn", "column 6: an operator has one generator"),
        ("Dx + 1/(x-x)", "column 7: division by zero"),
        ("Dx^-1", "has no inverse"),
        ("x + 1", "no generator"),
    ],
)
def test_bad_text(text, cause):
    with pytest.raises(ob.InputError, match=cause):
        ob.operator(text)


def test_algebras_that_do_not_fit():
    with pytest.raises(ob.InputError, match="cannot combine"):
        ob.operator("Dx") + ob.operator("Sn")
    with pytest.raises(ob.InputError, match=r"GF\(7\)"):
        ob.operator("Dx") * ob.operator("Dx", ob.GF(7))


@pytest.mark.parametrize(
    "text",
    [
        "x^(10^12)*Dx",
        "9^9^9^9*Dx",
        "Dx^(10^6)",
        "(n+1)^999999*Sn",
        "(n+Sn)^5000",
        "Sn^9000*n^9000",
        "*".join(f"(n+{i})^3000" for i in range(1, 40)) + "*Sn",
    ],
    ids=lambda text: text[:20],
)
def test_absurd_sizes_are_refused(text, backend):
    if backend == "sympy" and "^3000" in text:
        pytest.skip("each factor is within the limits, and takes long on SymPy")
    with pytest.raises(ob.LimitExceeded):
        ob.operator(text)


@pytest.mark.parametrize(
    "text", ["x*Dx + 1", "(n+4)*Sn^2 - a*n*Sn", "(1/(x+1))*Dx^2 + Dx", "x*Qx - q", "x*y^2 - 1"]
)
def test_sympy_expressions_have_their_coefficients_on_the_left(text):
    sympy = pytest.importorskip("sympy")
    L = ob.operator(text)
    assert ob.operator(sympy.sympify(L)) == L == L.parent()(sympy.expand(sympy.sympify(L)))


def test_application_to_sympy_expressions():
    sympy = pytest.importorskip("sympy")
    x, n, y = sympy.Symbol("x"), sympy.Symbol("n", integer=True), sympy.Function("y")
    assert ob.operator("x*Dx^2 + 1")(sympy.sin(x)) == sympy.sin(x) - x * sympy.sin(x)
    assert ob.operator("Tx - 2")(y(x)) == x * y(x).diff(x) - 2 * y(x)
    assert ob.operator("Sn - n")(2**n) == 2 ** (n + 1) - n * 2**n
    assert ob.operator("y^2 - x")(sympy.sqrt(x)) == 0
    assert ob.operator("Dx + x")(sympy.Integer(3)) == 3 * x


def test_indices_are_not_reduced_modulo_p():
    for text in ("Sn^2 + Sn + 1", "Fn^2 + Fn + 1"):
        assert ob.operator(text, ob.GF(2)).equation() == "a(n + 2) + a(n + 1) + a(n) = 0"


def test_operands_bring_their_constants():
    L = ob.operator("Dx - 1")
    assert L.lclm("Dx - t") == ob.operator("Dx^2 - (t + 1)*Dx + t")
    assert L.annihilator_of_composition("sqrt(2)*x") == ob.operator("Dx - sqrt(2)")
    assert L.annihilator_of_polynomial("t*y0^2") == ob.operator("Dx - 2")
    assert [*map(str, ob.operator("Sn - 1")(["1", "t + 1"]))] == ["t"]
    assert ob.operator("Sn - 1")(range(3)) == [1, 1]


@pytest.mark.parametrize("foreign", ["Sn - 1", "n + 1", "Dt"])
def test_text_of_another_algebra_is_not_read_as_parameters(foreign):
    with pytest.raises(ob.InputError, match="does not lie in"):
        ob.operator("Dx - 1").lclm(foreign)


def test_ambiguous_names_are_refused():
    with pytest.raises(ob.InputError, match="C and y"):
        ob.operator("y^2 - C*x")
    with pytest.raises(ob.InputError, match="not in t"):
        ob.operator("Dx - 1").annihilator_of_composition("t^2")


def test_a_sympy_factor_on_the_left_does_not_commute():
    x = pytest.importorskip("sympy").Symbol("x")
    assert (x * ob.operator("Dx") + 1) * x == ob.operator("x^2*Dx + 2*x")


def test_the_arguments_of_ore_algebra():
    L, M = ob.operator("Dx^2 - x"), ob.operator("Dx - 1")
    assert L.quo_rem(M, fractionFree=True) == divmod(L, M)
    assert L.lclm(M, algorithm="linalg", solver=None) == L.lclm(M)
    assert L.annihilator_of_polynomial("y0*y3 - y1*y2", None, 2) == ob.operator("Dx")
    assert L.global_integral_basis(None, None, 2) == L.local_integral_basis("x", infolevel=1)
    (dominant,) = ob.operator("Sn^2 - 3*Sn + 2").generalized_series_solutions(2, True)
    assert dominant.growth_rate() == 2
    assert ob.operator("x^2*Dx^2 + x*Dx - 2").generalized_series_solutions(2, False) == []


@pytest.mark.parametrize("inner", ["sqrt(x) + sqrt(1 + x)", "sqrt(1 + sqrt(x))"])
def test_composition_with_several_radicals(inner):
    equation = "(y^2 - 1)^2 - 4*x*y^2" if inner.startswith("sqrt(x)") else "(y^2 - 1)^2 - x"
    compose = ob.operator("Dx - 1").annihilator_of_composition
    assert compose(inner) == compose(ob.operator(equation))
    with pytest.raises(ob.InputError, match="branch"):
        compose("sqrt(x) + sqrt((1 - x)^2)")


@pytest.mark.parametrize("name", ["2", "a+b", "{a}"])
def test_a_symbol_that_would_print_as_a_formula_is_refused(name):
    sympy = pytest.importorskip("sympy")
    with pytest.raises(ob.InputError, match="rename"):
        ob.operator(sympy.Symbol("Sn") - sympy.Symbol(name))
