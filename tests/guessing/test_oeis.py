"""The score on real sequences, where the sample is present."""

import json

import pytest

import orebridge as ob


@pytest.mark.needs_flint
@pytest.mark.slow
def test_every_fifth_sequence(oeis_folder):
    right = wrong = recurrent = 0
    for line in (oeis_folder / "sequences.jsonl").read_text().splitlines()[::5]:
        entry = json.loads(line)
        terms = [*map(int, entry["terms"])]
        has_recurrence = entry["class"] != "none-expected"
        recurrent += has_recurrence
        try:
            found = ob.guess_report(terms[:-2], offset=entry["offset"], backend="flint")
        except ob.NoRelation:
            continue
        is_right = found.next(2) == terms[-2:]
        right += is_right and has_recurrence
        wrong += not is_right
    assert right >= 0.95 * recurrent > 0
    assert wrong <= 1
