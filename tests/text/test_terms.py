import json
import re
from fractions import Fraction
from math import comb, factorial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import orebridge as ob
from orebridge.text.integers import format_integer, format_rational
from orebridge.text.parser import parse
from orebridge.text.terms import read_terms

TERMS = [1, -1, 2, 50, 1430]
B_FILE = "3 1\n4 -1\n5 2\n6 50\n7 1430\n"


@pytest.mark.parametrize(
    "source",
    [
        "1,-1,2,50,1430",
        " 1 -1  2 50 1430 ",
        "1, -1, 2, 50, 1430,",
        "1, -1, 2, 50, 1430.",
        "1, -1, 2, 50, 1430, ...",
        "1, -1, 2, 50, 1430 ...",
        "1 -1 2 50 1430 \u2026",
        "1, -1 2 50, 1430",
        "=====\n% a note\n\\\\ another\n1 -1 2 50 1430",
        "1, -1, 2, 50, 1430...",
        "In[1]:= Table[f[n], {n, 0, 4}]\nOut[1]= {1, -1, 2, 50, 1430}",
        "1;-1;2;50;1430;",
        "1\t-1\t2\t50\t1430",
        "1,\t-1,\t2,\t50,\t1430",
        "1\n-1\n\n2\n50\n1430\n...\n",
        "1,\n-1,\n2,\n50,\n1430",
        "1, -1,\n2, 50,\n1430",
        "1,-1,2\n50,1430",
        "1 -1 2\n50\n1430",
        "1,\u22121,2.0,+50,1430.00",
        "1,\u00a0-1,\u200b2,50,1_430",
        '"1","-1","2","50","1430"',
        "# first, 7 terms\n1,-1,2, # more\n50,1430 // end",
        "Table of n, a(n) for n = 0..4\n\n1\n-1\n2\n50\n1430",
        "5 terms of a sequence\n1\n-1\n2\n50\n1430",
        "a(n)\n----\n1\n-1\n2\n50\n1430",
        "a(n) = 2*a(n-1) + 1\n1,-1,2,50,1430",
        "A000001 ,1,-1,2,50,1430,",
        "Signed numbers: 1, -1, 2, 50, 1430",
        "terms = [1, -1, 2,\n  50, 1430]",
        "(1, -1, 2, 50, 1430)",
        "array([   1,   -1,    2,   50, 1430])",
        "[   1   -1    2\n   50 1430]",
        "[mpz(1), np.int64(-1), Fraction(2, 1), 50L, '1430']",
        "Out[3]= {1, -1, 2, 50, 14\\\n30} (* 5 terms *)",
        "L := [1, -1, 2, 50, 14\\\n    30];",
        "%1 = [1, -1, 2, 50, 1430]~",
        "Matrix([[1, -1, 2, 50, 1430]])",
        '[\n "1",\n -1,\n 2.0,\n 50,\n 1430\n]',
        '{"name": "A", "terms": [1, "-1", 2, 50, 1430]}',
    ],
)
def test_lists(source):
    assert read_terms(source) == (TERMS, None)


@pytest.mark.parametrize(
    "source",
    [
        B_FILE,
        "# A000001\n\n" + B_FILE.replace(" ", "\t\t"),
        "n,a(n)\n" + B_FILE.replace(" ", ","),
        "n,a\n-,-\n" + B_FILE.replace(" ", ","),
        ",n,a\n" + "".join(f"{i},{i + 3},{a}\n" for i, a in enumerate(TERMS)),
        ",0\n" + B_FILE.replace(" ", ","),
        "sep=;\nn;a\n" + B_FILE.replace(" ", ";").replace("\n", ";\n") + ";;\n",
        B_FILE.replace(" ", ": "),
        B_FILE.replace("1430", "14\\\n30"),
        "| n | a |\n|---|---|\n|3|1|\n|4|-1|\n|5|2|\n|6|50|\n|7|1430|",
        "value,n\n1,3\n-1,4\n2,5\n50,6\n1430,7",
        "a(3) = 1\na(4) = -1\na(5) = 2\na(6) = 50\na(7) = 1430",
        "{{3, 1}, {4, -1}, {5, 2}, {6, 50}, {7, 1430}}",
        "{3: 1, 4: -1, 5: 2, 6: 50, 7: 1430}",
        "# offset: 3\n1,-1,2,50,1430",
        json.dumps(dict(enumerate(TERMS, 3))),
        json.dumps({"offset": 3, "terms": TERMS}),
        json.dumps([{"a": a, "n": n} for n, a in enumerate(TERMS, 3)]),
        json.dumps([{"number": 1, "data": "1,-1,2,50,1430", "offset": "3,3", "link": ["x"]}]),
        "%I A000001 M1\n%S A000001 1,-1,\n%T A000001 2,50,\n%U A000001 1430\n%O A000001 3,3\n",
        "%S 1,1,2,50,1430\n%V 1,-1,2,50,1430\n%N 1, 2, 3\n%O 3,3",
    ],
)
def test_indexed_terms(source):
    assert read_terms(source) == (TERMS, 3)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding, end):
    assert read_terms(f"Apéry\n{B_FILE}".replace("\n", end).encode(encoding)) == (TERMS, 3)


