"""The defining identities, over every field and in every algebra."""

from functools import reduce


def test_division(sample):
    A, B = sample(3), sample(1)
    Q, R = A.quo_rem(B)
    assert Q * B + R == A and R.order() < B.order()
    assert (A // B, A % B) == divmod(A, B) == (Q, R)
    assert (A - R) / B == Q
    c, Q, R = A.pseudo_quo_rem(B)
    assert c and c * A == Q * B + R
    assert Q.denominator() == R.denominator() == 1


def test_gcrd_and_lclm(sample):
    common = sample(1)
    A, B = sample(1) * common, sample(1, 0) * common
    G, S, T = A.xgcrd(B)
    assert G == S * A + T * B == A.gcrd(B) == G.normalize()
    assert not A % G and not B % G and not G % common
    L, U, V = A.xlclm(B)
    assert L == U * A == V * B == B.lclm(A)
    assert L.order() + G.order() == A.order() + B.order()
    assert not A.resultant(B)


def test_adjoint_reverses_products(sample):
    A, B = sample(1), sample(1).monic()
    assert (A * B).adjoint() == B.adjoint() * A.adjoint()
    assert A.adjoint().adjoint() == A


def test_content(sample):
    L = sample(0).monic() * sample(0, 2)[0] * sample(2) * 2
    assert L.content() * L.primitive_part() == L
    assert L.primitive_part().is_primitive() and not L.is_primitive()
    assert L.monic().is_monic() and L.leading_coefficient() * L.monic() == L


def test_closure_annihilates_planted_solutions(sample):
    algebra = sample.algebra
    D, f, g = algebra.gen(), sample(0)[0], algebra("x^2 + 1")[0]
    is_algebraic = str(D) == "C"
    A, B = (D - (y if is_algebraic else D(y) / y) for y in (f, g))
    assert not A(f) and not B(g)
    both = A.lclm(B)
    assert both.order() == 2 and not both(f) and not both(g)
    product = both.symmetric_product(A)
    assert product.order() == 2 and not product(f * g) and not product(f * f)
    square = both.symmetric_power(2)
    assert square == reduce(lambda L, M: L.lclm(M), [product, B.symmetric_power(2)])
    assert not square(g * g)
    if not is_algebraic:
        P = sample(2, 0)
        associate = both.annihilator_of_associate(P)
        assert 0 < associate.order() <= 2 and not associate(P(f + g))
        wronskian = both.exterior_power(2)
        assert wronskian.order() == 1 and not wronskian(f * D(g) - g * D(f))
        polynomial = A.annihilator_of_polynomial("y0*y1 + x")
        assert 0 < polynomial.order() <= 2 and not polynomial(f * D(f) + algebra("x")[0])


def test_zero_and_units(sample):
    L, zero, one, unit = sample(2), sample.algebra(0), sample.algebra(1), sample(0)
    assert L.gcrd(zero) == zero.gcrd(L) == L.lclm(unit) == L.gcrd() == L.normalize()
    assert L.lclm(zero) == zero.gcrd(zero) == L.symmetric_product(zero) == zero.monic() == zero
    assert L.gcrd(unit) == L.symmetric_product(unit) == L.annihilator_of_associate(L) == one
    for A, B in [(L, zero), (zero, L), (zero, zero), (L, unit), (unit, L), (L, L)]:
        G, S, T = A.xgcrd(B)
        M, U, V = A.xlclm(B)
        assert G == S * A + T * B and M == U * A == V * B
    assert unit.is_unit() and not L.is_unit() and not zero.is_monic()
    assert unit.companion_matrix() == [] and zero.adjoint() == zero
    assert not L.symmetric_power(0)(1)
