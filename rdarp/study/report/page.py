"""The report: as one HTML file that needs neither a network nor scripts, and as Markdown."""

import base64
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from rdarp.study.data import Data
from rdarp.study.formats.plain import escape, markdown_grid
from rdarp.study.formats.web_page import as_html, template
from rdarp.study.product import Product
from rdarp.study.report import sections
from rdarp.study.report.sections import Section
from rdarp.study.tables.claims import Claims
from rdarp.study.tables.comparison import Comparison
from rdarp.study.tables.heuristic import Heuristic
from rdarp.study.tables.jobs import Jobs
from rdarp.study.tables.kind import TableKind
from rdarp.study.tables.month import Month
from rdarp.study.tables.policies import Policies
from rdarp.study.tables.published_set import PublishedSet
from rdarp.study.tables.rest import Rest
from rdarp.study.tables.table import Table


class Listed(BaseModel):
    name: str
    title: str
    caption: str
    reproduces: str


class Report(Product):
    caption = "The findings, and every table and figure."

    tables: list[Listed]
    figures: list[Listed]
    on_request: dict[str, str]

    def tables_named(self) -> list[TableKind]:
        shown = {table.name for table in self.tables}
        named = (self.study.table(name) for name in self.study.config["tables"] if name in shown)
        told = Claims | Comparison | Rest | Month | Policies | Heuristic | PublishedSet | Jobs
        return [table for table in named if isinstance(table, told)]

    def files(self) -> list[str]:
        tables = [f"{self.study.results}/tables/{table.name}.html" for table in self.tables]
        return tables + [f"{self.study.pictures}/{figure.name}.png" for figure in self.figures]

    def pages(self, data: Data) -> dict[str, str]:
        """The content of each file, by its ending."""
        files = list(map(Path, self.files()))
        pages = [
            _parts(file.read_text(encoding="utf-8")) for file in files if file.suffix != ".png"
        ]
        pictures = [base64.b64encode(file.read_bytes()).decode() for file in files[len(pages) :]]
        common = {"report": self, "config": self.study.config, "sections": self._sections(data)}
        html = template(Path(__file__).with_suffix(".html")).render(
            **common, pages=pages, pictures=pictures, grid=_html_grid
        )
        markdown = template(Path(__file__).with_suffix(".md")).render(
            **common, grid=markdown_grid, escape=escape
        )
        return {"html": html, "md": re.sub(r"\n{3,}", "\n\n", markdown) + "\n"}

    def _sections(self, data: Data) -> list[Section]:
        found: list[Section] = []
        named: dict[type, Any] = {type(table): table for table in self.tables_named()}
        if Claims in named:
            found.append(sections.claims_section(named[Claims], data))
        if Comparison in named:
            found += sections.comparison_sections(named[Comparison], named[Rest], data)
        for table in self.tables_named():
            if isinstance(table, Month):
                found.append(sections.month_section(table, data))
            elif isinstance(table, Policies):
                found.append(sections.policies_section(table, data))
            elif isinstance(table, Heuristic):
                in_sum = replace(table.in_sum(data), title="")
                found.append(Section(table.title, [in_sum], [table.name]))
        if sets := [table for table in self.tables_named() if isinstance(table, PublishedSet)]:
            found.append(sections.sets_section(sets, data))
        return [*found, sections.runs_section(data)]


def _parts(page: str) -> dict[str, str]:
    """The style and the content of a table's own page."""
    return dict(re.findall(r"^<(style|main)>$(.*?)^</\1>$", page, re.MULTILINE | re.DOTALL))


def _html_grid(table: Table) -> str:
    return _parts(as_html(table))["main"]
