"""Terms in records with named fields: JSON objects, and OEIS entries in the internal format."""

from __future__ import annotations

import json
import re
from typing import Any

from orebridge.errors import InputError
from orebridge.text.termfiles.cells import Cell
from orebridge.text.termfiles.layout import Layout, indexed
from orebridge.text.termfiles.rows import INDEX_NAMES, split_row
from orebridge.text.tokens import MINUS_SIGNS

_OEIS_LINE = re.compile(r"^[ \t]*%([A-Za-z]) +(?:(A[0-9]{6})\b)?(.*)", re.MULTILINE)
_JSON_START = re.compile(r'\s*(?:\[\s*)?\{\s*"[^"]*"\s*:')
_TERM_KEYS = ("terms", "data", "values", "sequence", "seq", "coefficients")


def read_record(text: str) -> Layout | None:
    """The terms of a JSON object or an OEIS entry, or None if the text is neither."""
    if _JSON_START.match(text):
        return _from_json(text)
    lines = list(_OEIS_LINE.finditer(text))
    is_entry = any(line[1] == "S" and re.match(r" *-?[0-9]", line[3]) for line in lines)
    return _from_oeis(lines) if is_entry else None


def _from_oeis(lines: list[re.Match[str]]) -> Layout:
    fields: dict[str, Cell] = {}
    for line in lines:
        if line[1] in "STUVWXO":
            if line[1] in fields:
                raise InputError("a second OEIS entry starts here: give one", line.start())
            fields[line[1]] = Cell(re.sub(f"[{MINUS_SIGNS}]", "-", line[3]), line.start(3))
    keys = "VWX" if "V" in fields else "STU"  # older entries keep the signs apart
    if keys[2] in fields and keys[1] not in fields:
        raise InputError(f"the %{keys[1]} line before this is missing", fields[keys[2]].position)
    cells = [cell for key in keys if key in fields for cell in split_row(fields[key]).cells]
    return cells, _offset(fields["O"]) if "O" in fields else None


def _offset(cell: Cell) -> int:
    if not (match := re.fullmatch(r"\s*(-?[0-9]{1,30})\s*(?:,\s*[0-9]+\s*)?", cell.text)):
        raise cell.error("is not an offset")
    return int(match[1])


def _from_json(text: str) -> Layout:
    try:  # numbers stay text, so that none is rounded
        record = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {error.msg.lower()}", error.pos) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    return _JsonReader(text).layout(record)


def _object(items: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = {key.lower(): value for key, value in items}
    if len(fields) < len(items):
        raise InputError("a JSON object has the same key twice")
    return fields


class _JsonReader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.is_lost = False

    def cell(self, value: object) -> Cell:
        """The value, placed at its next occurrence. One failed search ends the searching."""
        if isinstance(value, (list, dict)):
            raise InputError("expected a term in the JSON, found a list or an object")
        word = value if isinstance(value, str) else json.dumps(value)
        found = -1 if self.is_lost else self.text.find(word, self.position)
        self.is_lost = found < 0
        self.position = max(self.position, found)
        return Cell(re.sub(f"[{MINUS_SIGNS}]", "-", word.strip()), self.position)

    def layout(self, record: Any) -> Layout:
        if isinstance(record, dict):
            record = record.get("results") or record  # the answer to an OEIS search
        if isinstance(record, list) and record and isinstance(record[0], dict):
            if not any(key in record[0] for key in _TERM_KEYS):
                return self.terms(record)
            if len(record) > 1:
                raise InputError(f"the JSON holds {len(record)} sequences: give one")
            record = record[0]
        if not isinstance(record, dict):
            return self.terms(record)
        if all(re.fullmatch(r"-?[0-9]+", key) for key in record):
            return self.terms(list(map(list, record.items())))
        keys = [key for key in _TERM_KEYS if isinstance(record.get(key), list)]
        keys = keys or [key for key in _TERM_KEYS[:2] if key in record]
        keys = keys or [key for key, value in record.items() if isinstance(value, list)]
        if len(keys) != 1:
            raise InputError('the JSON object must have one list of terms, such as "terms"')
        cells, offset = self.terms(record[keys[0]])
        if record.get("offset") is not None:
            stated = Cell(str(record["offset"]), max(self.text.find('"offset"'), 0))
            if offset not in (None, _offset(stated)):
                raise stated.error(f"is the offset, but the first index is {offset}")
            offset = _offset(stated)
        return cells, offset

    def terms(self, items: Any) -> Layout:
        if not isinstance(items, list):
            return split_row(self.cell(items)).cells, None
        if items and isinstance(items[0], (list, dict)):
            return indexed([self.pair(item) for item in items])
        return list(map(self.cell, items)), None

    def pair(self, item: Any) -> tuple[Cell, Cell]:
        if isinstance(item, dict) and any(key in INDEX_NAMES for key in item):
            item = [item[key] for key in sorted(item, key=lambda key: key not in INDEX_NAMES)]
        if not isinstance(item, list) or len(item) != 2:
            raise InputError('expected an index and a term, as in [0, 1] or {"n": 0, "a": 1}')
        return self.cell(item[0]), self.cell(item[1])
