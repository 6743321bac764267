"""Bytes to text with one kind of line end."""

from __future__ import annotations

import codecs

from orebridge.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a spreadsheet or a zip archive: save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Office document: save it as CSV",
    b"\x1f\x8b": "compressed with gzip: unpack it first",
    b"%PDF": "a PDF document, not a text file",
    b"{\\rtf": "rich text: save it as plain text",
}


def decode(source: bytes | str) -> str:
    """The text, by its byte-order mark, else as UTF-16, UTF-8 or Windows-1252.

    Digits and separators are the same in all 8-bit code pages, so a wrong one harms only a title.
    """
    text = source if isinstance(source, str) else _decode_bytes(source)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    for line_end in ("\r\r\n", "\r\n", *"\r\x0b\x0c\x85\u2028\u2029"):
        text = text.replace(line_end, "\n")
    if (position := text.find("\x00")) >= 0:
        raise InputError("this is binary data, not text", line=text.count("\n", 0, position) + 1)
    return text


def _decode_bytes(data: bytes) -> str:
    for start, cause in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"the file is {cause}")
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    even, odd = data[:1000:2].count(0), data[1:1000:2].count(0)
    if 4 * abs(even - odd) > len(data[:1000]):  # most characters are ASCII with a zero byte
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
