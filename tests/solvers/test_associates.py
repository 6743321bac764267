"""Sums and integrals in terms of the summand or the integrand."""

import pytest

import orebridge as ob


@pytest.mark.parametrize(
    ("text", "D", "p"),
    [
        ("Dx^2 - x", "Dx", "x"),
        ("(1 - x^2)*Dx^2 - 2*x*Dx + 6", "Dx", "x^3"),
        ("1/x*Dx - 2", "Dx", "x"),
        ("Sn - n - 1", "Sn - 1", "n"),
        ("(n + 2)*Sn^2 - (2*n + 3)*Sn + n + 1", "Sn - 1", "n^2"),
        ("Fn^2 + Fn - 1", "Fn", "n"),
    ],
)
def test_the_identity_holds(backend, text, D, p):
    L = ob.operator(text)
    A = L.parent()
    ((M, m),) = L.associate_solutions(D, p)
    assert M.order() < L.order()
    assert A(D) * M == A(p) + m * L


def test_none_and_refusals(backend):
    assert ob.operator("Sn - n - 1").associate_solutions("Sn - 1", 1) == []
    assert ob.operator("Dx - 2*x").associate_solutions("Dx", 1) == []
    with pytest.raises(ob.InputError, match="D must be"):
        ob.operator("Sn - 2").associate_solutions("Sn", 1)
