"""What the dispatcher needs: the day in figures, who has no ride, and who is on which vehicle."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from rdarp.io.manifests.day_plan import DayPlan
from rdarp.io.manifests.figures_table import figure_lines, figures_remark
from rdarp.io.manifests.own_columns import OwnColumns
from rdarp.io.manifests.paper_table import Line, PaperTable
from rdarp.io.manifests.revisions import calls
from rdarp.io.manifests.runs import Run
from rdarp.io.manifests.trips import AIDS, Trip
from rdarp.io.manifests.wording import (
    party_text,
    place_text,
    span_text,
    time_text,
)
from rdarp.model.agency.records import DayFigures
from rdarp.model.result import Result, caps_sharing, is_priced
from rdarp.model.times import hours_text

_VERDICTS = {
    "optimal": "The plan is proved optimal.",
    "feasible": "The plan keeps every rule; it is not proved optimal.",
    "infeasible": "No plan exists.",
    "unknown": "No plan was found, though one may exist.",
}
_BROKEN = "The plan breaks the limits that are listed below."


@dataclass(frozen=True)
class Listing:
    name: str
    title: str
    table: PaperTable
    lines: list[Line]
    remark: str = ""


class Stretch(NamedTuple):
    """A part of a run, in hundredths of the day's length."""

    kind: str
    left: float
    width: float


def verdict(plan: DayPlan) -> str:
    result = plan.result
    if not result.has_plan:
        return " ".join(
            filter(None, (_VERDICTS[result.status], result.reason and f"({result.reason})"))
        )
    shared = result.max_shared if caps_sharing(result) else None
    measures = (
        f" Largest {name} {value:.2f}" + (f" (cap {cap:g})." if cap is not None else ".")
        for name, value, cap in (
            ("exposure", result.max_risk, result.options.get("max_risk")),
            ("detour", result.max_detour, result.options.get("max_detour")),
            ("shared time", shared, result.options.get("max_shared")),
        )
        if value is not None
    )
    opening = _BROKEN if result.broken else _VERDICTS[result.status]
    return opening + "".join(measures)


def figures(plan: DayPlan) -> dict[str, str]:
    result = plan.result
    served = len(result.riders) + len(result.outside)
    counts = {
        **({"Of them by taxi": len(result.outside)} if result.outside else {}),
        "Not served": len(plan.trips) - served,
        "Will-call": len(plan.will_call),
        "Cancelled": plan.cancelled,
    }
    for aid in filter(plan.has, AIDS):
        counts[aid.title()] = sum(run.count(aid) for run in plan.runs)
    if plan.has("ride_alone"):
        counts["Riding alone"] = sum(rider.ride_alone for rider in result.riders)
    return {
        "Bookings served": f"{served:,} of {len(plan.trips):,}",
        **{name: f"{count:,}" for name, count in counts.items()},
        "Runs": f"{len(plan.runs):,} of {plan.instance.vehicles:,}",
        **(_service(result.figures) if result.figures and plan.runs else {}),
        "Driving": hours_text(sum(run.driving for run in plan.runs)),
        **(_costs(result) if is_priced(result) else {}),
    }


def _service(day: DayFigures) -> dict[str, str]:
    rate, unit = day.passengers_per_revenue_hour, day.distance_unit or ""
    texts = {
        "Most out at once": f"{day.most_vehicles_out:,}",
        "Revenue hours": f"{day.revenue_hours:,.2f}",
        "Passengers a revenue hour": f"{rate:.2f}" if rate else "",
        "Distance": f"{day.distance:,.1f} {unit}" if day.distance else "",
    }
    return {name: text for name, text in texts.items() if text}


def _costs(result: Result) -> dict[str, str]:
    costs = {
        "Cost": result.cost,
        "For driving": result.driving_cost,
        "For time out": result.time_cost,
        "For runs": result.vehicle_cost,
        "For taxis": result.outside_cost,
    }
    return {name: f"{cost:,.2f}" for name, cost in costs.items() if cost}


def to_look_at(plan: DayPlan) -> list[str]:
    """The limits that a replan had to break, and then the notices."""
    result = plan.result
    broken = (f"Limit broken: {limit.describe()}." for limit in result.broken)
    return [*broken, *(f"{n.message[0].upper()}{n.message[1:]}." for n in result.notices)]


def riders_to_call(plan: DayPlan) -> list[Listing]:
    own = OwnColumns.of(plan)
    rows = [
        {
            "Booking": trip.id,
            "Was": time_text(plan, call.old_pickup),
            "Now": time_text(plan, call.pickup),
            "Be ready": _told_text(plan, trip),
            "Run": str(call.run or ""),
            "Tell the rider": call.news,
            "From": place_text(trip.origin),
            **own.cells(trip),
        }
        for call in calls(plan)
        for trip in [plan.trips[call.request - 1]]
    ]
    return [_listing("calls", "Riders to call", rows, [own.headings])] if rows else []


