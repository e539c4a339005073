"""Fronts, with the ends that were published and the routes that were driven."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rdarp.plotting import style
from rdarp.plotting.front import plot_front
from rdarp.study import names
from rdarp.study.figures.finish import titled
from rdarp.study.published import Reference
from rdarp.study.tables.fronts import ENDS
from rdarp.study.tables.history import PUBLISHED, RECONSTRUCTED, History
from rdarp.study.tables.table import Spec, load_front

_LAYERS = (style.GREEN, style.PURPLE, style.SKY, style.VERMILION, "black")  # the last lie on top
_MARKS: dict[str, tuple[str, dict[str, Any]]] = {
    "ends": ("published ends", {"marker": "+", "markersize": 13, "markeredgewidth": 1.6}),
    PUBLISHED: ("historical, published", {"marker": "*", "markersize": 13}),
    RECONSTRUCTED: ("historical, reconstructed", {"marker": "X", "markersize": 9}),
}


def fronts_figure(spec: Spec) -> Figure:
    """One panel for all instances; or, with several widths, a panel for each instance."""
    ax = _by_width(spec) if "widths" in spec else _by_instance(spec)
    return titled(ax, spec)


def _by_instance(spec: Spec) -> Axes:
    ax, marked = style.new_axes(height=5.3), set()
    for index, name in enumerate(spec["instances"]):
        look = style.series(index)
        plot_front(
            load_front(spec, names.front_path(name, spec["measure"])), ax, label=name, look=look
        )
        marked |= _mark_ends(ax, spec, name, look["color"])
        marked |= _mark_history(ax, spec, name, look["color"])
    _legend(ax, marked, loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=3, frameon=False)
    return ax


def _by_width(spec: Spec) -> Axes:
    instances, widths = spec["instances"], spec["widths"]
    columns = min(2, len(instances))
    rows = math.ceil(len(instances) / columns)
    figure = Figure(figsize=(1.6 + 3.8 * columns, 0.7 + 3.7 * rows), layout="constrained")
    for panel, name in enumerate(instances, 1):
        ax, marked = figure.add_subplot(rows, columns, panel), set()
        for index, width in enumerate(widths):
            # Fronts often coincide. Each is thinner than those below it, so that all show.
            below = (len(widths) - 1 - index) / max(1, len(widths) - 1)
            look = style.series(index) | {"linestyle": "-", "linewidth": 0.9 + 4.1 * below**1.4}
            look |= {
                "markersize": 3 + 5.5 * below,
                "color": _LAYERS[(index - len(widths)) % len(_LAYERS)],
            }
            solved = names.at_width(name, width)
            front = load_front(spec, names.front_path(solved, spec["measure"]))
            plot_front(front, ax, label=f"{width}-minute windows", look=look)
            marked |= _mark_ends(ax, spec, solved, look["color"])
        marked |= _mark_history(ax, spec, name, style.GREY)
        ax.set_title(name, fontsize=10, **style.LITERAL)
        _legend(ax, marked)
    return ax


def _mark_ends(ax: Axes, spec: Spec, instance: str, colour: str) -> set[str]:
    cells = Reference(spec).row(instance)
    return {"ends" for end in ENDS if _mark(ax, spec, cells, end, "ends", colour)}


def _mark_history(ax: Axes, spec: Spec, instance: str, colour: str) -> set[str]:
    cells, marked = History(spec, spec["measure"]).cells(instance), set()
    for prefix, shift in ((PUBLISHED, -15), (RECONSTRUCTED, 8)):
        if point := _mark(ax, spec, cells, prefix, prefix, colour):
            look: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "size": 7.5}
            ax.annotate(instance, point, (0, shift), **look, **style.LITERAL)
            ax.margins(0.08)
            marked.add(prefix)
    return marked


def _mark(
    ax: Axes, spec: Spec, cells: dict[str, Any], prefix: str, mark: str, colour: str
) -> tuple[float, float] | None:
    cost, measure = cells.get(f"{prefix}_cost"), cells.get(f"{prefix}_max_{spec['measure']}")
    if cost is None or measure is None:
        return None
    ax.plot(cost, measure, color=colour, linestyle="", zorder=3, **_MARKS[mark][1])
    return cost, measure


def _legend(ax: Axes, marked: set[str], **options: Any) -> None:
    for mark, (label, look) in _MARKS.items():
        if mark in marked:
            ax.plot([], [], color=style.GREY, linestyle="", label=label, **look)
    style.legend(ax, **options)
