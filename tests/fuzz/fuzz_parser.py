"""Fuzzes the parser, the writers and `ob.operator`. Needs atheris.

python tests/fuzz/fuzz_parser.py -max_total_time=60 -max_len=40 -timeout=5
"""

import sys
from contextlib import suppress

import atheris

with atheris.instrument_imports(include=["orebridge.text"]):
    import orebridge as ob
    from orebridge.text.parser import parse, parse_statements
    from orebridge.text.printing import FORMATS, render
    from orebridge.text.vocabulary import BINDERS, FUNCTIONS

# Each byte is a word, so that most inputs get past the tokenizer.
WORDS = [
    *"0123456789nxyakt+-*/^()[]{},;=<>!'_. \n" * 2,
    *"+-*/^()nx" * 4,
    *"\u2212\u00d7\u00b2\u207b\u2099\u2081\u2033\u03bb\u03c0",
    *["Sn", "Dx", "Tx", "Fn", "Qx", "C", "I", "oo", "a_n", "a(n)", "y(x)", "y'", "**", "10^12"],
    *[" for ", " and ", "O(", "Piecewise(", "list(", "Eq(", "Rational(", ", x", ", 1"],
    *[name + "(" for name in (*FUNCTIONS, *BINDERS)],
]


def check(data):
    text = "".join(WORDS[byte % len(WORDS)] for byte in data)
    with suppress(ob.OreError):
        for tree in parse_statements(text):
            for format in FORMATS:
                render(tree, format)
    try:
        with ob.use_limits(degree=200, order=20, result_bits=10**6):
            L = ob.operator(text)
    except ob.OreError:
        return
    assert L.parent()(parse(str(L))) == L, text


if __name__ == "__main__":
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
