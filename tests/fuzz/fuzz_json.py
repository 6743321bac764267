"""Fuzzes `loads`, with raw bytes and with changes to the sample file. Needs atheris.

python tests/fuzz/fuzz_json.py -max_total_time=60 -max_len=16 -timeout=20
"""

import json
import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["orebridge.storage"]):
    import orebridge as ob
    import orebridge.storage.documents

SAMPLE = json.loads((Path(__file__).parents[1] / "storage" / "version_1.json").read_bytes())
TEXTS = [json.dumps(item["value"]) for item in SAMPLE["value"]["items"]]
ATOMS = [None, True, 0, 1, 2, 3, -1, 1.5, 10**18, -(10**18), "0", "1", "-1", "2", "1/2", "1/0"]
ATOMS += ["x", "n", "I", "", "9" * 5000, [], {}, [[]], ["0"], ["1"], ["0", "1"], [["1"]]]


def places(tree):
    """Every container in a tree, with each of its keys."""
    keys = tree if isinstance(tree, dict) else range(len(tree)) if isinstance(tree, list) else ()
    for key in keys:
        yield tree, key
        yield from places(tree[key])


def changed(data):
    """A value of the sample, with a change for every five bytes after the first."""
    top = [json.loads(TEXTS[data[0] % len(TEXTS)])]
    for a, b, action, c, d in zip(*[iter(data[1:])] * 5, strict=False):
        spots = [*places(top)]
        parent, key = spots[(a + 256 * b) % len(spots)]
        other, other_key = spots[(c + 256 * d) % len(spots)]
        if action % 8 == 0 and parent is not top:
            del parent[key]
        else:
            new = other[other_key] if action % 8 == 1 else ATOMS[c % len(ATOMS)]
            parent[key] = json.loads(json.dumps(new))
    return json.dumps({"format": "orebridge", "version": 1, "value": top[0]})


def check(data):
    for source in (data, changed(data or b"0")):
        try:
            value = ob.loads(source)
            text = ob.dumps(value)
            repr(value) if len(text) < 5000 else None
        except ob.OreError as error:
            assert not isinstance(error, ob.CheckFailed)
        else:
            assert ob.dumps(ob.loads(text)) == text


if __name__ == "__main__":
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
