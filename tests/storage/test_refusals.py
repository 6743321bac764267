"""What `loads` and `dumps` refuse, and the encodings that `loads` takes."""

import json
import pickle
import re
from functools import cache

import pytest
from stored_examples import EXAMPLES

import orebridge as ob
from orebridge import _pickles

TERM = {"coefficient": "1", "exponents": [0, 10**12]}

# An example, a place in it, what to put there, and a part of the message.
WRONG = [
    ("fields", "[1].modulus", "91", "not prime"),
    ("fields", "[2].parameters", ["b", "a"], "sorted"),
    ("fields", "[2].parameters", ["a", "a"], "twice"),
    ("fields", "[4].minimal_polynomial", ["2", "0", "1"], "reducible"),
    ("fields", "[4].minimal_polynomial[0]", "3", "less than the modulus"),
    ("radical", ".field.minimal_polynomial", ["-4", "0", "1"], "reducible"),
    ("radical", ".field.minimal_polynomial", ["-5", "0", "2"], "monic"),
    ("radical", ".value", ["1", "1", "1"], "at most 2 coordinates"),
    ("root", ".field.root", None, "only a radical"),
    ("root", ".field.root", {"polynomial": ["-2", "0", "0", "1"], "index": 0}, "not a root"),
    ("parameters", ".value[0].denominator", [], "denominator is zero"),
    ("polynomial", ".variable", "x); evil(", "expected a name"),
    ("polynomial", ".coefficients[0]", "1/0", "denominator is zero"),
    ("polynomial", ".coefficients[0]", "__import__('os')", "expected a number"),
    ("polynomial", ".coefficients[0]", 1.5, "not a decimal"),
    ("polynomial", ".coefficients[0]", True, "not true"),
    ("polynomial", ".type", "os.system", "unknown type"),
    ("rational function", ".denominator", ["0"], "denominator is zero"),
    ("operator", ".algebra", {"type": "rationals"}, "expected OreAlgebra"),
    ("operator", ".algebra", {"type": "algebra"}, "'field' is missing"),
    ("operator", ".algebra.field", {"type": "rationals", "p": 2}, "unknown key 'p'"),
    ("operator", ".coefficients", "Sn", "expected a list"),
    ("guess", ".fitted", 1000, "not so many"),
    ("sequence", ".values", [], "needs as many initial values"),
    ("sequence", ".values[0]", {"index": 5, "value": "42"}, "no value free"),
    ("modular sequence", ".rule.operands[0]", 99, "no such earlier"),
    ("modular sequence", ".rule.name", "eval", "unknown rule"),
    ("compact polynomial", ".degrees", [7], "no solution has such a degree"),
    ("generalized series", "[0].ramification", 0, "at least 1"),
    ("hypergeometric term", ".kernel", {"numerator": [], "denominator": ["1"]}, "is zero"),
    ("closed form", ".formula", {"function": "gamma", "arguments": []}, "takes 1 argument"),
    ("closed form", ".formula", "n!", "expected a formula"),
    ("asymptotics", ".terms[0].constant.real", "NaN", "expected a decimal"),
    ("dict", ".items[0].key", [], "cannot be part of a key"),
]
INCONSISTENT = [
    ("guess", ".terms[9]", "836", r"value.operator: terms\[9\] contradicts"),
    ("series", ".operator.coefficients[0]", ["-2"], "value.operator: the coefficient of degree 1"),
    ("algebraic series", ".equation.coefficients[0]", ["2"], "value.equation: the coefficient"),
    ("modular sequence", ".values[0].value", "2", "value.rule: the rule does not give"),
]
TOO_LARGE = [
    ("fields", "[1].modulus", "9" * 100_000),
    ("parameters", ".value[0].numerator", [TERM]),
    ("operator", ".coefficients", [["1"]] * 20_000),
    ("radical", ".field.minimal_polynomial", ["-2", *["0"] * 5000, "1"]),
    ("generalized series", "[0].precision", str(10**18)),
    ("deformed solution", ".precision", str(10**18)),
]


