"""What stands on each driver's page, in the browser and in the workbook alike.

Risk scores and exposures stay off it: a driver has no use for them.
"""

from dataclasses import dataclass

from rdarp.io.manifests.day_plan import DayPlan
from rdarp.io.manifests.own_columns import OwnColumns
from rdarp.io.manifests.paper_table import PAGE_HEIGHT, Line, PaperTable
from rdarp.io.manifests.runs import Run, Visit
from rdarp.io.manifests.wording import (
    counted,
    day_text,
    party_text,
    place_text,
    span_text,
    time_text,
)

TITLE_HEIGHT = 52.0


@dataclass(frozen=True, kw_only=True)
class DriverPage:
    vehicle: int
    title: str
    subtitle: str
    lines: list[Line]
    font_size: float


@dataclass(frozen=True)
class DriverPages:
    """All pages have the columns of one `table`, and `common_text` under their titles."""

    table: PaperTable
    pages: list[DriverPage]
    common_text: str


def driver_pages(plan: DayPlan) -> DriverPages:
    own = OwnColumns.of(plan)
    lines = [[_line(plan, visit, own) for visit in run.visits] for run in plan.runs]
    headings = (
        *("Arrive", "Depart", "Action", "Booking", "Party", "Place", "Going to"),
        *("Window", "Aboard", *own.headings),
    )
    every_line = [line for page in lines for line in page]
    table = PaperTable.around(headings, every_line, movable=(own.headings, ["Going to"]))
    pages = [
        DriverPage(
            vehicle=run.vehicle,
            title=_title(run),
            subtitle=_subtitle(plan, run),
            lines=page,
            font_size=table.largest_font(page, PAGE_HEIGHT - TITLE_HEIGHT),
        )
        for run, page in zip(plan.runs, lines, strict=True)
    ]
    return DriverPages(table, pages, own.common_text)


def _title(run: Run) -> str:
    return f"Vehicle {run.vehicle}" + (f" · {run.vehicle_type}" if run.vehicle_type else "")


def _subtitle(plan: DayPlan, run: Run) -> str:
    parts = [day_text(plan), span_text(plan, *run.span), counted(len(run.trips), "booking")]
    if run.wheelchairs:
        parts.append(counted(run.wheelchairs, "wheelchair"))
    if rest := run.rest:
        parts.append(f"break {span_text(plan, rest.start, rest.departure)}")
    return " · ".join(parts)


def _line(plan: DayPlan, visit: Visit, own: OwnColumns) -> Line:
    arrival, start = time_text(plan, visit.arrival), time_text(plan, visit.start)
    waits = start != arrival and visit.action != "return"
    cells = {
        "Arrive": "" if visit.action == "leave" else arrival,
        "Depart": "" if visit.action == "return" else time_text(plan, visit.departure),
        "Action": visit.action.capitalize() + f" {start}" * waits,
        "Place": place_text(visit.place),
        "Window": _window_text(plan, visit),
    }
    if trip := visit.trip:
        cells |= {
            "Booking": trip.id,
            "Party": party_text(trip),
            "Going to": place_text(trip.destination) if visit.action == "pick up" else "",
            "Aboard": str(visit.aboard),
            **own.cells(trip),
        }
    bold = ["Arrive", "Depart", "Action"] if visit.action in ("pick up", "break") else []
    if trip and trip.wheelchairs:
        bold.append("Party")
    return Line(cells, visit.action.replace(" ", "-"), bold)


def _window_text(plan: DayPlan, visit: Visit) -> str:
    if not visit.window:
        return ""
    opens, closes = visit.window
    only_a_deadline = visit.action == "drop off" and opens == plan.instance.earliest[0]
    return f"by {time_text(plan, closes)}" if only_a_deadline else span_text(plan, opens, closes)
