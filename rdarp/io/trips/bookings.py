"""The rows of a trips file."""

import logging
import math
from dataclasses import dataclass
from itertools import islice

from rdarp.io.clock import DAY, dated_time
from rdarp.io.numerals import count, number
from rdarp.io.sources import MOST_REQUESTS, require_size
from rdarp.io.table import Row, Table
from rdarp.io.trips.columns import find_columns
from rdarp.io.trips.risk import FACTORS
from rdarp.io.trips.settings import Settings
from rdarp.io.trips.values import Place, RideRule, latitude, longitude, ride_rule
from rdarp.model.errors import InputError

_ENDS = ("origin", "destination")
_AXES = {"lat": latitude, "lon": longitude}
_SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!")


@dataclass(frozen=True, kw_only=True)
class Booking:
    """`wheelchairs` are part of `party`. `service` is the minutes to board or to alight."""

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

    @property
    def by_arrival(self) -> bool:
        return self.pickup_time is None

    @property
    def wanted(self) -> float:
        """The time of pick-up, or without one the time of arrival."""
        time = self.arrival_time if self.by_arrival else self.pickup_time
        return math.nan if time is None else time


def read_bookings(table: Table, settings: Settings) -> tuple[Booking, ...]:
    rows = list(islice(table.rows, MOST_REQUESTS + 1))
    require_size(table.path, len(rows))
    reader = _RowReader(table, settings)
    if not rows:
        raise table.error(table.header, "no bookings follow the header")
    return tuple(map(reader.booking, rows))


class _RowReader:
    """Reads rows in turn, and remembers the ids and dates that it has seen."""

    def __init__(self, table: Table, settings: Settings) -> None:
        self.table, self.settings = table, settings
        self.columns, self.note_columns = find_columns(table, settings.notes)
        self.factors = [factor for factor in FACTORS if factor in self.columns]
        self.row_of_id: dict[str, int] = {}
        self.dates: dict[str, dict[str, int]] = {"column": {}, "times": {}}
        self._require_place_columns()
        if self.factors and (unused := [f for f in FACTORS if f not in self.factors]):
            logging.getLogger("rdarp").warning(
                "%s: risk scores leave out %s: no such column", table.path, " and ".join(unused)
            )

    def booking(self, row: Row) -> Booking:
        booking_id = self._id(row)
        wanted, by_arrival = self._wanted(row)
        party = (
            self.table.value(row, self.columns["party"], count) if self._text(row, "party") else 1
        )
        return Booking(
            row=row.number,
            id=booking_id,
            origin=self._place(row, "origin"),
            destination=self._place(row, "destination"),
            pickup_time=None if by_arrival else wanted,
            arrival_time=wanted if by_arrival else None,
            wheelchairs=0,
            rider="",
            service=self.settings.service,
            party=party,
            risk=self._risk(row, party),
            max_ride=self._ride_rule(row),
            notes={heading: row.cells[at] for heading, at in self.note_columns.items()},
        )

    def _require_place_columns(self) -> None:
        by_matrix = self.settings.matrix is not None and "origin_lat" not in self.columns
        for name in _ENDS if by_matrix else [f"{end}_{axis}" for end in _ENDS for axis in _AXES]:
            if name not in self.columns:
                source = "a matrix" if by_matrix else "a speed"
                raise self.table.error(
                    self.table.header,
                    f"the column {name!r} is missing, which travel times from {source} need",
                )

    def _text(self, row: Row, name: str) -> str:
        text = row.cells[self.columns[name]] if name in self.columns else ""
        if text in _SPREADSHEET_ERRORS:
            raise self._error(row, name, f"{text} is a spreadsheet's error, not a value")
        return text

    def _error(self, row: Row, name: str, cause: str) -> InputError:
        return self.table.error(row, cause, self.columns.get(name))

    def _id(self, row: Row) -> str:
        booking_id = self._text(row, "id")
        if not booking_id:
            raise self._error(row, "id", "the booking has no id")
        if (first := self.row_of_id.setdefault(booking_id, row.number)) != row.number:
            raise self._error(row, "id", f"{booking_id!r} is already the id of row {first}")
        return booking_id

    def _place(self, row: Row, end: str) -> Place:
        name = self._text(row, end)
        if self.settings.matrix and not all(self._text(row, f"{end}_{axis}") for axis in _AXES):
            if not name:
                raise self._error(row, end, "the place is missing")
            return Place(name)
        north, east = (
            self.table.value(row, self.columns[f"{end}_{axis}"], parse)
            for axis, parse in _AXES.items()
        )
        if north == east == 0:
            raise self._error(row, f"{end}_lat", "0, 0 is in the ocean; was the address not found?")
        return Place(name, north, east)

    def _wanted(self, row: Row) -> tuple[float, bool]:
        filled = [name for name in ("pickup_time", "arrival_time") if self._text(row, name)]
        if len(filled) != 1:
            fault = "both a pick-up and" if filled else "neither a pick-up nor"
            raise self.table.error(row, f"the booking has {fault} an arrival time; give one")
        date, wanted = self.table.value(row, self.columns[filled[0]], lambda t, _: dated_time(t))
        self._require_one_day(row, "times", date)
        self._require_one_day(row, "column", self._text(row, "date").removesuffix(" 00:00:00"))
        start, end = self.settings.shift
        after_midnight = end > DAY and wanted + DAY - end < start - wanted
        return wanted + DAY * after_midnight, filled == ["arrival_time"]

    def _require_one_day(self, row: Row, source: str, date: str | None) -> None:
        seen = self.dates[source]
        if date:
            seen.setdefault(date, row.number)
        if len(seen) > 1 + (self.settings.shift[1] > DAY):
            first, at = next(iter(seen.items()))
            raise self.table.error(
                row, f"the date is {date}, but {first} in row {at}; plan one day"
            )

    def _risk(self, row: Row, party: int) -> float:
        if self._text(row, "risk") or ("risk" in self.columns and not self.factors):
            return self.table.value(row, self.columns["risk"], number)
        total = 0.0 if self.factors else float(party)
        for factor in self.factors:
            try:
                total += self.settings.risk.of_party(factor, row.cells[self.columns[factor]], party)
            except ValueError as error:
                raise self._error(row, factor, str(error)) from None
        return round(total, 9)

    def _ride_rule(self, row: Row) -> RideRule:
        if self._text(row, "max_ride"):
            return self.table.value(row, self.columns["max_ride"], ride_rule)
        if self.settings.max_ride is None:
            raise self._error(
                row, "max_ride", "the booking has no ride limit, and the settings have no max_ride"
            )
        return self.settings.max_ride
