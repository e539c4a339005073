"""The rows of a trips file."""

import logging
import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from rdarp.io.clock import DAY, duration
from rdarp.io.faults import Faults
from rdarp.io.numerals import DecimalMark, number
from rdarp.io.phrases import row_list, some
from rdarp.io.table import Row
from rdarp.io.trips import values
from rdarp.io.trips.codes import is_yes
from rdarp.io.trips.columns import Layout
from rdarp.io.trips.headings import TIMES, WINDOW_ENDS
from rdarp.io.trips.party import Party, PartyReader
from rdarp.io.trips.prices import PriceRule, price_rule
from rdarp.io.trips.risk import FACTORS
from rdarp.io.trips.settings import Settings
from rdarp.io.trips.time_form import format_advice
from rdarp.io.trips.values import Place, RideRule, Window
from rdarp.io.trips.wording import Wording
from rdarp.model.times import clock

T = TypeVar("T")
OwnWindow = tuple[float | None, float | None]

_SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!")
_NO_RULE = RideRule(0.0, math.inf)
_NO_TAXI = PriceRule(0.0, math.inf)

_warn = logging.getLogger("rdarp").warning


@dataclass(frozen=True, kw_only=True)
class Booking:
    """`wheelchairs` and `stretchers` are part of `party`. `service` is the minutes at each stop.

    A will-call booking has neither time. `rider` is spelt as in that rider's first booking.
    The ends of `pickup_window` and `arrival_window` are None unless the booking states them.
    """

    row: int
    id: str
    origin: Place
    destination: Place
    pickup_time: float | None
    arrival_time: float | None
    party: int
    wheelchairs: int
    rider: str
    service: float
    risk: float
    max_ride: RideRule
    notes: dict[str, str]
    outside_cost: PriceRule = _NO_TAXI
    pickup_window: OwnWindow = (None, None)
    arrival_window: OwnWindow = (None, None)
    stretchers: int = 0
    ride_alone: bool = False

    @property
    def by_arrival(self) -> bool:
        return self.pickup_time is None

    @property
    def wanted(self) -> float:
        """The time of pick-up, or without one the time of arrival, or an end of its windows."""
        times = self.pickup_time, self.arrival_time, *self.pickup_window, *self.arrival_window[::-1]
        return next((time for time in times if time is not None), math.nan)

    def windows(self, usual: Window) -> tuple[OwnWindow, OwnWindow]:
        """At the pick-up and the drop-off. Beside a pick-up time, an arrival time is a deadline."""
        pickup, arrival = self.pickup_time, self.arrival_time
        first: OwnWindow = (None, None)
        second: OwnWindow = (None, arrival)
        if pickup is not None:
            first = pickup + usual.pickup[0], pickup + usual.pickup[1]
        elif arrival is not None:
            second = arrival + usual.arrival[0], arrival + usual.arrival[1]
        return _overlaid(first, self.pickup_window), _overlaid(second, self.arrival_window)


def _overlaid(usual: OwnWindow, own: OwnWindow) -> OwnWindow:
    return usual[0] if own[0] is None else own[0], usual[1] if own[1] is None else own[1]


