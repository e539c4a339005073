"""Writes a table as CSV, Markdown, LaTeX and HTML. Text stays text in each."""

import html
import re
from pathlib import Path
from typing import Any

import pandas as pd

from rdarp.io.atomic import write_text
from rdarp.study.tables.table import INFEASIBLE, MARK_NOTES, NO_PLAN, UNPROVED, Column, Row, Table

_LATEX = {
    **{special: f"\\{special}" for special in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "H̄": r"$\overline{H}$",
    "D̄": r"$\overline{D}$",
    "≤": r"$\le$",
    "×": r"$\times$",
    UNPROVED: r"$^\dagger$",
    INFEASIBLE: r"$\emptyset$",
    NO_PLAN: "--",
}
_LATEX_SPECIAL = re.compile("|".join(map(re.escape, _LATEX)))
_MOST_ROWS_ON_A_PAGE = 45
_STYLE = """
body { font: 14px system-ui, sans-serif; margin: 1.5em; color: #111; background: white; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2em 0.55em; text-align: right; white-space: nowrap; }
thead { position: sticky; top: 0; background: white; box-shadow: 0 1px #111; }
thead tr:first-child th[colspan] { text-align: center; border-bottom: 1px solid #999; }
tbody tr:nth-child(even) { background: #f3f3f3; }
p { max-width: 60em; margin: 0.5em 0; }
"""


def write_table(table: Table, stem: Path) -> None:
    writers = {"csv": as_csv, "md": as_markdown, "tex": as_latex, "html": as_html}
    for ending, write in writers.items():
        write_text(f"{stem}.{ending}", write(table))


def as_csv(table: Table) -> str:
    def plain(value: Any) -> str:
        if isinstance(value, str):
            return value
        return "" if pd.isna(value) else f"{round(value, 4) + 0:.4f}".rstrip("0").rstrip(".")

    return str(table.frame().map(plain).to_csv(index=False, lineterminator="\n"))


def as_markdown(table: Table) -> str:
    def escape(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|$&~#])", r"\\\1", text)

    columns, cells = _shown(table)
    grid = cells.map(escape).to_markdown(
        index=False,
        headers=[
            escape(f"{column.group}: {column.label}".removeprefix(": ")) for column in columns
        ],
        colalign=["left" if column.digits is None else "right" for column in columns],
        disable_numparse=True,
    )
    notes = "".join(f"- {escape(note)}\n" for note in _notes(table, cells))
    return f"# {escape(_title(table))}\n\n{grid}\n\n{notes}"


def as_latex(table: Table) -> str:
    def escape(text: str) -> str:
        return _LATEX_SPECIAL.sub(lambda found: _LATEX[found[0]], text)

    columns, cells = _shown(table)
    notes = escape(" ".join(_notes(table, cells)))
    long = len(cells) > _MOST_ROWS_ON_A_PAGE
    styler = cells.style.hide(axis="index").format(escape).format_index(escape, axis="columns")
    grid = styler.to_latex(
        column_format="".join("l" if column.digits is None else "r" for column in columns),
        hrules=True,
        multicol_align="c",
        environment="longtable" if long else None,
        caption=escape(_title(table)) if long else None,
    )
    needs = "% Needs the packages booktabs, graphicx and longtable.\n"
    if long:
        return f"{needs}{{\\tiny\\setlength{{\\tabcolsep}}{{2pt}}\n{grid}{notes}\\par}}\n"
    if table.summary:
        lines = grid.splitlines(keepends=True)
        lines.insert(lines.index("\\bottomrule\n") - len(table.summary), "\\midrule\n")
        grid = "".join(lines)
    fitting = r"\ifdim\width>\linewidth\linewidth\else\width\fi"
    return (
        f"{needs}\\begin{{table}}\n\\caption{{{escape(_title(table))}}}\n"
        f"\\resizebox{{{fitting}}}{{!}}{{%\n{grid}}}\n\n"
        f"{{\\footnotesize {notes}\\par}}\n\\end{{table}}\n"
    )


def as_html(table: Table) -> str:
    columns, cells = _shown(table)
    title = html.escape(_title(table))
    style = _STYLE
    for at, column in enumerate(columns):
        its_cells = f"td:nth-child({at + 1}), thead tr:last-child th:nth-child({at + 1})"
        if column.digits is None:
            style += f"{its_cells} {{ text-align: left; }}\n"
        if at and column.group != columns[at - 1].group:
            style += f"{its_cells} {{ border-left: 1px solid #bbb; }}\n"
    notes = "".join(f"<p>{html.escape(note)}</p>\n" for note in _notes(table, cells))
    return (
        f'<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{title}</title>\n'
        f"<style>{style}</style>\n<h2>{title}</h2>\n{notes}"
        f"{cells.to_html(index=False, border=0)}\n</html>\n"
    )


def _title(table: Table) -> str:
    return " ".join(table.title.split())


def _shown(table: Table) -> tuple[list[Column], pd.DataFrame]:
    columns = [column for column in table.columns if column.label]
    cells = [[_cell(row, column, NO_PLAN) for column in columns] for row in table.rows]
    cells += [[_cell(row, column, "") for column in columns] for row in table.summary]
    header: Any = [column.label for column in columns]
    if any(column.group for column in columns):
        header = pd.MultiIndex.from_tuples((column.group, column.label) for column in columns)
    return columns, pd.DataFrame(cells, columns=header, dtype=object)


def _cell(row: Row, column: Column, blank: str) -> str:
    value, status = row.get(column.key), row.get(column.status)
    if value is None:
        return INFEASIBLE if status == "infeasible" else blank
    if isinstance(value, str):
        return value
    digits = column.digits or 0
    return f"{round(value, digits) + 0:.{digits}f}" + UNPROVED * (status == "feasible")


def _notes(table: Table, cells: pd.DataFrame) -> list[str]:
    used = "".join(cells.to_numpy().flat)
    marks = [f"{mark}: {meaning}" for mark, meaning in MARK_NOTES.items() if mark in used]
    return [" ".join(note.split()) for note in (*table.notes, *marks)]
