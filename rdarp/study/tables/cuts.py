"""What each family of cuts does to the root bound."""

import math

from rdarp.model.choices import CUT_FAMILIES
from rdarp.study.names import CUT_CHOICES, root_path, run_path
from rdarp.study.published import NO_GAP
from rdarp.study.tables.table import Column, Row, Spec, Table, load_result

_LABELS = dict(zip(CUT_CHOICES, ("None", "IPEC", "2PC", "RC", "All"), strict=True))
_SAME_COST = 1e-4


def cuts_table(spec: Spec) -> Table:
    with_cuts = CUT_CHOICES[1:]
    columns = [
        Column("instance", "Instance", digits=None),
        Column("best_status"),
        Column("best_cost", "Cost", status="best_status"),
        Column("none_bound", "Value", "Root bound, no cuts"),
        Column("none_bound_percent", "% of cost", "Root bound, no cuts"),
        *(Column(f"{cuts}_bound") for cuts in with_cuts),
        *(Column(f"{cuts}_closed_percent", _LABELS[cuts], "Gap closed (%)") for cuts in with_cuts),
        *(Column(f"{cuts}_cuts", _LABELS[cuts], "Cuts added", 0) for cuts in CUT_FAMILIES),
        *(Column(f"{cuts}_seconds", _LABELS[cuts], "Seconds") for cuts in CUT_CHOICES),
    ]
    notes = [
        "IPEC: infeasible-path cuts. 2PC: two-path cuts. RC: rounded capacity cuts.",
        "Each family is run alone, at the root only. The gap lies between the bound without cuts "
        "and the cost of the best plan. Only cuts that were violated are added and counted.",
    ]
    return Table(
        spec["title"], columns, [_row(spec, name) for name in spec["instances"]], [], notes
    )


def _row(spec: Spec, instance: str) -> Row:
    best = load_result(spec, run_path(instance, spec["setting"]))
    row: Row = {"instance": instance, "best_status": best.status, "best_cost": best.cost}
    for cuts in CUT_CHOICES:
        root = load_result(spec, root_path(instance, spec["setting"], cuts))
        # A bound from rounds of cuts that the time limit ended would understate the family.
        finished = root.seconds.get("total", 0.0) < (root.options.get("time_limit") or math.inf)
        row[f"{cuts}_bound"] = root.statistics.get("root_bound") if finished else None
        row[f"{cuts}_cuts"] = sum((root.statistics.get("cuts") or {}).values())
        row[f"{cuts}_seconds"] = root.seconds.get("total")
    plain = row["none_bound"]
    if not best.cost or plain is None:
        return row
    row["none_bound_percent"] = 100 * plain / best.cost
    gap = best.cost - plain
    for cuts in CUT_CHOICES[1:]:
        bound = row[f"{cuts}_bound"]
        if bound is not None:
            closed = NO_GAP if gap <= _SAME_COST else 100 * (bound - plain) / gap
            row[f"{cuts}_closed_percent"] = closed
    return row
