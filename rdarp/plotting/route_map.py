"""Routes on the map, a tile for each vehicle, since overlaid routes cannot be told apart."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.markers import CARETDOWNBASE, CARETUPBASE
from matplotlib.patches import Rectangle

from rdarp.model.arrays import Floats
from rdarp.model.result import Result
from rdarp.plotting.rows import vehicle_name
from rdarp.plotting.style import BLUE, GREY, LITERAL, VERMILION, new_axes, shortened

_KILOMETRES_PER_DEGREE = 111.2
_FILL = 0.76
_MOST_LABELLED_COLUMNS, _MOST_LABELS = 3, 20
# Carets stand on their place, so a pick-up and a drop-off at one address both show.
_STOPS: dict[str, tuple[Any, str]] = {
    "pick-up": (CARETUPBASE, BLUE),
    "drop-off": (CARETDOWNBASE, VERMILION),
    "depot": ("s", "black"),
}


def has_map(result: Result) -> bool:
    stops = [stop for route in result.routes for stop in route.stops]
    return bool(stops) and all(stop.x is not None and stop.y is not None for stop in stops)


def plot_routes(result: Result, ax: Axes | None = None, columns: int = 3) -> Axes:
    """Every tile shows the same area at the same scale, with north up."""
    ax = ax or new_axes()
    paths, side = _unit_paths(result)
    rows = math.ceil(len(paths) / columns)
    ids = {rider.request: rider.id for rider in result.riders}
    requests = result.routes[0].stops[-1].node // 2
    roomy = columns <= _MOST_LABELLED_COLUMNS
    places: dict[str, list[Floats]] = {kind: [] for kind in _STOPS}
    for index, route in enumerate(result.routes):
        left, bottom = index % columns, rows - 1 - index // columns
        path = paths[index] = paths[index] * _FILL + (left + 0.12, bottom + 0.08)
        frame = (left + 0.01, bottom + 0.01)
        ax.add_patch(Rectangle(frame, 0.98, 0.98, fill=False, edgecolor="#BBBBBB", linewidth=0.6))
        name = vehicle_name(result, index + 1, type_length=18 if roomy else 7)
        ax.text(left + 0.04, bottom + 0.96, name, va="top", fontsize=8, weight="bold", **LITERAL)
        places["depot"] += [path[0], path[-1]]
        labels = defaultdict(list)
        for stop, place in zip(route.stops[1:-1], path[1:-1], strict=True):
            kind = "pick-up" if stop.node <= requests else "drop-off"
            places[kind].append(place)
            labels[kind, place[0], place[1]].append(
                shortened(ids.get((stop.node - 1) % requests + 1, ""), 10)
            )
        if roomy and len(labels) <= _MOST_LABELS:
            for (kind, x, y), names in labels.items():
                _label_place(ax, x, y, names, above=kind == "pick-up")
    ax.add_collection(LineCollection(paths, colors=GREY, linewidths=0.7, zorder=1))
    if roomy:
        _draw_directions(ax, paths)
    for kind, (marker, colour) in _STOPS.items():
        x, y = np.transpose(places[kind])
        ax.scatter(x, y, s=30 if roomy else 16, marker=marker, color=colour, linewidths=0, zorder=2)
    unit = " km" if result.instance.get("geographic") else " units"
    ax.set_title(f"Routes. A tile is {side / _FILL:.3g}{unit} wide.", fontsize=9, loc="left")
    ax.set(xlim=(0, columns), ylim=(0, rows), aspect="equal", anchor="NW")
    ax.set_axis_off()
    return ax


def legend_entries() -> list[Line2D]:
    return [
        Line2D([], [], marker=marker, color=colour, linestyle="", markersize=5, label=kind)
        for kind, (marker, colour) in _STOPS.items()
    ]


def _unit_paths(result: Result) -> tuple[list[Floats], float]:
    """The routes scaled into the unit square, and that square's true side."""
    paths = [np.array([(s.x, s.y) for s in route.stops], dtype=float) for route in result.routes]
    if result.instance.get("geographic"):
        longitude, latitude = paths[0][0]
        scale = _KILOMETRES_PER_DEGREE * np.array([math.cos(math.radians(latitude)), 1.0])
        # Degrees east of the depot, so that the date line does not split a region.
        paths = [((path - (longitude, latitude) + 180) % 360 - 180) * scale for path in paths]
    everything = np.concatenate(paths)
    low, high = everything.min(axis=0), everything.max(axis=0)
    side = float((high - low).max()) or 1.0
    return [(path - (low + high) / 2) / side + 0.5 for path in paths], side


def _label_place(ax: Axes, x: float, y: float, names: list[str], above: bool) -> None:
    text = ", ".join(names) if len(names) <= 2 else f"{names[0]} +{len(names) - 1}"
    side, shift = ("bottom", 0.026) if above else ("top", -0.03)
    backing = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.4}
    ax.text(x, y + shift, text, ha="center", va=side, fontsize=6.5, bbox=backing, **LITERAL)


def _draw_directions(ax: Axes, paths: list[Floats]) -> None:
    for path in paths:
        for start, end in pairwise(path):
            if np.linalg.norm(end - start) > 0.08:
                tail, head = start + 0.5 * (end - start), start + 0.56 * (end - start)
                arrow = {"arrowstyle": "->", "color": GREY, "linewidth": 0.7}
                ax.annotate("", tuple(head), tuple(tail), arrowprops=arrow, fontsize=8)
