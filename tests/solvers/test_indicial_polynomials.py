import pytest

import orebridge as ob


def test_at_infinity(backend):
    assert ob.operator("(n-3)*Sn^2 - (2*n-3)*Sn + n").indicial_polynomial("1/n").list() == [
        0,
        -4,
        1,
    ]
    assert str(ob.operator("(x+1)*Dx - 7").indicial_polynomial("1/x", "s")) == "s - 7"
    assert ob.OreAlgebra("Qx", q=3)("Qx - 9").indicial_polynomial("1/x")(1 + 3) == 0


def test_at_finite_places(backend):
    L = ob.operator("(x-1)*(x^2-2)*Dx^2 + 2*x*(x^2-x-1)*Dx + 4*(x-2)")
    assert L.indicial_polynomial("x - 1").monic().list() == [0, 1, 1]
    assert L.indicial_polynomial(1) == L.indicial_polynomial("x - 1")
    assert L.indicial_polynomial("x^2 - 2").list() == [0, -2, 1]


def test_an_algebraic_point_has_more_roots_than_its_polynomial(backend):
    L = ob.operator("(x^2 - 2)*Dx - 4")
    assert L.indicial_polynomial("x^2 - 2") == 1
    assert L.indicial_polynomial("x - sqrt(2)")("sqrt(2)") == 0


def test_refusals(backend):
    with pytest.raises(ob.InputError, match="irreducible"):
        ob.operator("Dx").indicial_polynomial("x^2 - 1")
    with pytest.raises(ob.Unsupported):
        ob.operator("Sn - n").indicial_polynomial("n + 1")
