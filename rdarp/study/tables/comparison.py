"""Our tables against the published ones: every plan, every other cell, and the counts."""

from collections import Counter
from collections.abc import Iterator

from rdarp.study import verdicts
from rdarp.study.names import shown_measure
from rdarp.study.published import Cells, Reference
from rdarp.study.tables import history
from rdarp.study.tables.fronts import ENDS
from rdarp.study.tables.table import Column, Row, Spec, Table, read_rows
from rdarp.study.verdicts import Plan

_SIDES = {"published": "Published", "our": "Ours"}
_NAMES = [Column("table", "Table", digits=None), Column("instance", "Instance", digits=None)]
_VERDICT = Column("verdict", "Verdict", digits=None)
_PHASES = ("master_seconds", "pricing_seconds")
_SAME = f"Numbers within {verdicts.TOLERANCE} count as the same."


def comparison_table(spec: Spec) -> Table:
    columns = [*_NAMES, Column("plan", "Plan", digits=None)]
    columns += [Column(f"{side}_status") for side in _SIDES]
    for quantity, group in (("cost", "Cost"), ("measure", "H̄ or D̄"), ("seconds", "Seconds")):
        for side, label in _SIDES.items():
            status = f"{side}_status" if quantity == "cost" else ""
            columns.append(Column(f"{side}_{quantity}", label, group, status=status))
        columns.append(Column(f"{quantity}_difference", "Diff." * (quantity != "seconds"), group))
    columns += [Column(f"{side}_{phase}") for phase in _PHASES for side in _SIDES]
    notes = [
        f"Diff. is ours less the published. {_SAME}",
        "H̄ or D̄: the largest exposure or detour rate, whichever that table shows.",
        "The cheapest and the safest plan are the two ends of a front.",
        "Published seconds are master plus pricing, on other hardware.",
    ]
    return Table(spec["title"], [*columns, _VERDICT], list(_plan_rows(spec)), [], notes)


def rest_table(spec: Spec) -> Table:
    columns = [
        *_NAMES,
        Column("column", "Column", digits=None),
        Column("published", "Published"),
        Column("ours", "Ours"),
        Column("difference", "Diff."),
        _VERDICT,
    ]
    notes = [
        f"Every published cell that is not a plan's. {_SAME}",
        "Historical cells are set against our reconstruction. Published seconds are from other "
        "hardware.",
    ]
    return Table(spec["title"], columns, list(_other_rows(spec)), [], notes)


def verdicts_table(spec: Spec) -> Table:
    counts: dict[str, Counter[str]] = {}
    for row in _plan_rows(spec):
        counted = counts.setdefault(row["table"], Counter())
        counted.update(["plans", row["verdict"]])
        for side in _SIDES:
            counted[f"{side}_proofs"] += Plan(row[f"{side}_status"]).proved
    columns = [
        _NAMES[0],
        Column("plans", "Plans", digits=0),
        Column("published_proofs", "Proved there", digits=0),
        Column("our_proofs", "Proved here", digits=0),
        *(Column(verdict, verdict.capitalize(), digits=0) for verdict in verdicts.PLAN_VERDICTS),
    ]
    rows = [
        {**{column.key: counted[column.key] for column in columns}, "table": name}
        for name, counted in counts.items()
    ]
    return Table(spec["title"], columns, rows, [], [_SAME])


def _paired_rows(spec: Spec) -> Iterator[tuple[Spec, Cells, Row]]:
    for table in spec["tables"]:
        reference = Reference(table)
        for ours in read_rows(spec, table["name"]):
            yield table, reference.row(ours["instance"]), ours


def _plans(table: Spec, published: Cells) -> list[str]:
    plans = table.get("settings", ENDS)
    return [plan for plan in plans if f"{plan}_status" in published]


def _plan_rows(spec: Spec) -> Iterator[Row]:
    for table, published, ours in _paired_rows(spec):
        for plan in _plans(table, published):
            measure = table.get("measure") or shown_measure(table["settings"], plan)
            row: Row = {"table": table["name"], "instance": ours["instance"], "plan": plan}
            answers = []
            for side, cells in zip(_SIDES, (published, ours), strict=True):
                keys = (f"{plan}_status", f"{plan}_cost", f"{plan}_max_{measure}")
                answers.append(Plan(cells[keys[0]], cells.get(keys[1]), cells.get(keys[2])))
                row |= {f"{side}_{key}": value for key, value in answers[-1]._asdict().items()}
                phases = {f"{side}_{phase}": cells.get(f"{plan}_{phase}") for phase in _PHASES}
                known = [seconds for seconds in phases.values() if seconds is not None]
                row |= phases
                row[f"{side}_seconds"] = cells.get(f"{plan}_seconds", sum(known) if known else None)
            for quantity in ("cost", "measure", "seconds"):
                difference = _difference(row[f"published_{quantity}"], row[f"our_{quantity}"])
                row[f"{quantity}_difference"] = difference
            judge = verdicts.judge_safest if plan == "safest" else verdicts.judge_plan
            yield row | {"verdict": judge(*answers)}


def _other_rows(spec: Spec) -> Iterator[Row]:
    for table, published, ours in _paired_rows(spec):
        of_plans = tuple(f"{plan}_" for plan in _plans(table, published))
        for column, theirs in published.items():
            if column.startswith(of_plans) or column.endswith("_status"):
                continue
            value = ours.get(column.replace(history.PUBLISHED, history.RECONSTRUCTED))
            yield {
                "table": table["name"],
                "instance": ours["instance"],
                "column": column,
                "published": theirs,
                "ours": value,
                "difference": _difference(theirs, value),
                "verdict": verdicts.judge_number(theirs, value),
            }


def _difference(published: object, ours: object) -> float | None:
    return ours - published if isinstance(published, float) and isinstance(ours, float) else None
