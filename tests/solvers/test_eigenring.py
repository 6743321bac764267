"""Eigenrings of operators whose structure is planted."""

import pytest

import orebridge as ob


@pytest.mark.parametrize(
    "texts",
    [
        ("Sn - 3", "Sn - n - 2"),
        ("Dx - 2", "x*Dx - x^2 - 1"),
        ("Dx - 1", "Dx^2 - x"),
        ("Fn - 1", "Fn - n"),
        ("Tx - x", "2*Tx - 1"),
        ("Sn - 2", "Sn^2 - n*Sn - 1"),
        pytest.param(("Dx^2 - x", "Dx^2 + x + 1"), marks=pytest.mark.slow),
    ],
)
def test_direct_sums_split_into_their_parts(backend, texts):
    A, B = map(ob.operator, texts)
    L = A.lclm(B)
    assert len(L.eigenring()) == 2
    assert set(L.right_factor_eigenring(False)) == {A.normalize(), B.normalize()}
    assert L.right_factor_eigenring().order() == A.order()


def test_q_recurrences(backend):
    algebra = ob.OreAlgebra("Qx", q=2)
    A, B = algebra("Qx - 3"), algebra("Qx - x")
    assert A.lclm(B).right_factor_eigenring(False) == [A, B]


@pytest.mark.parametrize(
    ("text", "dimension"),
    [("Dx^2", 4), ("Dx^3", 9), ("(Sn - 1)^2", 4), ("Dx^2 - x", 1), ("Dx^2 + 1", 2), ("Dx - x", 1)],
)
def test_dimensions(backend, text, dimension):
    L = ob.operator(text)
    basis = L.eigenring()
    assert len(basis) == dimension
    assert all(P.order() < L.order() and not L * P % L for P in basis)


def test_isomorphic_parts_and_nilpotent_maps(backend):
    for text in ("Dx^2", "x*Dx^2 + Dx", "Sn^2 - n*Sn"):
        L = ob.operator(text)
        factor = L.right_factor_eigenring()
        assert factor.order() == 1 and not L % factor


def test_no_factor_is_no_proof(backend):
    reducible = ob.operator("Dx - x") * ob.operator("Dx")  # 1 and an error function
    for L in (reducible, ob.operator("Dx^2 + 1"), ob.operator("Dx - 1")):
        with pytest.raises(ob.Unsupported, match="may have one"):
            L.right_factor_eigenring()
    with pytest.raises(ob.InputError, match="right factor Sn"):
        ob.operator("Sn^2 - Sn").eigenring()
    with pytest.raises(ob.Unsupported, match="characteristic"):
        ob.operator("Dx^2", ob.GF(5)).eigenring()