def without_a_ride(plan: DayPlan) -> list[Listing]:
    own = OwnColumns.of(plan)
    movable = own.headings, ["Why"]
    unserved = [
        _about(plan, trip) | {"Why": f"{left.cause}: {left.reason}"} | own.cells(trip)
        for left in plan.result.unserved
        for trip in [plan.trips[left.request - 1]]
    ]
    outside = [
        _about(plan, trip) | {"Price": f"{handed.price:,.2f}"} | own.cells(trip)
        for handed in plan.result.outside
        for trip in [plan.trips[handed.request - 1]]
    ]
    will_call = [_about(plan, trip) | own.cells(trip) for trip in plan.will_call]
    return [
        _listing(name, title, rows, movable)
        for name, title, rows in (
            ("unserved", "Not served", unserved),
            ("outside", "To be booked with a taxi, on no driver's page", outside),
            ("will-call", "Will-call returns, on no driver's page", will_call),
        )
        if rows
    ]


def vehicles(plan: DayPlan) -> Listing:
    rows = [
        {
            "Run": str(run.number),
            "Type": run.vehicle_type or "",
            "Depot": place_text(run.visits[0].place) if plan.instance.fleet else "",
            "Out": span_text(plan, *run.span),
            "Break": span_text(plan, run.rest.start, run.rest.departure) if run.rest else "",
            "Bookings": str(len(run.trips)),
            **{aid.title(): str(run.count(aid) or "") for aid in AIDS},
            "Driving": hours_text(run.driving),
        }
        for run in plan.runs
    ]
    remark = (
        "A type's count limits its runs, not its buses: runs that do not overlap can share a bus."
    )
    return replace(_listing("vehicles", "Runs", rows), remark=remark)


def run_figures(plan: DayPlan) -> Listing:
    lines = figure_lines(plan)
    table = PaperTable.around(lines[-1].cells, lines)
    return Listing("figures", "Figures to report", table, lines, figures_remark(plan))


def day_span(plan: DayPlan) -> tuple[float, float]:
    first = min(run.visits[0].start for run in plan.runs)
    return first, max(first + 1, *(run.visits[-1].departure for run in plan.runs))


def stretches(run: Run, first: float, last: float) -> Iterator[Stretch]:
    """When the vehicle is out, carries somebody, and stands for the break."""

    def stretch(kind: str, start: float, end: float) -> Stretch:
        scale = 100 / (last - first)
        return Stretch(kind, round((start - first) * scale, 2), round((end - start) * scale, 2))

    yield stretch("out", *run.span)
    since = None
    for visit in run.visits:
        if visit.aboard and since is None:
            since = visit.start
        elif since is not None and (not visit.aboard or visit.action == "out of service"):
            yield stretch("carrying", since, visit.departure)
            since = None
    if run.rest:
        yield stretch("resting", run.rest.start, run.rest.departure)


def rides(plan: DayPlan) -> Listing:
    """By the time of pick-up, for answering a rider who calls."""
    own = OwnColumns.of(plan).naming_the_rider()
    rows = [
        {
            "Pick-up": time_text(plan, rider.pickup),
            "Drop-off": time_text(plan, rider.dropoff),
            "Be ready": _told_text(plan, trip),
            "Run": str(rider.run),
            **_about(plan, trip),
            **own.cells(trip),
        }
        for rider in sorted(plan.result.riders, key=lambda rider: (rider.pickup, rider.request))
        for trip in [plan.trips[rider.request - 1]]
    ]
    listing = _listing("rides", "Bookings by time of pick-up", rows)
    remark = "Be ready: the pick-up window to tell a rider who booked by appointment."
    return replace(listing, remark=remark * ("Be ready" in listing.table.widths))


def _told_text(plan: DayPlan, trip: Trip) -> str:
    return span_text(plan, *trip.told_window) if trip.told_window else ""


def _about(plan: DayPlan, trip: Trip) -> dict[str, str]:
    pickup, arrival = (time_text(plan, t) for t in (trip.wanted_pickup, trip.wanted_arrival))
    return {
        "Booking": trip.id,
        "Booked": ", ".join(filter(None, (pickup, arrival and f"by {arrival}"))),
        "Party": party_text(trip),
        "From": place_text(trip.origin),
        "To": place_text(trip.destination),
    }


def _listing(
    name: str, title: str, rows: list[dict[str, str]], movable: Iterable[Sequence[str]] = ()
) -> Listing:
    lines = list(map(Line, rows))
    return Listing(name, title, PaperTable.around(rows[0] if rows else (), lines, movable), lines)
