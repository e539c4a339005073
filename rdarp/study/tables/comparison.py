"""Our plans against the published ones, one by one and in counts."""

from collections import Counter
from collections.abc import Iterator

from rdarp.study import verdicts
from rdarp.study.names import shown_measure
from rdarp.study.published import Cells, Reference
from rdarp.study.tables.fronts import ENDS
from rdarp.study.tables.table import Column, Row, Spec, Table, read_rows, reading_notes, reading_of
from rdarp.study.verdicts import Plan

NAMES = [Column("table", "Table", digits=None), Column("instance", "Instance", digits=None)]
VERDICT = Column("verdict", "Verdict", digits=None)
SAME = f"Numbers within {verdicts.TOLERANCE} count as the same."
_SIDES = {"published": "Published", "our": "Ours"}
_PHASES = ("master_seconds", "pricing_seconds")
_TIES = (
    "Another tie: the published measure is not ours, but some plan of the printed cost has one as "
    "low or lower. Measure below our proven least: no plan of that cost has."
)


def comparison_table(spec: Spec) -> Table:
    columns = [*NAMES, Column("plan", "Plan", digits=None)]
    columns += [Column(f"{side}_status") for side in _SIDES]
    for quantity, group in (("cost", "Cost"), ("measure", "H̄ or D̄"), ("seconds", "Seconds")):
        for side, label in _SIDES.items():
            status = f"{side}_status" if quantity == "cost" else ""
            columns.append(Column(f"{side}_{quantity}", label, group, status=status))
        columns.append(Column(f"{quantity}_difference", "Diff." * (quantity != "seconds"), group))
    columns += [Column(f"{side}_{phase}") for phase in _PHASES for side in _SIDES]
    columns += [VERDICT, Column("reading"), Column("our_least_nearby")]
    notes = [
        *table_readings(spec),
        f"Diff. is ours less the published. {SAME}",
        "H̄ or D̄: the largest exposure or detour rate, whichever that table shows. Ours is the "
        "least among the cheapest plans.",
        _TIES,
        "The cheapest and the safest plan are the two ends of a front.",
        "Published seconds are master plus pricing, on other hardware.",
    ]
    return Table(spec["title"], columns, list(plan_rows(spec)), [], notes, sections=True)


def verdicts_table(spec: Spec) -> Table:
    counts: dict[str, Counter[str]] = {}
    for row in plan_rows(spec):
        counted = counts.setdefault(row["table"], Counter())
        counted.update(["plans", row["verdict"]])
        for side in _SIDES:
            counted[f"{side}_proofs"] += Plan(row[f"{side}_status"]).proved
    columns = [
        NAMES[0],
        Column("plans", "Plans", digits=0),
        Column("published_proofs", "Proved there", digits=0),
        Column("our_proofs", "Proved here", digits=0),
        *(Column(verdict, verdict.capitalize(), digits=0) for verdict in verdicts.PLAN_VERDICTS),
    ]
    rows = [
        {**{column.key: counted[column.key] for column in columns}, "table": name}
        for name, counted in counts.items()
    ]
    return Table(spec["title"], columns, rows, [], [*table_readings(spec), SAME, _TIES])


def table_readings(spec: Spec) -> list[str]:
    """What each reading is, and which of the tables take it."""
    by_note: dict[str, list[str]] = {}
    for table in spec["tables"]:
        for note in reading_notes(table):
            by_note.setdefault(note, []).append(table["name"])
    return [note.replace(":", f" ({', '.join(names)}):", 1) for note, names in by_note.items()]


def paired_rows(spec: Spec) -> Iterator[tuple[Spec, Cells, Row]]:
    """Each row of each table, with that table's spec and the published row."""
    for table in spec["tables"]:
        reference = Reference(table)
        for ours in read_rows(spec, table["name"]):
            yield table, reference.row(ours["instance"]), ours


def published_plans(table: Spec, published: Cells) -> list[str]:
    plans = table.get("settings", ENDS)
    return [plan for plan in plans if f"{plan}_status" in published]


def plan_seconds(cells: Cells, plan: str) -> float | None:
    """The paper gives no total, only the seconds in the master problem and in pricing."""
    known = [cells[f"{plan}_{phase}"] for phase in _PHASES if f"{plan}_{phase}" in cells]
    seconds: float | None = cells.get(f"{plan}_seconds", sum(known) if known else None)
    return seconds


def plan_rows(spec: Spec) -> Iterator[Row]:
    for table, published, ours in paired_rows(spec):
        for plan in published_plans(table, published):
            measure = table.get("measure") or shown_measure(table["settings"], plan)
            row: Row = {"table": table["name"], "instance": ours["instance"], "plan": plan}
            answers = []
            for side, cells in zip(_SIDES, (published, ours), strict=True):
                keys = ("cost", f"max_{measure}", "least_nearby")
                numbers = (cells.get(f"{plan}_{key}") for key in keys)
                answers.append(Plan(cells[f"{plan}_status"], *numbers))
                row |= {f"{side}_{key}": value for key, value in answers[-1]._asdict().items()}
                row |= {f"{side}_{phase}": cells.get(f"{plan}_{phase}") for phase in _PHASES}
                row[f"{side}_seconds"] = plan_seconds(cells, plan)
            for quantity in ("cost", "measure", "seconds"):
                pair = row[f"published_{quantity}"], row[f"our_{quantity}"]
                row[f"{quantity}_difference"] = difference(*pair)
            judge = verdicts.judge_safest if plan == "safest" else verdicts.judge_plan
            yield row | {"verdict": judge(*answers), "reading": reading_of(table)}


def difference(published: object, ours: object) -> float | None:
    return ours - published if isinstance(published, float) and isinstance(ours, float) else None
