import orebridge.sage

PINNED = """
    DFiniteFunctionRing DifferentialOperators GeneralizedSeriesMonoid OreAlgebra Series
    UnivariateDFiniteFunction UnivariateDFiniteSequence accelerate dsolve from_sage guess guess_deq
    guess_qrec guess_raw guess_rec rsolve summation to_sage verify
"""


def test_no_public_name_is_lost_or_added_by_accident():
    assert sorted(orebridge.sage.__all__) == PINNED.split()
    assert callable(orebridge.sage.Sequence)
