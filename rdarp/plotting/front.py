"""Fronts of cost against exposure or detour."""

from typing import Any

from matplotlib.axes import Axes

from rdarp.model.result import Front
from rdarp.plotting.style import COST_LABEL, MEASURE_LABELS, new_axes, series, tidy


def plot_front(
    front: Front, ax: Axes | None = None, *, label: str | None = None, look: Any = None
) -> Axes:
    """Draw a staircase: at each cost, the least measure that it buys. Unproved points are open."""
    ax = ax or new_axes()
    look = look or series(0)
    costs = [point.cost for point in front.points]
    measures = [getattr(point, f"max_{front.measure}") for point in front.points]
    if label and not front.complete:
        label += " (incomplete)"
    line: dict[str, Any] = {"markersize": 4.5, "linewidth": 1.1, **look}
    ax.plot(costs, measures, drawstyle="steps-post", label=label, **line)  # type: ignore[arg-type]
    for point, measure in zip(front.points, measures, strict=True):
        if point.status != "optimal":
            ax.plot([point.cost or 0.0], [measure], markerfacecolor="white", **line)
    ax.set(xlabel=COST_LABEL, ylabel=MEASURE_LABELS[front.measure])
    tidy(ax)
    return ax
