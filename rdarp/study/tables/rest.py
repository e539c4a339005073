"""The published cells that belong to no single plan against ours, under a summary by column."""

from collections import Counter
from collections.abc import Iterator
from statistics import median

from rdarp.study import verdicts
from rdarp.study.tables import history
from rdarp.study.tables.comparison import (
    NAMES,
    SAME,
    VERDICT,
    difference,
    paired_rows,
    published_plans,
    table_readings,
)
from rdarp.study.tables.table import Column, Row, Spec, Table

_COLUMN = Column("column", "Column", digits=None)
_COUNTED = (verdicts.MATCHES, "ours is lower", "ours is higher")


def rest_table(spec: Spec) -> Table:
    columns = [
        *NAMES,
        _COLUMN,
        Column("published", "Published"),
        Column("ours", "Ours"),
        Column("difference", "Diff."),
        VERDICT,
    ]
    rows = list(_rows(spec))
    return Table(spec["title"], columns, rows, overview=_overview(spec, rows), sections=True)


def _rows(spec: Spec) -> Iterator[Row]:
    for table, published, ours in paired_rows(spec):
        of_plans = tuple(f"{plan}_" for plan in published_plans(table, published))
        for column, theirs in published.items():
            if column.startswith(of_plans) or column.endswith(("_status", "_seconds")):
                continue
            value = ours.get(column.replace(history.PUBLISHED, history.RECONSTRUCTED))
            yield {
                "table": table["name"],
                "instance": ours["instance"],
                "column": column,
                "published": theirs,
                "ours": value,
                "difference": difference(theirs, value),
                "verdict": verdicts.judge_number(theirs, value),
            }


def _overview(spec: Spec, cells: list[Row]) -> Table:
    groups: dict[tuple[str, str], list[Row]] = {}
    for cell in cells:
        column = "rows in %" if cell["instance"].endswith("(%)") else cell["column"]
        groups.setdefault((cell["table"], column), []).append(cell)
    rows = []
    for (table, column), group in groups.items():
        counted = Counter(
            cell["verdict"] if cell["verdict"] in _COUNTED else "other" for cell in group
        )
        differences = [cell["difference"] for cell in group if cell["difference"] is not None]
        row: Row = {verdict: counted[verdict] for verdict in (*_COUNTED, "other")}
        row["median"] = median(differences) if differences else None
        rows.append(row | {"table": table, "column": column, "cells": len(group)})
    columns = [
        NAMES[0],
        _COLUMN,
        *(Column(key, key.capitalize(), digits=0) for key in ("cells", *_COUNTED, "other")),
        Column("median", "Median diff."),
    ]
    notes = [
        *table_readings(spec),
        f"Every published cell that is not a plan's. Diff. is ours less the published. {SAME}",
        "Historical cells are set against our reconstruction. Seconds are left out, as they are "
        "from other hardware. Other: one side has no number.",
    ]
    return Table(f"{spec['title']}, in sum", columns, rows, [], notes)
