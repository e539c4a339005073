"""The report as one HTML file, which needs neither a network nor scripts."""

import base64
import re
from collections import Counter
from pathlib import Path
from typing import Any

from rdarp.study import verdicts
from rdarp.study.formats.web_page import template
from rdarp.study.kinds import FIGURES, TABLES
from rdarp.study.report import findings
from rdarp.study.tables.table import READING_NOTES, Spec, read_rows


def report_page(spec: Spec) -> str:
    tables = [table | _table(spec, table) for table in spec["tables"] if table["shown"]]
    figures = [figure | _figure(spec, figure) for figure in spec["figures"] if figure["shown"]]
    others = [*spec["tables"], *spec["figures"]]
    runs = [row for row in read_rows(spec, "jobs") if row["job"].startswith(("runs/", "fronts/"))]
    return template(Path(__file__).with_suffix(".html")).render(
        spec=spec,
        tables=tables,
        figures=figures,
        on_request={other["name"]: other["title"] for other in others[::-1] if not other["shown"]},
        runs=runs,
        proved=sum(row["status"] in ("optimal", "infeasible") for row in runs),
        **_comparison(spec),
    )


def _table(spec: Spec, table: Spec) -> dict[str, str]:
    page = Path(spec["results"], "tables", f"{table['name']}.html").read_text(encoding="utf-8")
    parts = dict(re.findall(r"^<(style|main)>$(.*?)^</\1>$", page, re.MULTILINE | re.DOTALL))
    return parts | {"caption": TABLES[table["kind"]].caption}


def _figure(spec: Spec, figure: Spec) -> dict[str, str]:
    picture = Path(spec["pictures"], f"{figure['name']}.png").read_bytes()
    return {"png": base64.b64encode(picture).decode(), "caption": FIGURES[figure["kind"]].caption}


def _comparison(spec: Spec) -> dict[str, Any]:
    published = {table["name"]: table["published"] for table in spec["tables"]}
    if "comparison" not in published:
        return {}
    rows = read_rows(spec, "comparison")
    cells = findings.cells_of(rows, published)
    historical: dict[str, str] = {}
    for row in read_rows(spec, "comparison-rest"):
        if row["column"] == "historical_cost" and "-tw" not in row["instance"]:
            historical[row["instance"]] = row["verdict"]
    return {
        "verdicts": verdicts,
        "findings": findings,
        "cells": cells,
        "counts": Counter(cell.verdict for cell in cells),
        "savings": findings.savings(cells),
        "contradictions": findings.contradictions(cells),
        "impossible": [c for c in cells if c.verdict in (verdicts.BELOW, verdicts.MEASURE_BELOW)],
        "historical": Counter(historical.values()),
        "readings": [
            note
            for reading, note in READING_NOTES.items()
            if any(row.get("reading") == reading for row in rows)
        ],
    }
