"""Terms from a list or a b-file."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from orebridge.errors import InputError
from orebridge.text.expression import Expression
from orebridge.text.integers import Rational, parse_integer


class TermData(NamedTuple):
    """Terms, and the index of the first where the source states it."""

    terms: list[Rational | Expression]
    offset: int | None


def read_terms(source: bytes | str, parameters: tuple[str, ...] = ()) -> TermData:
    """The terms in a text."""
    text = source if isinstance(source, str) else source.decode("utf-8-sig", "replace")
    rows = [
        row for line in text.splitlines() if (row := re.findall(r"[^\s,]+", line.split("#")[0]))
    ]
    if not rows:
        raise InputError("there are no terms")
    if len(rows) > 1 and all(len(row) == 2 for row in rows):
        return TermData([_term(row[1]) for row in rows], int(rows[0][0]))
    return TermData([_term(cell) for row in rows for cell in row], None)


def _term(cell: str) -> Rational:
    if not (match := re.fullmatch(r"([-+]?[0-9]+)(?:/([1-9][0-9]*))?", cell)):
        raise InputError(f"{cell!r} is not an integer or a fraction")
    top = parse_integer(match[1])
    return Fraction(top, parse_integer(match[2])) if match[2] else top
