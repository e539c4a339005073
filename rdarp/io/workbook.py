"""The cells of an xlsx workbook, as the text that a CSV file would hold."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import openpyxl

from rdarp.io.sheet_xml import hidden_rows, merged_ranges, without_empty_rows
from rdarp.io.sources import MEGABYTE
from rdarp.model.errors import InputError

LARGEST_UNPACKED = 200 * MEGABYTE

Rows = Iterator[tuple[int, list[str]]]


class Sheet(NamedTuple):
    """`merged` has the column, from 0, and the rows of each cell that spans several rows."""

    rows: Rows
    hidden: set[int]
    merged: list[tuple[int, range]]


def sheets(path: Path, content: bytes, only: str | None) -> dict[str, Sheet]:
    """Each visible sheet, or the sheet called `only`."""
    try:
        parts = _unpacked(path, content)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions left unread
            values, formulas = (
                openpyxl.load_workbook(_packed(parts), read_only=True, data_only=computed)
                for computed in (True, False)
            )
    except InputError:
        raise
    except Exception:  # openpyxl has no one error for a damaged file
        raise _damaged(path) from None
    if only is None:
        names = [sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible"]
    else:
        names = [s.title for s in values.worksheets if s.title.casefold() == only.casefold()]
        if not names:
            raise InputError(f"{path}: no sheet {only!r}; it has {', '.join(values.sheetnames)}")
    found = {}
    for name in names:
        xml = parts[values[name]._worksheet_path]
        rows = _rows(path, values[name], formulas[name])
        found[name] = Sheet(rows, hidden_rows(xml), merged_ranges(xml))
    return found


def _unpacked(path: Path, content: bytes) -> dict[str, bytes]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
        raise InputError(f"{path}: unpacks to over the limit of {LARGEST_UNPACKED // MEGABYTE} MB")
    parts = {name: archive.read(name) for name in archive.namelist()}
    return parts | {
        name: without_empty_rows(parts[name]) for name in parts if "worksheets/" in name
    }


def _packed(parts: dict[str, bytes]) -> io.BytesIO:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return file


def _rows(path: Path, values: Any, formulas: Any) -> Rows:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state a size that would cut rows off
    width = 0
    try:
        for number, (cells, typed) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
            if not cells:
                continue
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