@pytest.mark.parametrize(
    ("source", "line", "cause"),
    [
        ("", None, "no terms"),
        ("# nothing\n[]", None, "no terms"),
        ("1,2,three,4", 1, "column 5: 'three' is not an integer"),
        ('1\n2\n""\n14', 3, "missing"),
        ("a(0) = 1\nb(1) = 2", 2, "second sequence"),
        ("0,1,\n1,1,\n3,5,\n4,14,\n5,42,", 3, "a gap"),
        ("0,1,1\n1,1,2\n3,5,9\n4,14,23\n5,42,65", 1, "3 columns"),
        (re.sub("(.{80})", "\\1\n", ", ".join(str(3**n) for n in range(20))), 1, "cut in two"),
        (re.sub("(.{80})", "\\1\n", " ".join(str(3**n) for n in range(40))), 1, "cut in two"),
        ("one,2,3", 1, "'one' is not"),
        ("1,2,x,4\n5,6,7,8", 1, "'x' is not"),
        ("x,2,3,4\n5,6,7,8", 1, "'x' is not"),
        ("1\n2\n2.5", 3, "decimal"),
        ("NaN\n1\n2", 1, "not an integer"),
        ("1\n#NUM!\n2", 2, "not a number"),
        ("1\n1.2E+15\n", 2, "loses digits"),
        ("1\n12345678901234568.0", 2, "lost digits"),
        ("\n".join(str(round(3**n, 15 - len(str(3**n)))) for n in range(30, 42)), 3, "lost digits"),
        ("1\n12\n1,234\n12,345", 3, "ambiguous"),
        ('1,12,"1,234"', 1, "ambiguous"),
        ("1, 12, 1,234, 12,345", 1, "ambiguous"),
        ("0 1\n1 12\n2 1,234", 3, "ambiguous"),
        ("0,1\n1,12\n2,1,234", 3, "ambiguous"),
        ("0;1\n1;1.000", 2, "ambiguous"),
        ("1\n12\n1 234", 3, "ambiguous"),
        ("1 12 1\u202f234", 1, "ambiguous"),
        ("1,12,1,000", 1, "leading zero"),
        ("1\n1,5\n2", 2, "second value"),
        ("n,a\nabout 0,1\n1,1\n2,2", 2, "not an index"),
        ("n,a\n,1\n1,1\n2,2", 2, "stands alone"),
        ("n,a\n0,\n1,\n2,", 2, "stands alone"),
        ("NaN,1\n1,1\n2,2", 1, "not an index"),
        ("1, 123456, 98...", 1, "cut short"),
        ("1,2,,4", 1, "missing"),
        ("0 1, 1 1, 2 5", 1, "'0 1'"),
        ("[1, 12\n34, 5]", 1, "'12 34'"),
        ("1, 1 234, 5", 1, "ambiguous"),
        ("1,2,...,9", 1, "leaves out"),
        ("1,2,12\n34,567,\n8,9", 1, "cut in two"),
        ("[1, 2, 3", 1, "never closed"),
        ("1\n2024-01-02", 2, "not an integer"),
        ("1\n(5)", 2, "not an integer"),
        ("1,1/0", 1, "divides by zero"),
        ("0 1\n1 1\n3 2", 3, "gap in the indices: expected 2, found 3"),
        ("0 1\n1 1\n1 2", 3, "out of order"),
        ("0 1\n1 1\n2", 3, "stands alone"),
        ("0 1 1\n1 1 2\n2 2 4", 1, "3 columns"),
        ("0,1,2,3\n1,1,2,5", 1, "indices or terms"),
        ("%S 1,2\n%S 3,4", 2, "second OEIS entry"),
        ('{"terms": [1,\n 2.5]}', 2, "decimal"),
        ('{"terms": [1,\n 2', 2, "JSON"),
        ('{"a": [1], "b": [2]}', None, "one list"),
        (b"PK\x03\x04", None, "CSV"),
    ],
)
def test_refusals_name_the_line_and_the_cause(source, line, cause):
    with pytest.raises(ob.InputError, match=cause) as refusal:
        read_terms(source)
    assert refusal.value.line == line


def test_expressions():
    legendre = [1, parse("t"), parse("(3*t^2 - 1)/2")]
    for separator in (", ", "\n", " "):
        assert read_terms(separator.join(["1", "t", "(3*t^2 - 1)/2"])).terms == legendre
    assert read_terms("t\n(3*t^2 - 1)/2").terms == legendre[1:]
    assert read_terms("1, rate", ("rate",)).terms == [1, parse("rate")]


def test_a_triangle_is_read_by_rows():
    text = "\n".join(" ".join(str(comb(n, k)) for k in range(n + 1)) for n in range(4))
    assert read_terms(text).terms == [1, 1, 1, 1, 2, 1, 1, 3, 3, 1]


@pytest.mark.parametrize("count", range(18, 25))
def test_round_numbers_are_not_taken_for_rounded_ones(count):
    terms = [factorial(n) for n in range(count)]
    assert read_terms(str(terms)).terms == terms


def test_long_numbers():
    assert read_terms(f"0 1\n1 -{format_integer(7**20000)}").terms == [1, -(7**20000)]


@given(st.lists(st.integers() | st.fractions(), min_size=1), st.integers(-5, 200))
def test_written_terms_read_back(terms, offset):
    words = [format_rational(Fraction(term)) for term in terms]
    for separator in (",", ", ", " ", "\n", ";", "\t"):
        assert read_terms(separator.join(words)) == (terms, None)
        if len(terms) > 1 and separator != "\n":
            table = "\n".join(f"{n}{separator}{word}" for n, word in enumerate(words, offset))
            assert read_terms(table) == (terms, offset)


def test_oeis_b_files(oeis_folder):
    paths = list((oeis_folder / "bfiles").iterdir())
    assert paths
    for path in paths:
        rows = [line.split() for line in path.read_text().splitlines() if line[:1].isdigit()]
        terms, offset = read_terms(path.read_bytes())
        assert (offset, list(map(format_integer, terms))) == (int(rows[0][0]), [r[1] for r in rows])
