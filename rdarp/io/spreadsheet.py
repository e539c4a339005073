"""Tables that a spreadsheet opens with their accents intact, and without running any cell."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence

from rdarp.io.atomic import PathLike, write_bytes

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_WIDEST_COLUMN = 60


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


def workbook_bytes(sheets: Mapping[str, tuple[Sequence[str], Sequence[Sequence[object]]]]) -> bytes:
    """An xlsx file from each sheet's header and rows. All text is typed as text."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for name, (header, rows) in sheets.items():
        sheet = workbook.create_sheet(name)
        for column, values in enumerate(zip(header, *rows, strict=True), 1):
            for row, value in enumerate(values, 1):
                cell = sheet.cell(row, column)
                if isinstance(value, str):
                    cell.value = ILLEGAL_CHARACTERS_RE.sub("\ufffd", value)
                    cell.data_type = "s"
                else:
                    cell.value = value
            heading = sheet.cell(1, column)
            heading.font = Font(bold=True)
            widest = max(len(str(value)) for value in values)
            sheet.column_dimensions[heading.column_letter].width = min(widest, _WIDEST_COLUMN) + 2
        sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()
