"""Absurd sizes and wrong types get an `OreError` from every public function, under a memory cap."""

import subprocess
import sys
from fractions import Fraction

import pytest

import orebridge as ob

SETUP = """
import resource, sys
if sys.platform == "linux":
    resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
import orebridge as ob
op, H, G = ob.operator, 10**18, 10**5000
S, S2 = op("(n+2)*Sn - 4*n - 2"), op("(n+2)*Sn^2 + Sn - n - 1")
D, C = op("x*Dx^2 + Dx + x"), op("x*y^2 - y + 1")
s, e, x = ob.Sequence(S, [1]), ob.Series("exp(x)"), D.parent().variable()
T, fibonacci = s[:20], ob.Sequence("fibonacci(n)")
t, y = D.power_series_solutions(4)[0], D.generalized_series_solutions(2)[1]
"""

TOO_LARGE = """
op("x^(10^12)*Dx"); op("9^9^9^9*Dx"); op("(" * 100_000 + "Dx" + ")" * 100_000)
op("Sn^(10^15)"); S**H; (x + 1)**H; ob.GF(2**10**6 + 1); ob.NumberField("a^(10^5) - 2")
op("(n + 10^15)*Sn - n").rational_solutions(); op("(x + 1)*Dx - 10^15").polynomial_solutions()
S2.symmetric_power(H); S.annihilator_of_composition(f"{H}*n"); S.forward_matrix_bsplit(H)
D.power_series_solutions(H); D.generalized_series_solutions(H); C.generalized_series_solutions(H)
S.to_list([1], H); s[H]; s[G]; s[:H]; fibonacci[H]; e.truncate(H); s**H; s.multisection(H)
s.asymptotics(H); s.asymptotics(2, H); ob.guess_report(T).next(H); ob.guess(T, path=[(H, 1)])
ob.rsolve("y(n+1) = 2*y(n)", {-H: 1})
ob.loads("[" * 100_000); repr(op("(n - 10^15)*Sn - 4*n - 2").hypergeometric_solutions())
"""

WRONG = """
ob.OreAlgebra(G); ob.OreAlgebra("Sn", G); ob.OreAlgebra("Sn", backend=[[]]); ob.Parameters(G)
S[None]; x[None]; t[:"?"]; t[::0]; y.truncate(None); y.coefficients(None); s[-G]; s.terms(-G)
S.format(G); S.equation(G); S.to_D(G); S.to_list(None, 5); S.symmetric_power(-G)
S2.exterior_power(G); S2.exterior_power(2, None); S2.right_factors(-G)
S2.annihilator_of_polynomial("x0*x1", variables=1.5); D.indicial_polynomial("x", G)
D.global_integral_basis(on_step="?"); ob.integral_basis(None, []); ob.integral_basis([1], "?")
ob.Sequence("n!", variable=1.5); ob.Series("exp(x)", variable=[[]]); ob.Sequence("n!", offset=-G)
ob.pade(T, G); ob.hermite_pade([T, T], [1, 1], algorithm=[]); ob.guess(T, effort=-G); ob.guess([])
op("Sn/0"); x/0; S.quo_rem(S - S); (D - D).rational_solutions(); ob.Sequence(S - S, [])
"""

# In a process of its own, since a failed allocation in FLINT would end that of the tests.
RUNNER = """
for call in sys.argv[2:]:
    try:
        eval(call)
    except getattr(ob, sys.argv[1]) as error:
        assert 0 < len(str(error)) < 400, call
    else:
        sys.exit(f"not refused: {call}")
"""


@pytest.mark.parametrize(
    ("calls", "error"), [(TOO_LARGE, "LimitExceeded"), (WRONG, "InputError")], ids=["size", "type"]
)
def test_refusals(backend, monkeypatch, calls, error):
    pytest.importorskip("resource")
    monkeypatch.setenv("OREBRIDGE_BACKEND", backend)
    calls = calls.strip().replace("\n", "; ").split("; ")
    command = [sys.executable, "-c", SETUP + RUNNER, error, *calls]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is set on Linux only")
def test_a_memory_cap_lowers_the_size_of_results():
    command = [sys.executable, "-c", SETUP + "fibonacci[14 * 10**8]"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    assert "LimitExceeded" in done.stderr and "the limit of 1000000000" in done.stderr


def test_a_limit_can_be_raised_and_lowered(backend):
    with ob.use_limits(order=20_000):
        assert ob.operator("Sn^12000 - 1").order() == 12_000
    with ob.use_limits(order=2), pytest.raises(ob.LimitExceeded, match="order="):
        ob.operator("Sn^3")


def test_large_coefficients_next_to_a_parameter(backend):
    """python-flint's own sorting of the factors overflows on them."""
    L = ob.operator(
        "(2*n + 10^15 + 1)*(2*n + 3)*(n + a + 1)*Sn - (2*n + 10^15 - 1)*(2*n + 1)*(n + a)"
    )
    ((y,),) = L.rational_solutions()
    assert y.numerator().degree() == 0
    assert y.denominator()(Fraction(1 - 10**15, 2)) == y.denominator()(Fraction(-1, 2)) == 0
