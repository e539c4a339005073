"""Writes a table as CSV, Markdown, LaTeX and HTML. Text stays text in each."""

from pathlib import Path

from rdarp.io.atomic import write_text
from rdarp.study.formats.latex import as_latex
from rdarp.study.formats.plain import as_csv, as_markdown
from rdarp.study.formats.web_page import as_html
from rdarp.study.tables.table import Table


def write_table(table: Table, stem: Path) -> None:
    writers = {"csv": as_csv, "md": as_markdown, "tex": as_latex, "html": as_html}
    for ending, write in writers.items():
        write_text(f"{stem}.{ending}", write(table))
