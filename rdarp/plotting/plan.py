"""One sheet for a plan: its timeline, in as many columns as stay legible, above its map."""

import math
import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rdarp.model.result import Result, caps_sharing
from rdarp.plotting import route_map, timeline
from rdarp.plotting.rows import ID_LENGTH, Vehicle, has_row_per_rider, vehicles_of
from rdarp.plotting.style import LITERAL, shortened

# Inches. The sheet grows with the plan, so that text keeps its size.
_ROW, _CHARACTER, _BURDENS, _VALUES, _MARGIN = 0.155, 0.075, 1.2, 0.5, 0.2
_HEADER, _AXIS, _LINE, _TILE, _SMALL_TILE = 1.25, 0.6, 0.17, 2.6, 1.5
_MOST_NAMED = 30


def plot_plan(result: Result, title: str) -> Figure:
    vehicles = vehicles_of(result)
    columns = _in_columns(vehicles)
    rows = max(sum(len(vehicle.rows) for vehicle in column) for column in columns)
    start, end = timeline.time_span(result)
    day = min(7.5, max(5.5, (end - start) / 100))
    labels = 0.1 + _CHARACTER * max(len(r.label) for v in vehicles for r in v.rows if r.riders)
    column_width = labels + day + 0.2 + _BURDENS + _VALUES
    width = len(columns) * column_width + 2 * _MARGIN

    left_out = textwrap.wrap(unserved_text(result), int(width / _CHARACTER) - 6)
    top = _HEADER + _LINE * len(left_out)
    map_top = top + rows * _ROW + _AXIS + 0.3
    least_tile = _TILE if has_row_per_rider(result) else _SMALL_TILE
    tiles = (
        min(len(result.routes), 3) if len(result.routes) <= 9 else max(4, int(width / least_tile))
    )
    tile = min(4.5, (width - 2 * _MARGIN) / tiles)
    map_height = math.ceil(len(result.routes) / tiles) * tile
    height = map_top + map_height + 0.35 if route_map.has_map(result) else map_top - 0.1
    figure = Figure(figsize=(width, height))

    def place(left: float, down: float, wide: float, high: float) -> Axes:
        return figure.add_axes(
            (left / width, 1 - (down + high) / height, wide / width, high / height)
        )

    for index, column in enumerate(columns):
        left = _MARGIN + index * column_width + labels
        timeline.plot_timeline(result, column, place(left, top, day, rows * _ROW), rows)
        burdens = place(left + day + 0.2, top, _BURDENS, rows * _ROW)
        timeline.plot_burdens(result, column, burdens, rows)
    entries = timeline.legend_entries(result)
    if route_map.has_map(result):
        route_map.plot_routes(result, place(_MARGIN, map_top, tiles * tile, map_height), tiles)
        entries += route_map.legend_entries()

    edge = _MARGIN / width
    figure.text(edge, 1 - 0.32 / height, title, fontsize=13, weight="bold", **LITERAL)
    figure.text(edge, 1 - 0.55 / height, _headline(result), fontsize=9.5)
    figure.text(edge, 1 - 0.63 / height, "\n".join(left_out), fontsize=9, va="top", **LITERAL)
    figure.legend(
        handles=entries,
        loc="upper left",
        bbox_to_anchor=(edge, 1 - (top - 0.55) / height),
        ncols=len(entries),
        frameon=False,
        fontsize=8,
        borderaxespad=0,
        borderpad=0,
        columnspacing=1.1,
        handletextpad=0.4,
    )
    return figure


def _in_columns(vehicles: list[Vehicle]) -> list[list[Vehicle]]:
    """Split the vehicles, in order, so that the sheet comes out roughly square."""
    total = sum(len(vehicle.rows) for vehicle in vehicles)
    count = max(1, round(math.sqrt(total / 40)))
    columns: list[list[Vehicle]] = [[] for _ in range(count)]
    before = 0
    for vehicle in vehicles:
        columns[int((before + len(vehicle.rows) / 2) * count / total)].append(vehicle)
        before += len(vehicle.rows)
    return [column for column in columns if column]


def _headline(result: Result) -> str:
    status = "Optimal" if result.status == "optimal" else "Not proved optimal"
    return (
        f"{status}. Cost {result.cost:.2f}, vehicles {len(result.routes)}, "
        f"largest exposure {result.max_risk:.2f}, largest detour {result.max_detour:.2f}"
        + (f", longest shared time {result.max_shared:.2f}." if caps_sharing(result) else ".")
    )


def unserved_text(result: Result) -> str:
    """The requests that are on no route."""
    lists = {
        "Not served": [f"{shortened(u.id, ID_LENGTH)} ({u.cause})" for u in result.unserved],
        "By taxi": [shortened(handed.id, ID_LENGTH) for handed in result.outside],
    }
    for named in lists.values():
        if len(named) > _MOST_NAMED:
            named[_MOST_NAMED:] = [f"and {len(named) - _MOST_NAMED} more"]
    return ". ".join(f"{title}: {', '.join(named)}" for title, named in lists.items() if named)