class BookingReader:
    """Reads `rows` in turn. A bad cell goes to `faults`, and its booking is not to be used."""

    def __init__(
        self,
        faults: Faults,
        layout: Layout,
        wording: Wording,
        settings: Settings,
        rows: Sequence[Row],
    ) -> None:
        self.faults, self.layout, self.settings = faults, layout, settings
        self.times = wording.times
        self.advice = {
            name: format_advice(layout.text(row, name) for row in rows)
            for name in (*TIMES, *WINDOW_ENDS)
            if name in layout.at
        }
        self.parties = PartyReader(faults, layout, wording, rows)
        self.factors = [factor for factor in FACTORS if factor in layout.at]
        self.row_of_id: dict[str, int] = {}
        self.riders: dict[str, str] = {}
        self.unplaced: list[int] = []
        self.unweighted: dict[str, list[tuple[int, str]]] = {}

    def booking(self, row: Row, *, is_timed: bool = True) -> Booking:
        """What only the solver needs is not asked of a booking that is not `is_timed`."""
        booking_id = self._id(row)
        pickup, arrival = (self._time(row, name) if is_timed else None for name in TIMES)
        ends = [self._window_end(row, name) if is_timed else None for name in WINDOW_ENDS]
        party, rider = self.parties.party(row), self._cell(row, "rider", _text, "")
        booking = Booking(
            row=row.number,
            id=booking_id,
            origin=self._place(row, "origin", is_timed),
            destination=self._place(row, "destination", is_timed),
            pickup_time=pickup,
            arrival_time=arrival,
            party=party.size,
            wheelchairs=party.wheelchairs,
            stretchers=party.stretchers,
            ride_alone=self._cell(row, "ride_alone", lambda text, _: is_yes(text), False),
            rider=self.riders.setdefault(_rider_key(rider), rider),
            service=self._service(row, party),
            risk=self._risk(row, party) if is_timed else 0.0,
            max_ride=self._ride_rule(row) if is_timed else _NO_RULE,
            outside_cost=self._outside_cost(row, party) if is_timed else _NO_TAXI,
            notes={heading: self._note(row, at) for heading, at in self.layout.notes.items()},
            pickup_window=(ends[0], ends[1]),
            arrival_window=(ends[2], ends[3]),
        )
        self._require_open_windows(row, booking)
        return booking

    def report(self) -> None:
        """Warn of what was assumed."""
        path = self.faults.table.path
        self.parties.report()
        if self.settings.outside_cost and "outside_cost" in self.layout.at:
            _warn(
                "%s: the setting outside_cost is not used, as there is such a column; the fleet "
                "must carry each booking whose cell is empty",
                path,
            )
        if self.unplaced:
            _warn("%s, %s: a position is not valid, and is not used", path, row_list(self.unplaced))
        if self.factors and (unused := [f for f in FACTORS if f not in self.factors]):
            _warn("%s: risk scores leave out %s: no such column", path, " and ".join(unused))
        for factor, cells in self.unweighted.items():
            _warn(
                "%s, %s: no weight for the %s (%s), so it takes the default of %g; set weights, or "
                "one for `unknown`, under `risk: %s` in the settings",
                *(path, row_list(row for row, _ in cells), factor),
                some(self.settings.risk.describe(factor, text) for _, text in cells),
                *(self.settings.risk.default(factor), factor),
            )

    def _cell(self, row: Row, name: str, parse: Callable[[str, DecimalMark], T], blank: T) -> T:
        """`blank` also stands for a bad cell."""
        if not self.layout.text(row, name):
            return blank
        mark = self.faults.table.mark
        return self.faults.parsed(row, self.layout.at[name], lambda t: parse(_text(t), mark), blank)

    def _note(self, row: Row, column: int) -> str:
        is_uncomputed = row.number in self.faults.table.uncomputed.get(column, ())
        return "" if is_uncomputed else row.cells[column]

    def _fault(self, row: Row, name: str, cause: str) -> None:
        self.faults.add(row, cause, self.layout.at.get(name))

    def _id(self, row: Row) -> str:
        booking_id = self._cell(row, "id", _text, "")
        if not self.layout.text(row, "id"):
            self._fault(row, "id", "the booking has no id")
        elif (
            booking_id
            and (first := self.row_of_id.setdefault(booking_id, row.number)) != row.number
        ):
            self._fault(row, "id", f"{booking_id!r} is already the id of row {first}")
        return booking_id

    def _place(self, row: Row, end: str, is_timed: bool) -> Place:
        name, axes = self.layout.text(row, end), (f"{end}_lat", f"{end}_lon")
        for part in self.layout.used.get(end, ()):
            self.faults.parsed(row, part.at, _text, "")
        if blank := [axis for axis in axes if not self.layout.text(row, axis)]:
            if position := values.written_position(name):
                return position._replace(name=name)
            if self.settings.speed and (is_timed or not name):
                self._fault(
                    row, blank[0] if blank[0] in self.layout.at else end, "the position is missing"
                )
            elif not self.layout.text(row, end):
                self._fault(row, end if end in self.layout.at else blank[0], "the place is missing")
            return Place(name)
        if self.settings.matrix and name:
            return self._named_place(row, name, axes)
        north = self._cell(row, axes[0], values.latitude, math.nan)
        east = self._cell(row, axes[1], values.longitude, math.nan)
        if north == east == 0:
            self._fault(row, axes[0], "0, 0 is in the ocean; was the address not found?")
        return Place(name, north, east)

    def _named_place(self, row: Row, name: str, axes: tuple[str, str]) -> Place:
        """A table finds it by its name, so a bad position only keeps it off the map."""
        north, east = (self.layout.text(row, axis) for axis in axes)
        with suppress(ValueError):
            if any(position := (values.latitude(north), values.longitude(east))):
                return Place(name, *position)
        self.unplaced.append(row.number)
        return Place(name)

    def _time(self, row: Row, name: str) -> float | None:
        def minutes(text: str, _: DecimalMark) -> float:
            try:
                return self.times.read(text)[1]
            except ValueError:
                if self.times.numbers or not self.advice[name] or not text[0].isdigit():
                    raise
                raise ValueError(f"{text!r} is not a time of day; {self.advice[name]}") from None

        time = self._cell(row, name, minutes, None)
        if time is None:
            return None
        return time + DAY * values.is_after_midnight(time, self.settings.shift)

    def _window_end(self, row: Row, name: str) -> float | None:
        """Exports write 0:00 for no time, which it is for a latest time before the shift."""
        time = self._time(row, name)
        return (
            None if time == 0 and self.settings.shift[0] > 0 and name.startswith("latest") else time
        )

    def _require_open_windows(self, row: Row, booking: Booking) -> None:
        windows = booking.windows(self.settings.window)
        for stop, (opens, closes) in zip(("pickup", "arrival"), windows, strict=True):
            if opens is not None and closes is not None and opens > closes:
                own = (
                    f"latest_{stop}"
                    if self.layout.text(row, f"latest_{stop}")
                    else f"earliest_{stop}"
                )
                cause = f"the window opens at {clock(opens)}, after it closes at {clock(closes)}"
                self._fault(row, own, cause)

    def _service(self, row: Row, party: Party) -> float:
        usual = self.settings.service
        if party.needs_lift and self.settings.wheelchair_service is not None:
            usual = self.settings.wheelchair_service
        return self._cell(row, "service", duration, usual)

    def _risk(self, row: Row, party: Party) -> float:
        if self.layout.text(row, "risk"):
            return self._cell(row, "risk", number, 0.0)
        if "risk" in self.layout.at and not self.factors:
            self._fault(row, "risk", "a number is missing")
        total = 0.0 if self.factors else float(party.size)
        for factor in self.factors:
            try:
                weight, unknown = self.settings.risk.of_cell(
                    factor, self.layout.text(row, factor), party.size, party.companions
                )
            except ValueError as error:
                self._fault(row, factor, str(error))
                continue
            total += weight
            for text in unknown:
                self.unweighted.setdefault(factor, []).append((row.number, text))
        return round(total, 9)

    def _outside_cost(self, row: Row, party: Party) -> PriceRule:
        """An ordinary taxi takes no wheelchair or stretcher, so only its own cell prices those."""
        if "outside_cost" in self.layout.at or party.needs_lift:
            return self._cell(row, "outside_cost", price_rule, _NO_TAXI)
        return self.settings.outside_cost or _NO_TAXI

    def _ride_rule(self, row: Row) -> RideRule:
        if self.settings.max_ride is None and not self.layout.text(row, "max_ride"):
            cause = "the booking has no ride limit, and the settings have no max_ride"
            self._fault(row, "max_ride", cause)
        return self._cell(row, "max_ride", values.ride_rule, self.settings.max_ride or _NO_RULE)


def _rider_key(text: str) -> str:
    """The same for texts that differ in case, spacing or Unicode form."""
    folded = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text).casefold())
    return re.sub(r"[\s\xad\u200b-\u200f\u2060\ufeff]", "", folded)


def _text(text: str, _: DecimalMark = ".") -> str:
    if text in _SPREADSHEET_ERRORS:
        raise ValueError(f"{text} is a spreadsheet's error, not a value")
    return text
