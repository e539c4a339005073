"""Our seconds against the published ones."""

from matplotlib.figure import Figure

from rdarp.plotting.times import Timing, plot_times
from rdarp.study.figures.finish import titled
from rdarp.study.tables.comparison import plan_rows
from rdarp.study.tables.table import Spec
from rdarp.study.verdicts import Plan


def times_figure(spec: Spec) -> Figure:
    groups: dict[str, list[Timing]] = {table["name"]: [] for table in spec["tables"]}
    for row in plan_rows(spec):
        theirs, ours = Plan(row["published_status"]), Plan(row["our_status"])
        seconds = row["published_seconds"]
        if seconds is None and not theirs.proved:
            seconds = spec["reference"].get("time_limit")
        if seconds is not None and row["our_seconds"] is not None:
            timing = Timing(seconds, row["our_seconds"], theirs.proved and ours.proved)
            groups[row["table"]].append(timing)
    return titled(plot_times(groups, spec["reference"]["name"]), spec)
