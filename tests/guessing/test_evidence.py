"""Relations that fit the terms by accident, and what a refusal claims."""

from fractions import Fraction
from math import comb, factorial

import pytest

import orebridge as ob

MOTZKIN = [1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798, 15511, 41835]
CATALAN = [comb(2 * n, n) // (n + 1) for n in range(12)]


def delayed(ratio, delay, count):
    """Powers, until the term `delay` places back comes into play."""
    terms = [ratio**n for n in range(delay)]
    while len(terms) < count:
        terms.append(ratio * terms[-1] - 7 * terms[-delay])
    return terms


@pytest.mark.needs_flint
@pytest.mark.parametrize(("delay", "count"), [(12, 23), (12, 20), (8, 14), (16, 30)])
@pytest.mark.parametrize("generator", ["Sn", "Dx", "C"])
def test_what_follows_a_break_is_not_believed_before_its_echo(generator, delay, count):
    with pytest.raises(ob.NoRelation):
        ob.guess(delayed(28, delay, count), generator, backend="flint")


def test_the_echo_of_a_break_shows_the_recurrence(backend):
    assert ob.guess(delayed(28, 12, 28)) == ob.operator("Sn^12 - 28*Sn^11 + 7")


@pytest.mark.needs_flint
def test_a_large_recurrence_for_integers_must_go_on_with_integers():
    """Convergents to sqrt(869) have a period of 18, but 38 of them fit a recurrence in Sn^14."""
    terms, rest, divisor = [1, 29], 29, 1
    while len(terms) < 39:
        divisor = (869 - rest**2) // divisor
        quotient = (29 + rest) // divisor
        rest = quotient * divisor - rest
        terms.append(quotient * terms[-1] + terms[-2])
    with pytest.raises(ob.NoRelation):
        ob.guess(terms[1:], backend="flint")


def test_a_symmetry_is_no_confirmation(backend):
    """This is exp(x) times an even series, so order 1 and degree 6 predict the last term."""
    terms = [Fraction(a, factorial(n)) for n, a in enumerate(MOTZKIN)]
    assert ob.guess(terms, "Dx") == ob.operator("x*Dx^2 - (2*x - 3)*Dx - 3*x - 3")
    for options in ({"order": 1}, {"path": [(1, 6)]}):
        with pytest.raises(ob.NoRelation):
            ob.guess(terms, "Dx", **options)


@pytest.mark.parametrize(("generator", "offset"), [("Tx", 0), ("Dx", -1), ("Dx", 50), ("C", -2)])
def test_what_is_excluded_is_in_the_terms_of_the_question(backend, generator, offset):
    """The margin refuses an equation that does exist, so it must lie outside the pairs."""
    terms = [0] * 2 + CATALAN if offset < 0 else [Fraction(1, n**2 + 1) for n in range(40)]
    L = ob.guess(terms, generator, offset=offset)
    with pytest.raises(ob.NoRelation) as caught:
        ob.guess(terms, generator, offset=offset, margin=99)
    assert caught.value.excluded
    assert not any(L.order() <= r and L.degree() <= d for r, d in caught.value.excluded)


def test_a_polynomial_is_a_rational_generating_function(backend):
    found = ob.guess_report([comb(30, n) for n in range(12)])
    assert found.rational_function() == ob.OreAlgebra("Dx")("(1 + x)^30")[0]


@pytest.mark.parametrize(("zeros", "offset"), [(0, 7), (5, 0)])
def test_a_late_start_costs_an_algebraic_series_no_terms(backend, zeros, offset):
    """y = x + y^2 + y^4 has degree 1, but y/x and the x^k * y have higher degrees."""
    terms = [0] + [
        sum(comb(n - 1 + a + b, a + b) * comb(a + b, a) for a, b in splits(n - 1)) // n
        for n in range(1, 18)
    ]
    L = ob.guess([0] * zeros + terms[:15], "C", offset=offset)
    k = zeros + offset
    assert ob.operator(f"C^4 + x^{2 * k}*C^2 - x^{3 * k}*C + x^{4 * k + 1}") == L


def splits(total):
    return [(total - 3 * b, b) for b in range(total // 3 + 1)]


@pytest.mark.parametrize("generator", ["Sn", "Dx", "C"])
@pytest.mark.parametrize(("first", "step"), [(0, 2), (2, 7)])
def test_zeros_in_between_cost_no_terms(backend, generator, first, step):
    terms = [0] * (first + step * len(MOTZKIN))
    terms[first::step] = MOTZKIN
    count = first + step * 12
    found = ob.guess_report(terms[:count], generator)
    assert found.operator.order() == (2 * step if generator == "Sn" else 2)
    assert found.next(2 * step) == terms[count:]


@pytest.mark.needs_flint
def test_an_algebraic_equation_must_have_a_root_with_all_the_terms():
    """(y - 1)*(y - 1 - x^4) vanishes to the order of these terms, whatever the last ones are."""
    with pytest.raises(ob.NoRelation):
        ob.guess([1, 0, 0, 0, 1] + [0] * 40 + [-1, 0], "C", backend="flint")
