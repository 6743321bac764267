import pytest

import orebridge as ob


@pytest.mark.parametrize("q", [3, "1/2", "q"])
def test_planted_factors_are_all_found(backend, q):
    A = ob.OreAlgebra("Qx", q=q)
    planted = [A("(x + 5)*Qx - 7*x^2"), A("x*Qx - 5"), A("Qx - x - 7")]
    found = planted[0].lclm(*planted[1:]).right_factors(extend=False)
    assert sorted(map(len, found)) == [1, 1, 1]
    assert {F for (F,) in found} == {F.normalize() for F in planted}


def test_similar_solutions_share_a_class(backend):
    A = ob.OreAlgebra("Qx", q=2)
    L = A("Qx - 1").lclm(A("(2*x + 1)*Qx - x - 1"))
    (factors,) = L.right_factors(extend=False)
    assert factors[0].lclm(factors[1]) == L


def test_no_factor(backend):
    A = ob.OreAlgebra("Qx", q=2)
    assert A("Qx^2 - x").right_factors(extend=False) == []
    assert A("Qx^3 - x*Qx").right_factors(extend=False) == [[A("Qx")]]
