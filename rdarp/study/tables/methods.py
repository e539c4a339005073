"""The paper's own algorithm on each cell, beside the published figures and the study's method."""

from rdarp.model.result import Result
from rdarp.study.names import MASKED, paper_path, run_path
from rdarp.study.published import Reference
from rdarp.study.tables.comparison import plan_seconds
from rdarp.study.tables.table import Column, Row, Spec, Table, load_result, reading_notes
from rdarp.study.verdicts import Plan

_EFFORT = {"nodes": "Nodes", "columns": "Columns", "cuts": "Cuts"}


def methods_table(spec: Spec) -> Table:
    rows: dict[tuple[str, str], Row] = {}
    limits, methods = set(), set()
    for table in spec["tables"]:
        reference = Reference(table)
        for name in table["instances"]:
            solved, published = name + MASKED * table.get("masked", False), reference.row(name)
            for setting in table["settings"]:
                by_paper = load_result(spec, paper_path(solved, setting))
                by_default = load_result(spec, run_path(solved, setting))
                limits.add(by_paper.options.get("time_limit") or 0)
                methods.add(by_default.options.get("method", ""))
                row = {
                    "instance": name,
                    "setting": setting,
                    "published_status": published.get(f"{setting}_status"),
                    "published_cost": published.get(f"{setting}_cost"),
                    "published_seconds": plan_seconds(published, setting),
                }
                row |= _cells("paper", by_paper) | _cells("default", by_default)
                rows.setdefault((solved, setting), row)
    columns = [
        Column("instance", "Instance", digits=None),
        Column("setting", "Cap", digits=None),
        *_columns("published", "Published"),
        *_columns("paper", "Method paper", *_EFFORT),
        *_columns("default", f"Method {', '.join(sorted(methods))}", *_EFFORT),
    ]
    notes = [
        *reading_notes(*spec["tables"]),
        f"The method paper had {max(limits):g} seconds a cell. It is the paper's labeling, "
        "calibration and dominance, compiled, with an exact last pass so that its proofs hold.",
        "Published seconds are master plus pricing, on other hardware; no nodes or columns were "
        "published. A cell that stands in two tables is shown once, as in the first.",
        "Sums are over the cells that all sides proved.",
    ]
    return Table(spec["title"], columns, list(rows.values()), _summary(list(rows.values())), notes)


def _cells(side: str, result: Result) -> Row:
    cells = {
        "status": result.status,
        "cost": result.cost,
        "nodes": result.statistics.get("nodes", 0),
        "columns": result.statistics.get("columns", 0),
        "cuts": sum((result.statistics.get("cuts") or {}).values()),
        "seconds": result.seconds["total"],
    }
    return {f"{side}_{key}": value for key, value in cells.items()}


def _columns(side: str, group: str, *effort: str) -> list[Column]:
    return [
        Column(f"{side}_status"),
        Column(f"{side}_cost", "Cost", group, status=f"{side}_status"),
        *(Column(f"{side}_{key}", _EFFORT[key], group, 0) for key in effort),
        Column(f"{side}_seconds", "Seconds", group),
    ]


def _summary(rows: list[Row]) -> list[Row]:
    sides = ["paper", "default"] + ["published"] * any(row["published_status"] for row in rows)
    proved = {side: [Plan(row[f"{side}_status"]).proved for row in rows] for side in sides}
    common = [row for row, *flags in zip(rows, *proved.values(), strict=True) if all(flags)]
    keys = [f"{side}_{key}" for side in sides for key in (*_EFFORT, "seconds")]
    return [
        {"instance": "Proved", "setting": f"of {len(rows)}"}
        | {f"{side}_cost": str(sum(flags)) for side, flags in proved.items()},
        {"instance": "Sum", "setting": f"of {len(common)}"}
        | {key: sum(row.get(key) or 0 for row in common) for key in keys},
    ]
