"""Score guessing on OEIS sequences: hide the last two terms, guess a recurrence, predict them.

    python benchmarks/oeis.py PATH/sequences.jsonl [--backend NAME] [--list]

Each line of the file is a JSON object with `id`, `class`, `offset` and `terms`. The class
"none-expected" marks sequences that are thought to have no recurrence.
"""

from __future__ import annotations

import argparse
import json
import time
from collections import Counter, defaultdict
from pathlib import Path

import orebridge as ob

HIDDEN = 2
OUTCOMES = ("right", "wrong", "none")
WITHOUT_RECURRENCE = "none-expected"


def outcome(terms: list[int], offset: int, backend: str | None = None) -> str:
    """Whether the hidden terms come out "right" or "wrong", or there is "none" to compare."""
    shown = terms[:-HIDDEN]
    try:
        L = ob.guess(shown, offset=offset, backend=backend)
    except ob.NoRelation:
        return "none"
    predicted = L.to_list(shown, len(terms), start=offset)
    if len(predicted) < len(terms) or None in predicted:
        return "none"
    return "right" if predicted == terms else "wrong"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("path", type=Path, help="the sequences, one JSON object a line")
    parser.add_argument("--backend", help="flint (the default) or sympy")
    parser.add_argument("--list", action="store_true", help="name each miss")
    arguments = parser.parse_args()
    scores: dict[str, Counter[str]] = defaultdict(Counter)
    wall, processor = time.perf_counter(), time.process_time()
    for line in filter(str.strip, arguments.path.read_text().splitlines()):
        entry = json.loads(line)
        result = outcome([*map(int, entry["terms"])], int(entry["offset"]), arguments.backend)
        scores[entry["class"]][result] += 1
        if arguments.list and result != (
            "none" if entry["class"] == WITHOUT_RECURRENCE else "right"
        ):
            print(entry["id"], entry["class"], len(entry["terms"]), "terms:", result)
    print(f"{'class':16}" + "".join(f"{name:>7}" for name in OUTCOMES))
    for name, score in sorted(scores.items()):
        print(f"{name:16}" + "".join(f"{score[key]:7}" for key in OUTCOMES))
    everything = sum(scores.values(), Counter())
    recurrent = everything - scores[WITHOUT_RECURRENCE]
    share = recurrent["right"] / max(recurrent.total(), 1)
    print(f"right: {recurrent['right']} of the {recurrent.total()} with a recurrence ({share:.1%})")
    print(f"wrong: {everything['wrong']} of all {everything.total()}")
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    print(f"time: {wall:.1f} s ({processor:.1f} s of processor time)")


if __name__ == "__main__":
    main()
