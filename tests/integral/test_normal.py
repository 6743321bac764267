import pytest

import orebridge as ob


@pytest.mark.parametrize(
    "text",
    [
        "x*(x-1)*Dx^2 + (5*x - 1/3)*Dx + 15/4",
        "(x^2 - 2)*Dx^2 + 7*x*Dx + 8",
        "y^3 - x^2*(x+1)^4*y - x",
    ],
)
def test_a_normal_basis_is_integral_and_scales_to_a_basis_at_infinity(backend, text):
    L = ob.operator(text)
    x, basis = L.parent().variable(), L.normal_global_integral_basis()
    assert len(basis) == L.order() and all(map(L.is_integral, basis))
    scaled = [x ** L.value_function(w, "oo") * w for w in basis]
    assert L.local_integral_basis("oo", scaled) == scaled
    assert L.global_integral_basis(basis=basis) == basis


def test_pseudoconstants(backend):
    # Only the constants have no pole on an irreducible curve, and there is one for each component.
    assert len(ob.operator("y^2 - x^3 - 1").pseudoconstants()) == 1
    assert len(ob.operator("y^2 - x^2*(x + 1)^2").pseudoconstants()) == 2
    assert ob.operator("2*x*Dx - 1").pseudoconstants() == []


def test_left_factors(backend):
    left, right = ob.operator("(n + 2)*Sn - 3"), ob.operator("Sn^2 - n*Sn - 1")
    ((factor,),) = (left * right).left_factors()
    assert factor.order() == 1 and (left * right).adjoint() % factor.adjoint() == 0
    assert factor.adjoint().normalize() == left.adjoint().normalize()
