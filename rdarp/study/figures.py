"""The study's figures, each drawn from the runs or tables that its spec names."""

import math
from collections.abc import Callable
from typing import Any, cast

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rdarp.plotting import style
from rdarp.plotting.answer import plot_answer
from rdarp.plotting.front import plot_front
from rdarp.plotting.price import Price, plot_prices
from rdarp.plotting.times import Timing, plot_times
from rdarp.study import names
from rdarp.study.tables.history import PUBLISHED, RECONSTRUCTED, History
from rdarp.study.tables.table import Row, Spec, load_front, load_result, percent_change, read_rows
from rdarp.study.verdicts import Plan

_HISTORY_LOOKS: dict[str, tuple[str, dict[str, Any]]] = {
    PUBLISHED: ("historical, published", {"marker": "*", "markersize": 13}),
    RECONSTRUCTED: ("historical, reconstructed", {"marker": "X", "markersize": 9}),
}


def fronts_figure(spec: Spec) -> Figure:
    """One panel for all instances; or, with several widths, a panel for each instance."""
    instances, measure = spec["instances"], spec["measure"]
    past = History(spec, measure)
    if "widths" not in spec:
        ax = style.new_axes(height=4.9)
        for index, name in enumerate(instances):
            front = load_front(spec, names.front_path(name, measure))
            plot_front(front, ax, label=name, look=style.series(index))
            _plot_history(ax, past, name, measure, style.series(index)["color"])
        for prefix in past.groups:
            label, look = _HISTORY_LOOKS[prefix]
            ax.plot([], [], color=style.GREY, linestyle="", label=label, **look)
        style.legend(ax, loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2, frameon=False)
        return _titled(ax, spec)
    columns = min(2, len(instances))
    rows = math.ceil(len(instances) / columns)
    figure = Figure(figsize=(1.6 + 3.8 * columns, 0.5 + 3.7 * rows), layout="constrained")
    for panel, name in enumerate(instances, 1):
        ax = figure.add_subplot(rows, columns, panel)
        for index, width in enumerate(spec["widths"]):
            front = load_front(spec, names.front_path(names.at_width(name, width), measure))
            plot_front(front, ax, label=f"{width}-minute windows", look=style.series(index))
        _plot_history(ax, past, name, measure, style.GREY)
        ax.set_title(name, fontsize=10, **style.LITERAL)
        style.legend(ax)
    return _titled(ax, spec)


def plan_figure(spec: Spec) -> Figure:
    result = load_result(spec, names.run_path(spec["instance"], spec["setting"]))
    return plot_answer(result, spec["title"])


def price_figure(spec: Spec) -> Figure:
    (table,) = spec["tables"]
    rows = read_rows(spec, table["name"])[: len(table["instances"])]
    prices = {
        names.Setting.named(setting).label: [_price(row, setting) for row in rows]
        for setting in table["settings"]
        if setting != "darp"
    }
    return _titled(plot_prices(table["instances"], prices), spec)


def times_figure(spec: Spec) -> Figure:
    groups: dict[str, list[Timing]] = {name: [] for name in spec["tables"]}
    for row in read_rows(spec, "comparison"):
        theirs, ours = Plan(row["published_status"]), Plan(row["our_status"])
        timed_out = None if theirs.proved else spec["reference"].get("time_limit")
        seconds = row.get("published_seconds", timed_out)
        if row["table"] in groups and seconds is not None and "our_seconds" in row:
            timing = Timing(seconds, row["our_seconds"], theirs.proved and ours.proved)
            groups[row["table"]].append(timing)
    return _titled(plot_times(groups, spec["reference"]["name"]), spec)


FIGURES: dict[str, Callable[[Spec], Figure]] = {
    "fronts": fronts_figure,
    "plan": plan_figure,
    "price": price_figure,
    "times": times_figure,
}


def _plot_history(ax: Axes, past: History, instance: str, measure: str, colour: str) -> None:
    cells = past.cells(instance)
    for prefix in past.groups:
        point = cells.get(f"{prefix}_cost"), cells.get(f"{prefix}_max_{measure}")
        if point[0] is not None and point[1] is not None:
            ax.plot(point[0], point[1], color=colour, linestyle="", **_HISTORY_LOOKS[prefix][1])
            shift = (0, -15 if prefix == PUBLISHED else 8)
            look: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "size": 7.5}
            ax.annotate(instance, (point[0], point[1]), shift, **look, **style.LITERAL)
            ax.margins(0.08)


def _price(row: Row, setting: str) -> Price:
    statuses = row["darp_status"], row[f"{setting}_status"]
    if (
        row.get("darp_unserved", 0) != row.get(f"{setting}_unserved", 0)
        and f"{setting}_cost" in row
    ):
        return Price(math.nan, False, "serves fewer")
    percent = percent_change(row.get("darp_cost"), row.get(f"{setting}_cost"))
    if percent is None:
        return Price(math.nan, False, "infeasible" if "infeasible" in statuses else "no plan found")
    return Price(percent, statuses == ("optimal", "optimal"))


def _titled(ax: Axes, spec: Spec) -> Figure:
    figure = cast(Figure, ax.figure)
    figure.suptitle(spec["title"], fontsize=11, **style.LITERAL)
    return figure
