"""The two ends of each front: the paper's Pareto and time-window tables."""

from rdarp.model.result import Front
from rdarp.study.names import NEARBY_COST, USUAL_WIDTH, at_width, front_path
from rdarp.study.tables.history import History
from rdarp.study.tables.table import (
    MEASURE_NOTES,
    MEASURE_SYMBOLS,
    TIME_NOTE,
    Column,
    Row,
    Spec,
    Table,
    load_front,
    percent_change,
    reading_notes,
    time_cells,
    time_columns,
)

ENDS = ("cheapest", "safest")


def fronts_table(spec: Spec) -> Table:
    measure = spec["measure"]
    past = History(spec, measure)
    rows = []
    for name in spec["instances"]:
        driven = past.cells(name)
        for width in spec.get("widths", [USUAL_WIDTH]):
            instance = at_width(name, width)
            front = load_front(spec, front_path(instance, measure))
            rows.append({"instance": instance, "width": width, **driven, **_front_cells(front)})
    symbol = MEASURE_SYMBOLS[measure]
    columns = [
        Column("instance", "Instance", digits=None),
        *[Column("width", "Window", digits=0)] * ("widths" in spec),
        Column("front_status"),
        Column("front_points", "Points", digits=0, status="front_status"),
        *past.columns(),
    ]
    for end, group in zip(ENDS, ("Cheapest", f"Least {measure}"), strict=True):
        columns += [
            Column(f"{end}_status"),
            Column(f"{end}_cost", "Cost", group, status=f"{end}_status"),
            Column(f"{end}_max_{measure}", symbol, group),
        ]
    columns += [
        Column("trade_cost_percent", "Cost up", "End to end (%)"),
        Column("trade_measure_percent", f"{symbol} down", "End to end (%)"),
        *time_columns("front", "Seconds"),
        Column("cheapest_least_nearby", last_in_csv=True),
    ]
    notes = [*reading_notes(spec), MEASURE_NOTES[measure], TIME_NOTE, *past.notes]
    return Table(spec["title"], columns, rows, [], notes)


def _front_cells(front: Front) -> Row:
    cells: Row = {"front_status": front.status, "front_points": len(front.points)}
    cells |= time_cells("front", front.seconds)
    if not front.points:
        return cells | {f"{end}_status": front.status for end in ENDS}
    first, last = front.points[0], front.points[-1]
    measure = f"max_{front.measure}"
    for end, point in zip(ENDS, (first, last), strict=True):
        cells |= {f"{end}_cost": point.cost, f"{end}_{measure}": getattr(point, measure)}
    if front.complete:
        budget = (first.cost or 0.0) + NEARBY_COST
        nearby = [point for point in front.points if (point.cost or 0.0) <= budget]
        cells["cheapest_least_nearby"] = getattr(nearby[-1], measure)
    rise = percent_change(getattr(first, measure), getattr(last, measure))
    return cells | {
        "cheapest_status": first.status,
        # The last point of an unfinished front may be optimal for its cap, yet not be the end.
        "safest_status": front.status,
        "trade_cost_percent": percent_change(first.cost, last.cost),
        "trade_measure_percent": None if rise is None else -rise,
    }
