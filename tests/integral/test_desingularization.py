"""Removable factors of the leading coefficient go, and the others stay."""

import pytest

import orebridge as ob


@pytest.mark.parametrize(
    ("factors", "leading"),
    [
        (["x*Dx - 4"], "1"),
        (["x*Dx + 4"], "x"),
        (["Dx - x", "Dx - x^3 - 2"], "1"),
        (["2*x*Dx - 1", "Dx - x"], "x"),
        (["x*Dx - 3", "3*x*Dx - 1"], "x"),
        (["x^2*Dx - 1", "x*Dx - 2"], "x^2"),
        (["Tx - 2"], "1"),
        (["n*Sn - n - 5"], "1"),
        (["(n + 5)*Sn - n"], "n + 5"),
        (["n^2*Sn - n - 3"], "n + 3"),
        (["Sn - n", "Sn - n^2 - 1"], "1"),
    ],
)
def test_what_remains(backend, factors, leading):
    L = ob.operator(factors[0])
    for factor in factors[1:]:
        L = L.lclm(factor)
    M = L.desingularize()
    assert M.denominator() == 1
    assert M % L == 0
    assert M.leading_coefficient().monic() == L.parent()(leading)[0]


def test_a_given_order(backend):
    L = ob.operator("n*Sn - n - 3")
    multiples = [L.desingularize(m) for m in range(5)]
    assert [M.order() for M in multiples] == [1, 2, 3, 4, 5]
    assert [M.leading_coefficient().degree() for M in multiples] == [1, 1, 1, 0, 0]
    with pytest.raises(ob.LimitExceeded):
        ob.operator("x*Dx - 10^9").desingularize()
