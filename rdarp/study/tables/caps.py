"""Instances against caps: the form of the paper's three main tables."""

from statistics import fmean

from rdarp.study.names import MASKED, Setting, run_path, shown_measure, tie_path
from rdarp.study.tables import history
from rdarp.study.tables.table import (
    MEASURE_NOTES,
    MEASURE_SYMBOLS,
    TIME_NOTE,
    Column,
    Row,
    Spec,
    Table,
    load_result,
    percent_change,
    reading_notes,
    time_cells,
    time_columns,
)

_BASELINES = {
    history.PUBLISHED: "Hist (%)",
    history.RECONSTRUCTED: "Reconstructed (%)",
    "darp": "DARP (%)",
}
_TIE_NOTE = (
    "Where several plans share the least cost, the least such value is shown; the seconds are "
    "those of finding that cost."
)


def caps_table(spec: Spec) -> Table:
    settings = spec["settings"]
    measure = shown_measure(settings)
    past = history.History(spec, measure)
    rows = [
        {"instance": name, **past.cells(name), **_solved_cells(spec, name)}
        for name in spec["instances"]
    ]
    leaves_out = any(row[f"{setting}_unserved"] for row in rows for setting in settings)
    columns = [Column("instance", "Instance", digits=None), *past.columns()]
    measures = [shown_measure(settings, setting) for setting in settings]
    for setting, shown in zip(settings, measures, strict=True):
        columns += _setting_columns(setting, shown, leaves_out)
    summary = [
        {"instance": label, **mean_changes(rows, baseline, settings)}
        for baseline, label in _BASELINES.items()
        if baseline in past.groups or (baseline in settings and len(settings) > 1)
    ]
    notes = [*reading_notes(spec), *(MEASURE_NOTES[name] for name in dict.fromkeys(measures))]
    notes += [_TIE_NOTE, TIME_NOTE, *past.notes]
    if summary:
        notes.append("Rows in %: the mean change from that baseline, where both have a plan.")
    return Table(spec["title"], columns, rows, summary, notes)


def mean_changes(rows: list[Row], baseline: str, settings: list[str]) -> Row:
    """The paper's summary: the mean over instances of each quantity's change in percent."""
    means = {}
    for setting in settings:
        planned = [row for row in rows if row.get(f"{setting}_cost") is not None]
        planned = [row for row in planned if row.get(f"{baseline}_cost") is not None]
        for quantity in ("_cost", "_max_risk", "_max_detour"):
            changes = [
                percent_change(row.get(baseline + quantity), row.get(setting + quantity))
                for row in planned
            ]
            if known := [change for change in changes if change is not None]:
                means[setting + quantity] = fmean(known)
    return means


def _solved_cells(spec: Spec, instance: str) -> Row:
    cells: Row = {}
    instance += MASKED * spec.get("masked", False)
    for setting in spec["settings"]:
        result = load_result(spec, run_path(instance, setting))
        for quantity in ("status", "cost", "bound"):
            cells[f"{setting}_{quantity}"] = getattr(result, quantity)
        measure = shown_measure(spec["settings"], setting)
        tie = load_result(spec, tie_path(instance, setting, measure))
        cells[f"{setting}_max_{measure}"] = getattr(tie, f"max_{measure}")
        if tie.has_plan:
            proved = "least_measure" in tie.statistics
            cells[f"{setting}_tie_status"] = "optimal" if proved else "feasible"
            cells[f"{setting}_least_nearby"] = tie.statistics.get("least_measure_nearby")
        cells[f"{setting}_unserved"] = len(result.unserved) if result.has_plan else None
        cells |= time_cells(setting, result.seconds)
    return cells


def _setting_columns(setting: str, measure: str, leaves_out: bool) -> list[Column]:
    group, status = Setting.named(setting).label, f"{setting}_status"
    tie_status = f"{setting}_tie_status"
    return [
        Column(status),
        Column(f"{setting}_cost", "Cost", group, status=status),
        Column(f"{setting}_bound"),
        Column(f"{setting}_max_{measure}", MEASURE_SYMBOLS[measure], group, status=tie_status),
        Column(tie_status, last_in_csv=True),
        Column(f"{setting}_least_nearby", last_in_csv=True),
        *[Column(f"{setting}_unserved", "Unserved", group, 0)] * leaves_out,
        *time_columns(setting, group),
    ]
