"""Who is aboard when: a row for each rider, grouped by vehicle, beside what each one bears."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator

from rdarp.model.result import Result, Rider
from rdarp.model.times import clock
from rdarp.plotting.style import GREY, LITERAL, ORANGE, VERMILION, shortened, tidy

ALONE, SHARED, BAND = "#A6D4F2", "#005A8F", "#F1F1F1"
ID_LENGTH = 22
_CLOCK_STEPS = (5, 10, 15, 30, 60, 120, 180, 360)
Interval = tuple[float, float]


@dataclass(frozen=True)
class Vehicle:
    number: int
    riders: list[Rider]

    @property
    def rows(self) -> int:
        """One for its name, then one a rider."""
        return 1 + len(self.riders)


def vehicles_of(result: Result) -> list[Vehicle]:
    riders = sorted(result.riders, key=lambda rider: (rider.vehicle, rider.pickup, rider.dropoff))
    return [Vehicle(number, list(own)) for number, own in groupby(riders, lambda r: r.vehicle)]


def time_span(result: Result) -> Interval:
    first = min(rider.pickup for rider in result.riders)
    last = max(rider.dropoff for rider in result.riders)
    margin = max(1.0, 0.02 * (last - first))
    return first - margin, last + margin


def capped_measure(result: Result) -> tuple[str, float | None]:
    """The riders' field to show, and its cap. It is exposure unless only detours matter."""
    risk_cap, detour_cap = result.options.get("max_risk"), result.options.get("max_detour")
    asked = result.options.get("measure") == "detour" or result.objective == "detour"
    if asked or (detour_cap is not None and risk_cap is None):
        return "detour", detour_cap
    return "exposure", risk_cap


def rider_label(rider: Rider) -> str:
    return shortened(rider.id, ID_LENGTH) + (f" ×{rider.load}" if rider.load > 1 else "")


def plot_timeline(result: Result, vehicles: Sequence[Vehicle], ax: Axes, rows: int) -> None:
    rides, shared = [], []
    beside = ax.get_yaxis_transform()
    top = 0
    for vehicle in vehicles:
        ax.axhspan(top - 0.5, top + 0.5, color=BAND, linewidth=0, zorder=0)
        name = f"Vehicle {vehicle.number}"
        ax.text(0.01, top, name, transform=beside, va="center", fontsize=8, weight="bold")
        for row, rider in enumerate(vehicle.riders, top + 1):
            label = rider_label(rider)
            ax.text(-0.01, row, label, transform=beside, ha="right", va="center", size=8, **LITERAL)
            rides.append((row, rider.pickup, rider.dropoff))
            shared += [(row, *stretch) for stretch in _shared_stretches(rider, vehicle.riders)]
        top += vehicle.rows
    start, end = time_span(result)
    leaders = [[(start, row), (pickup, row)] for row, pickup, _ in rides]
    ax.add_collection(LineCollection(leaders, colors="#D0D0D0", linewidths=0.4))
    ax.add_collection(_bars(rides, ALONE, edge=SHARED))
    ax.add_collection(_bars(shared, SHARED))
    ax.set(xlim=(start, end), ylim=(rows - 0.5, -0.5), yticks=[])
    if result.instance.get("clock_times"):
        step = next((step for step in _CLOCK_STEPS if end - start <= 9 * step), None)
        ax.xaxis.set_major_locator(MultipleLocator(step) if step else MaxNLocator(7))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda minutes, _: clock(minutes, wrap=True)))
    ax.set_xlabel("Time of day" if result.instance.get("clock_times") else "Minutes", size=9)
    _finish(ax, rows)


def plot_burdens(result: Result, vehicles: Sequence[Vehicle], ax: Axes, rows: int) -> None:
    """Each rider's exposure or detour against the cap, on the rows of `plot_timeline`."""
    measure, cap = capped_measure(result)
    largest = max(cap or 0.0, *(getattr(rider, measure) for rider in result.riders)) or 1.0
    beside = ax.get_yaxis_transform()
    bars = []
    top = 0
    for vehicle in vehicles:
        ax.axhspan(top - 0.5, top + 0.5, color=BAND, linewidth=0, zorder=0)
        for row, rider in enumerate(vehicle.riders, top + 1):
            value = getattr(rider, measure)
            bars.append((row, 0.0, value))
            text = f"{value:.2f}" if measure == "detour" else f"{value:.1f}"
            ax.text(1.02, row, text, transform=beside, va="center", fontsize=7, color=GREY)
        top += vehicle.rows
    ax.add_collection(_bars(bars, ORANGE))
    if cap is not None:
        ax.axvline(cap, color=VERMILION, linestyle="--", linewidth=1.2, clip_on=False, zorder=3)
    ax.set(xlim=(0, 1.08 * largest), ylim=(rows - 0.5, -0.5), yticks=[])
    ax.xaxis.set_major_locator(MaxNLocator(3))
    ax.set_xlabel(measure.capitalize(), size=9)
    _finish(ax, rows)


def legend_entries(result: Result) -> list[Patch | Line2D]:
    measure, cap = capped_measure(result)
    entries: list[Patch | Line2D] = [
        Patch(facecolor=ALONE, edgecolor=SHARED, linewidth=0.4, label="aboard alone"),
        Patch(facecolor=SHARED, label="aboard with others"),
        Patch(facecolor=ORANGE, label=measure),
    ]
    if cap is not None:
        entries.append(Line2D([], [], color=VERMILION, linestyle="--", label=f"cap {cap:g}"))
    return entries


def _shared_stretches(rider: Rider, aboard: Sequence[Rider]) -> list[Interval]:
    others = (other for other in aboard if other is not rider)
    overlaps = ((max(rider.pickup, o.pickup), min(rider.dropoff, o.dropoff)) for o in others)
    return [(start, end) for start, end in overlaps if start < end]


def _bars(
    spans: Sequence[tuple[int, float, float]], colour: str, edge: str = "none"
) -> PolyCollection:
    corners = [
        [(start, row - 0.33), (end, row - 0.33), (end, row + 0.33), (start, row + 0.33)]
        for row, start, end in spans
    ]
    return PolyCollection(corners, facecolors=colour, edgecolors=edge, linewidths=0.4, zorder=2)


def _finish(ax: Axes, rows: int) -> None:
    tidy(ax, "x")
    ax.tick_params(labelsize=8, labeltop=rows > 30)