@cache
def text_of(name):
    return ob.dumps(EXAMPLES[name]())


def changed(name, place, new):
    tree = parent = json.loads(text_of(name))
    *steps, last = (int(s) if s.isdigit() else s for s in re.findall(r"\w+", f"value{place}"))
    for step in steps:
        parent = parent[step]
    parent[last] = new
    return json.dumps(tree)


@pytest.mark.parametrize(("name", "place", "new", "cause"), WRONG)
def test_wrong_data_is_refused_with_its_place(backend, name, place, new, cause):
    with pytest.raises(ob.InputError, match=f"^at value{re.escape(place)}: .*{cause}"):
        ob.loads(changed(name, place, new))


@pytest.mark.parametrize(("name", "place", "new", "message"), INCONSISTENT)
def test_parts_that_contradict_each_other(backend, name, place, new, message):
    with pytest.raises(ob.InputError, match=message):
        ob.loads(changed(name, place, new))


def test_inconsistent_initial_values(backend):
    text = ob.dumps(ob.Sequence("(n - 2)*a(n + 1) = a(n)", {0: 0, 3: 5}))
    with pytest.raises(ob.InputError, match=r"at value\.values: inconsistent initial values"):
        ob.loads(text.replace('{"index":0,"value":"0"}', '{"index":0,"value":"1"}'))


@pytest.mark.parametrize(("name", "place", "new"), TOO_LARGE, ids=[row[0] for row in TOO_LARGE])
def test_limits(backend, name, place, new):
    with pytest.raises(ob.LimitExceeded):
        ob.loads(changed(name, place, new))


@pytest.mark.parametrize("depth", [200, 100_000])
def test_deep_nesting(depth):
    with pytest.raises(ob.LimitExceeded):
        ob.loads(f'{{"format":"orebridge","version":1,"value":{"[" * depth}{"]" * depth}}}')


def test_a_pickle_is_not_bound_by_the_limits(backend):
    L = ob.operator("Sn^5 - n")
    data = pickle.dumps(L)
    with ob.use_limits(order=1):
        assert pickle.loads(data) == L


def test_a_newer_version():
    with pytest.raises(ob.Unsupported, match=r"version 2, .* upgrade orebridge"):
        ob.loads('{"format": "orebridge", "version": 2, "novelty": []}')
    with pytest.raises(ob.InputError, match="upgrade orebridge"):
        _pickles.restore(2, None, {})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it is empty"),
        ('{"format": "orebridge",\n "version": 1', "line 2.* ends too early"),
        ("[1, 2]", "no stored value"),
        ('{"format": "orebridge", "version": "one", "value": 1}', "at version"),
        ('{"format": "orebridge", "version": 1, "value": 1, "value": 2}', "twice"),
        ('{"format": "orebridge", "version": 1, "value": 1.2e15}', "lost digits"),
        ('{"format": "orebridge", "version": 1, "value": NaN}', "at value"),
        (b"\x1f\x8b\x08", "gzip"),
        (None, "str or bytes"),
    ],
)
def test_text_that_is_no_stored_value(text, message):
    with pytest.raises(ob.InputError, match=message):
        ob.loads(text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_encodings_and_other_layouts(backend, encoding):
    tree = json.loads(ob.dumps(["é", ob.operator("Sn - n")]))
    text = json.dumps(tree, indent="\t", sort_keys=True, ensure_ascii=False).replace("\n", "\r\n")
    assert ob.loads(text.encode(encoding)) == ["é", ob.operator("Sn - n")]


def test_values_without_a_stored_form():
    cycle = []
    cycle.append(cycle)
    with pytest.raises(ob.LimitExceeded, match="depth"):
        ob.dumps(cycle)
    with pytest.raises(ob.InputError, match="type set has no stored form"):
        ob.dumps([{1}])
