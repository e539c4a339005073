"""Tables that a spreadsheet opens with their accents intact, and without running any cell."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from rdarp.io.atomic import PathLike, write_bytes

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """A mark in place of each character that XML forbids, and that would spoil a whole file."""
    return _UNPRINTABLE.sub("\ufffd", text)


def safe_cell(value: object) -> object:
    """Text that would be taken for a formula gets an apostrophe in front. Numbers stay numbers."""
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel assumes a code page. None is empty."""
    text = io.StringIO()
    csv.writer(text).writerows(map(safe_cell, row) for row in (header, *rows))
    return text.getvalue().encode("utf-8-sig")


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    write_bytes(path, csv_bytes(header, rows))
