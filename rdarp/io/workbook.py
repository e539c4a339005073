"""The cells of an xlsx workbook, as the text that a CSV file would hold."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl

from rdarp.io.sources import MEGABYTE
from rdarp.model.errors import InputError

LARGEST_UNPACKED = 200 * MEGABYTE

Rows = Iterator[tuple[int, list[str]]]


def sheets(path: Path, content: bytes, only: str | None) -> dict[str, Rows]:
    """The numbered rows of each visible sheet, or of the sheet called `only`."""
    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked <= LARGEST_UNPACKED:
            with warnings.catch_warnings(action="ignore"):  # of styles and extensions left unread
                values, formulas = (
                    openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
                    for computed in (True, False)
                )
    except Exception:  # openpyxl has no one error for a damaged file
        raise _damaged(path) from None
    if unpacked > LARGEST_UNPACKED:
        raise InputError(f"{path}: unpacks to over the limit of {LARGEST_UNPACKED // MEGABYTE} MB")
    if only is None:
        names = [sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible"]
    else:
        names = [s.title for s in values.worksheets if s.title.casefold() == only.casefold()]
        if not names:
            raise InputError(f"{path}: no sheet {only!r}; it has {', '.join(values.sheetnames)}")
    return {name: _rows(path, values[name], formulas[name]) for name in names}


def _rows(path: Path, values: Any, formulas: Any) -> Rows:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state a size that would cut rows off
    width = 0
    try:
        for number, (cells, typed) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
            for cell, entry in zip(cells, typed, strict=True):
                if entry.data_type == "f" and cell.value is None and cell.data_type == "n":
                    raise InputError(
                        f"{path}, cell {entry.coordinate}: the formula has no stored result; "
                        "open the workbook in a spreadsheet program and save it"
                    )
            width = max(width, len(cells))
            yield number, [_text(cell) for cell in cells] + [""] * (width - len(cells))
    except InputError:
        raise
    except Exception:
        raise _damaged(path) from None


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))  # an id shown as 007
    return "" if value is None else str(value)


def _damaged(path: Path) -> InputError:
    return InputError(f"{path}: not a readable xlsx workbook; save it again as xlsx or CSV")
