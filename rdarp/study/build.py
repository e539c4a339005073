"""`python -m rdarp.study.build table|figure SPEC FILE`: writes FILE, in all its formats."""

import json
import sys
from pathlib import Path

from rdarp.io.atomic import write_bytes
from rdarp.model.errors import InputError
from rdarp.study.tables import comparison
from rdarp.study.tables.caps import caps_table
from rdarp.study.tables.cuts import cuts_table
from rdarp.study.tables.formats import write_table
from rdarp.study.tables.fronts import fronts_table
from rdarp.study.tables.jobs import jobs_table
from rdarp.study.tables.table import Spec

TABLES = {
    "caps": caps_table,
    "fronts": fronts_table,
    "cuts": cuts_table,
    "jobs": jobs_table,
    "verdicts": comparison.verdicts_table,
    "comparison": comparison.comparison_table,
    "comparison-rest": comparison.rest_table,
}


def build_table(spec: Spec, stem: Path) -> None:
    table = TABLES[spec["kind"]](spec)
    if spec["notice"]:
        table.notes.insert(0, spec["notice"])
    write_table(table, stem)


def build_figure(spec: Spec, stem: Path) -> None:
    from rdarp.plotting.style import GREY, LITERAL, render
    from rdarp.study.figures import FIGURES

    figure = FIGURES[spec["kind"]](spec)
    if spec["notice"]:
        figure.supxlabel(spec["notice"], fontsize=7.5, color=GREY, **LITERAL)
    for kind in ("png", "pdf"):
        write_bytes(f"{stem}.{kind}", render(figure, kind))


def main(product: str, spec: str, first_output: str) -> int:
    build = {"table": build_table, "figure": build_figure}[product]
    try:
        build(json.loads(spec), Path(first_output).with_suffix(""))
    except InputError as error:
        print(f"rdarp: error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
