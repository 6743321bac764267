"""Guessing from the first terms only."""

from math import comb

import pytest

import orebridge as ob

CENTRAL = [comb(2 * n, n) for n in range(70)]


def test_a_wrong_term_past_the_cut_is_ignored(backend):
    terms = [*CENTRAL[:25], *(a + n**n for n, a in enumerate(CENTRAL[25:]))]
    assert ob.guess(terms, cut=10) == ob.operator("(n + 1)*Sn - 4*n - 2")
    for cut in (None, 20):
        with pytest.raises(ob.NoRelation, match="70 terms"):
            ob.guess(terms, cut=cut)


def test_a_bad_cut(backend):
    with pytest.raises(ob.InputError, match="cut"):
        ob.guess(CENTRAL, cut=-1)
