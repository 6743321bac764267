"""What the whole text says about each name, settled on the tokens before they are parsed.

`a_1` is a parameter by itself, but a term beside `a_n`. `xy` is a name, but a product beside `y'`.
"""

from __future__ import annotations

import re
from itertools import pairwise

from orebridge.text.tokens import Token, tokenize

_BEFORE_GENERATOR = re.compile(r"([a-z])[SDTFQ]\1")
_LEIBNIZ = re.compile(r"d([a-z]) / d([xtz])")
_ARGUMENTS_FOLLOW = ("(", "[", "_")


def is_applied(following: Token) -> bool:
    """Whether the name before this token is written like a function."""
    return following.text in _ARGUMENTS_FOLLOW or following.kind == "primes"


def spell_out(tokens: list[Token]) -> list[Token]:
    """The tokens with `a_n` as `a_{n}`, and with `xy'`, `xDx` and `na(n)` as products."""
    return _split_products(_split_subscripts(_with_derivatives(tokens)))


def _with_derivatives(tokens: list[Token]) -> list[Token]:
    """The tokens with `dy/dx` as `diff(y, x)`."""
    result: list[Token] = []
    for token in tokens:
        result.append(token)
        if len(result) >= 3 and (
            found := _LEIBNIZ.fullmatch(" ".join(t.text for t in result[-3:]))
        ):
            at, call = result[-3].position, "diff({}, {})".format(*found.groups())
            result[-3:] = [part._replace(position=at) for part in tokenize(call)[:-1]]
    return result


def _split_subscripts(tokens: list[Token]) -> list[Token]:
    sequences = set()
    for index, (token, following) in enumerate(pairwise(tokens)):
        stem, _, subscript = token.text.partition("_")
        is_assigned = following.text == "=" and (index == 0 or tokens[index - 1].text in ",;")
        if token.kind == "name" and (
            subscript in ("n", "k")
            or (subscript.isdigit() and is_assigned)
            or following.text in ("_", "[")
        ):
            sequences.add(stem)
    result = []
    for token in tokens:
        stem, _, subscript = token.text.partition("_")
        if stem not in sequences or not subscript.isalnum():
            result.append(token)
            continue
        at = token.position + len(stem)
        result += [token._replace(text=stem), Token("sign", "_", at), Token("sign", "{", at)]
        result += [part._replace(position=at + 1) for part in tokenize(subscript)[:-1]]
        result.append(Token("sign", "}", at))
    return result


def _split_products(tokens: list[Token]) -> list[Token]:
    products = set()
    for token, following in pairwise(tokens):
        if token.kind != "name" or len(token.text) > 2 or not token.text.isalpha():
            continue
        if following.kind == "primes":
            products |= {variable + token.text[-1] for variable in "xtz"}
        elif len(token.text) == 1 and token.text != "n" and is_applied(following):
            products |= {variable + token.text for variable in "nx"}
    result = []
    for token in tokens:
        if token.text in products or _BEFORE_GENERATOR.fullmatch(token.text):
            result.append(token._replace(text=token.text[0]))
            result.append(Token("name", token.text[1:], token.position + 1))
        else:
            result.append(token)
    return result
