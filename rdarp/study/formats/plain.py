"""CSV, with every column and four decimals, and Markdown."""

import csv
import io
import re
from typing import Any

from tabulate import tabulate

from rdarp.study.formats.shown import shown
from rdarp.study.tables.table import Table


def as_csv(table: Table) -> str:
    def plain(value: Any) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        return f"{round(value, 4) + 0:.4f}".rstrip("0").rstrip(".")

    keys = [column.key for column in sorted(table.columns, key=lambda column: column.last_in_csv)]
    text = io.StringIO()
    rows = ([plain(row.get(key)) for key in keys] for row in (*table.rows, *table.summary))
    csv.writer(text, lineterminator="\n").writerows([keys, *rows])
    return text.getvalue()


def as_markdown(table: Table) -> str:
    parts = [table.overview, table] if table.overview else [table]
    return "\n".join(map(_markdown_part, parts))


def _markdown_part(table: Table) -> str:
    def escape(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|$&~#])", r"\\\1", text)

    title, columns, rows, summary, notes = shown(table)
    grid = tabulate(
        [map(escape, row) for row in (*rows, *summary)],
        [escape(f"{column.group}: {column.label}".removeprefix(": ")) for column in columns],
        tablefmt="pipe",
        colalign=["left" if column.digits is None else "right" for column in columns]
        if rows
        else (),
        disable_numparse=True,
    )
    return f"# {escape(title)}\n\n{grid}\n\n" + "".join(f"- {escape(note)}\n" for note in notes)
