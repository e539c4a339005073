"""What stands on each driver's page, in the browser and in the workbook alike.

Risk scores and exposures stay off it: a driver has no use for them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rdarp.io.manifests.day_plan import DayPlan
from rdarp.io.manifests.own_columns import OwnColumns
from rdarp.io.manifests.paper_table import PAGE_HEIGHT, Line, PaperTable, across_the_page
from rdarp.io.manifests.revisions import driver_news, revision_text, stop_news
from rdarp.io.manifests.runs import Run, Visit, with_free_time
from rdarp.io.manifests.trips import AIDS, NEEDS
from rdarp.io.manifests.wording import (
    counted,
    day_text,
    party_text,
    place_text,
    span_text,
    time_text,
)
from rdarp.model.agency.legs import no_shows
from rdarp.model.agency.reporting import reporting_of
from rdarp.model.replan import PastStop
from rdarp.model.times import hours_text

# Points.
TITLE_HEIGHT, TEXT_SIZE, NEWS_HEIGHT = 52.0, 9.0, 12.0
_KEPT_WHEN_DONE = ("Arrive", "Depart", "Action", "Booking", "Party", "Place", "Aboard")
_ENDS = ("return", "out of service")


@dataclass(frozen=True, kw_only=True)
class DriverPage:
    """One sheet of paper. `news` are the lines that say what a replan has changed."""

    run: int
    is_first: bool
    is_unchanged: bool
    title: str
    subtitle: str
    news: Sequence[str]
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
    lines = [list(_lines(plan, run, own)) for run in plan.runs]
    headings = (
        *("Arrive", "Depart", "Action", "Booking", "Party", "Place", "Going to"),
        *("Window", "Aboard", *own.headings),
    )
    every_line = [line for page in lines for line in page]
    table = PaperTable.around(headings, every_line, movable=(own.headings, ["Going to"]))
    pages = [
        page
        for run, its_lines in zip(plan.runs, lines, strict=True)
        for page in _pages(plan, run, table, its_lines)
    ]
    return DriverPages(table, pages, own.common_text)


def _pages(plan: DayPlan, run: Run, table: PaperTable, lines: list[Line]) -> Iterator[DriverPage]:
    news = across_the_page(driver_news(plan, run), TEXT_SIZE)
    room = PAGE_HEIGHT - TITLE_HEIGHT
    font_size, split = table.paginated(lines, room - len(news) * NEWS_HEIGHT, room)
    for number, its_lines in enumerate(split, 1):
        count = f"page {number} of {len(split)}" * (len(split) > 1)
        title = f"Run {run.number}", run.vehicle_type, revision_text(plan), count
        yield DriverPage(
            run=run.number,
            is_first=number == 1,
            is_unchanged=bool(plan.result.revision) and run.number not in plan.result.reprint,
            title=" · ".join(filter(None, title)),
            subtitle=_subtitle(plan, run),
            news=news if number == 1 else (),
            lines=its_lines,
            font_size=font_size,
        )


def _subtitle(plan: DayPlan, run: Run) -> str:
    parts = [day_text(plan), span_text(plan, *run.span), counted(len(run.trips), "booking")]
    parts += [counted(run.count(aid), aid.removesuffix("s")) for aid in AIDS if run.count(aid)]
    if rest := run.rest:
        parts.append(f"break {span_text(plan, rest.start, rest.departure)}")
    return " · ".join(parts)


def _lines(plan: DayPlan, run: Run, own: OwnColumns) -> Iterator[Line]:
    long_wait = reporting_of(plan.instance).thresholds.wait
    visits = list(with_free_time(run.visits, long_wait))
    missed = no_shows(plan.result, run.number)
    for visit, after in zip(visits, (*visits[1:], None), strict=True):
        while missed and missed[0].time < visit.departure and visit.action != "leave":
            yield _no_show_line(plan, missed.pop(0))
        if visit.action == "free" and after:
            yield _free_line(plan, visit, after)
        else:
            yield _line(plan, visit, own, stop_news(plan, run, visit))


def _no_show_line(plan: DayPlan, stop: PastStop) -> Line:
    time = time_text(plan, stop.time)
    cells = {"Arrive": time, "Depart": time, "Action": "No-show", "Booking": stop.id or ""}
    if stop.time <= (plan.result.now or 0.0):
        return Line(cells | {"Window": "done"}, "done")
    return Line(cells, "changed", ["Action"], "Called off while you were on your way; drive on")


def _free_line(plan: DayPlan, free: Visit, after: Visit) -> Line:
    since, until = time_text(plan, free.start), time_text(plan, free.departure)
    remark = f"You are free for {hours_text(free.departure - free.start)}."
    if after.drive > 0:
        drive = hours_text(max(1, after.drive))
        remark += f" Leave at {until}: the next stop is {drive} from here."
    elif after.action == "break":
        remark += " Then take your break."
    else:
        remark += f" Be back here at {until}."
    cells = {"Arrive": since, "Depart": until, "Action": "Free", "Place": place_text(free.place)}
    return Line(cells, "free", ["Depart", "Action"], remark)


def _line(plan: DayPlan, visit: Visit, own: OwnColumns, news: str) -> Line:
    arrival, start = time_text(plan, visit.arrival), time_text(plan, visit.start)
    waits = start != arrival and visit.action not in _ENDS
    cells = {
        "Arrive": "" if visit.action == "leave" else arrival,
        "Depart": "" if visit.action in _ENDS else time_text(plan, visit.departure),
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
    if visit.done:
        return Line(
            {name: cells[name] for name in _KEPT_WHEN_DONE if name in cells} | {"Window": "done"},
            "done",
        )
    bold = ["Arrive", "Depart", "Action"] if visit.action in ("pick up", "break") else []
    if trip and any(getattr(trip, need) for need in NEEDS):
        bold.append("Party")
    return Line(cells, "changed" if news else visit.action.replace(" ", "-"), bold, news)


def _window_text(plan: DayPlan, visit: Visit) -> str:
    if visit.action == "pick up" and visit.trip and visit.trip.told_window and not visit.from_run:
        return span_text(plan, *visit.trip.told_window)
    if not visit.window:
        return ""
    opens, closes = visit.window
    only_a_deadline = visit.action == "drop off" and opens == plan.instance.earliest[0]
    return f"by {time_text(plan, closes)}" if only_a_deadline else span_text(plan, opens, closes)
