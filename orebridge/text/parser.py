"""A recursive-descent parser from text to expression trees. Nothing is evaluated."""

from __future__ import annotations

import re
from typing import NamedTuple

from orebridge.errors import InputError
from orebridge.limits import check_limit
from orebridge.text.expression import (
    Add,
    Call,
    Div,
    Expression,
    Mul,
    Neg,
    Number,
    Pow,
    Relation,
    Symbol,
)
from orebridge.text.integers import parse_integer

_TOKEN = re.compile(
    r"\s*(?:(?P<number>[0-9]+)|(?P<name>[A-Za-z][A-Za-z0-9_]*)"
    r"|(?P<sign>\*\*|[<>=!]=|[-+*/^(),=<>!])|(?P<other>\S))"
)
_RELATIONS = {"=": "=", "==": "=", "!=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


def parse(text: str) -> Expression:
    """The tree of an expression, or of a relation between two.

    A name before a bracket is a `Call`: whoever knows that `n` is a variable reads `n(n + 1)` as a
    product.
    """
    check_limit("input_size", len(text), "the length of the text")
    parser = _Parser(text)
    tree = parser.relation()
    parser.expect("")
    return tree


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens = [
            _Token(kind, match[kind], match.start(kind))
            for match in _TOKEN.finditer(text)
            if (kind := match.lastgroup)
        ]
        self.tokens.append(_Token("end", "", len(text)))
        self.index = 0
        self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.index]

    def take(self) -> _Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def unexpected(self, wanted: str) -> InputError:
        found = repr(self.next.text) if self.next.text else "the end"
        return InputError(f"expected {wanted}, found {found}", self.next.position)

    def expect(self, text: str) -> None:
        if self.next.text != text:
            raise self.unexpected(repr(text) if text else "the end")
        self.take()

    def relation(self) -> Expression:
        left = self.sum()
        if self.next.text not in _RELATIONS:
            return left
        sign = self.take()
        return Relation(_RELATIONS[sign.text], left, self.sum(), position=sign.position)

    def sum(self) -> Expression:
        start = self.next.position
        terms = [self.product()]
        while self.next.text in ("+", "-"):
            sign = self.take()
            term = self.product()
            terms.append(Neg(term, position=sign.position) if sign.text == "-" else term)
        return Add(*terms, position=start) if len(terms) > 1 else terms[0]

    def product(self) -> Expression:
        start = self.next.position
        factors = [self.signed()]
        while self.next.text in ("*", "/", "(") or self.next.kind == "name":
            sign = self.take() if self.next.text in ("*", "/") else None
            factor = self.signed()
            if sign and sign.text == "/":
                left = Mul(*factors, position=start) if len(factors) > 1 else factors[0]
                factors = [Div(left, factor, position=sign.position)]
            else:
                factors.append(factor)
        return Mul(*factors, position=start) if len(factors) > 1 else factors[0]

    def signed(self) -> Expression:
        self.depth += 1
        check_limit("nesting", self.depth, "the depth of the expression")
        if self.next.text in ("+", "-"):
            sign = self.take()
            node = self.signed()
            node = Neg(node, position=sign.position) if sign.text == "-" else node
        else:
            node = self.atom()
            if self.next.text == "!":
                node = Call("factorial", node, position=self.take().position)
            if self.next.text in ("^", "**"):
                position = self.take().position
                node = Pow(node, self.signed(), position=position)
        self.depth -= 1
        return node

    def atom(self) -> Expression:
        if self.next.kind not in ("number", "name") and self.next.text != "(":
            raise self.unexpected("a number, a name or a bracket")
        token = self.take()
        if token.kind == "number":
            return Number(parse_integer(token.text), token.position)
        if token.kind != "name":
            node = self.sum()
            self.expect(")")
            return node
        if self.next.text != "(":
            return Symbol(token.text, position=token.position)
        self.take()
        arguments = [self.relation()]
        while self.next.text == ",":
            self.take()
            arguments.append(self.relation())
        self.expect(")")
        return Call(token.text, *arguments, position=token.position)
