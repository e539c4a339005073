"""Columns that are not planned with, but look as if they would change the plan.

Each test asks for cells that would really change it, so that a harmless column stops no run.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from rdarp.io.table import fold, suggestion
from rdarp.io.trips.cells import (
    Column,
    counts,
    is_count,
    is_date,
    is_time,
    may_hold,
    minutes_of_day,
)
from rdarp.io.trips.codes import Codes, is_empty
from rdarp.io.trips.dates import read_date
from rdarp.io.trips.headings import SPELLINGS, meaning


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_LABEL = _words("id name names type phone tel email code note notes comment comments reason")
_RECORD = _words(
    "birth birthday dob born created creation booked booking entered entry modified updated "
    "changed called call received exported printed last expiry expires expiration eligibility "
    "eligible auth authorization enrolled registered joined since until paid billed invoice "
    "actual estimated est eta timestamp effective approved start end cancel cancelled order"
)
_DATE = _words("date day dt datum fecha jour tag weekday")
_CANCEL = _words("cancel cancelled canceled cancellation cxl void noshow show deleted")
_HOLD = re.compile(
    r"no.*|.*(hold|suspend|wait|standby|duplicate|inactive|cancel|closed|missed|removed|dropped"
    r"|off|absent|sick|expired).*"
)
_PEOPLE = _words("seats pax passengers riders people persons party headcount adults load")
_PERSON = _words("passenger rider seat person head group psgr")
_AMOUNT = _words("count total qty quantity size cnt")
_COMPANIONS = _words(
    "companion companions escort escorts attendant attendants pca pcas guest guests aide aides "
    "carer carers caregiver caregivers children accompanying accompanied"
)
_EXTRA = _words("additional extra addl add other")
_MOBILITY = _words("mobility wheelchair wheelchairs chair wc wav lift ramp scooter stretcher")
_ARRIVAL = _words("appt appointment apt arrive arrival arr due deadline drop dropoff do")
_PICKUP = _words("pickup pick pu ready depart departure")
_RETURN = _words("return back")
_APPOINTMENT = _words("appt appointment")
_LONGEST_EXPORT_DAYS = 62
_FEWEST_TRIPS_A_DAY = 5


class Lookalike(NamedTuple):
    """`name` is what to map it to, if it can be planned with."""

    column: Column
    name: str | None
    looks_like: str


class Lookalikes:
    """`used` are the columns that are planned with, and `mapped` those named in the settings."""

    def __init__(
        self, used: Mapping[str, Sequence[Column]], mapped: frozenset[str], codes: Codes
    ) -> None:
        self.used, self.mapped, self.codes = used, mapped, codes

    def of(self, column: Column) -> Lookalike | None:
        if not column.has(lambda text: not is_empty(text)):
            return None
        tests: tuple[tuple[str | None, str, Callable[[Column], bool]], ...] = (
            ("cancelled", "cancellations", self._cancels),
            ("status", "a status", self._is_status),
            ("will_call", "will-call returns", self._is_will_call),
            ("companions", "companions", self._is_companions),
            ("mobility", "a count of walking and wheelchair riders", self._counts_riders),
            ("party", "a head count", self._is_head_count),
            (None, "a trip back, which needs a row of its own", self._is_return),
            (None, "the end of a window, which the setting `window` gives", self._is_window_end),
            ("arrival_time", "an appointment time", self._is_appointment),
            ("pickup_time", "a pick-up time", self._is_pickup),
            ("date", "a date", self._is_date),
        )
        if meant := self._misspelling(column):
            return Lookalike(column, meant, f"a misspelling of {meant!r}")
        for name, looks_like, test in tests:
            if (name not in self.mapped or name == "companions") and test(column):
                return Lookalike(column, name, looks_like)
        if self._is_mobility(column):
            name = "wheelchairs" if column.mostly(is_count) else "mobility"
            return None if name in self.mapped else Lookalike(column, name, "wheelchairs")
        return None

    def _beside(self, column: Column, *names: str) -> Iterator[tuple[str, list[str]]]:
        """Each filled cell, with the cells of the columns `names` in its row."""
        others = [other.cells for name in names for other in self.used.get(name, ())]
        for cell, *row in dict.fromkeys(zip(column.cells, *others, strict=True)):
            if not is_empty(cell):
                yield cell, row

    def _misspelling(self, column: Column) -> str | None:
        if column.words & (_LABEL | {"#", "no", "number"}) or meaning(column.heading):
            return None
        absent = {alias: name for alias, name in SPELLINGS.items() if name not in self.used}
        bare = fold(re.sub(r"[(\[].*", "", column.heading))
        shuffled = (name for alias, name in absent.items() if sorted(alias) == sorted(bare))
        meant = next(shuffled, None) or suggestion(bare, absent, cutoff=0.8)
        if meant == "date" and not column.mostly(is_date):
            return None
        return meant if meant and may_hold(meant, column, self.codes) else None

    def _still_planned(self, column: Column) -> Iterator[str]:
        for cell, row in self._beside(column, "status", "cancelled", "will_call"):
            if not any(
                counts(t) or self.codes.status(t) in ("cancelled", "will_call") for t in row
            ):
                yield cell

    def _cancels(self, column: Column) -> bool:
        is_about_it = column.words & _CANCEL and not column.words & {"policy", "fee", "count"}
        return bool(is_about_it) and any(counts(t) != 0 for t in self._still_planned(column))

    def _is_status(self, column: Column) -> bool:
        if not column.words & {"last", "previous", "payment", "billing", "claim"} and any(
            self.codes.status(text) == "cancelled" for text in self._still_planned(column)
        ):
            return True
        meant = meaning(column.heading)
        if "status" in self.used or not (meant and meant.name == "status"):
            return False
        has_codes = len(set(column.cells)) > 1 and column.has(lambda text: len(text) <= 3)
        return has_codes or column.has(lambda text: _HOLD.fullmatch(fold(text)))

    def _is_will_call(self, column: Column) -> bool:
        if column.words & _RETURN and column.words <= _RETURN | {"time"} | _PICKUP:
            return False  # of the trip back, not of this row's
        marked = set(filter(lambda t: self.codes.status(t) == "will_call", column.values))
        return bool(marked.intersection(self._still_planned(column))) and any(
            cell in marked and any(map(is_time, row)) and not any(map(self.codes.is_will_call, row))
            for cell, row in self._beside(column, "pickup_time", "arrival_time")
        )

    def _is_companions(self, column: Column) -> bool:
        said = column.words
        if not (said & _COMPANIONS or (said & _EXTRA and said & (_PEOPLE | _PERSON))):
            return False
        if column.mostly(is_count):
            return not said & _LABEL and column.has(counts)
        # A companion's name also takes a seat, unless the party counts it.
        return (
            "companions" not in self.used
            and said <= _COMPANIONS | {"name"}
            and any(
                (counts(row[0]) or 1) < 2 if row else True
                for _, row in self._beside(column, "party")
            )
        )

    def _counts_riders(self, column: Column) -> bool:
        return "mobility" not in self.used and column.mostly(
            lambda text: (riders := self.codes.riders(text)) and riders.people
        )

    def _is_head_count(self, column: Column) -> bool:
        said, meant = column.words, meaning(column.heading)
        is_named = said & _PEOPLE or (said & _AMOUNT and (said & _PERSON or said <= _AMOUNT))
        if not (is_named or (meant and meant.name == "party")) or said & (_LABEL | {"vehicle"}):
            return False
        return any(
            (counts(cell) or 0) > self._seats(row)
            for cell, row in self._beside(column, "party", "companions")
        )

    def _seats(self, row: list[str]) -> int:
        """From the cells of the party, if there is such a column, and then of the companions."""
        own, *others = row if "party" in self.used else ["", *row]
        return (counts(own) or 1) + sum(counts(cell) or 0 for cell in others)

    def _is_mobility(self, column: Column) -> bool:
        is_named = column.words & _MOBILITY and not column.words & {"id", "name", "phone"}
        is_new = not self.used.keys() & {"mobility", "wheelchairs"}
        for cell, row in self._beside(column, "mobility", "wheelchairs"):
            riders = self.codes.riders(cell)
            says_so = riders.wheelchairs if riders else is_named and is_new and counts(cell) != 0
            if says_so and not any(counts(t) or (self.codes.riders(t) or (0, 0))[1] for t in row):
                return True
        return False

    def _holds_times(self, column: Column, said: frozenset[str]) -> bool:
        no_time = column.words & (_RECORD - {"start"} | {"duration", "length"})
        return bool(column.words & said) and not no_time and column.mostly(is_time)

    def _is_return(self, column: Column) -> bool:
        if not self._holds_times(column, _RETURN):
            return False
        booked = {minutes_of_day(t) for c in self.used.get("pickup_time", ()) for t in c.values}
        return not booked | {None} >= set(map(minutes_of_day, column.values))

    def _is_window_end(self, column: Column) -> bool:
        return (
            bool(column.words & _PICKUP)
            and "pickup_time" in self.used
            and self._holds_times(column, _words("latest"))
        )

    def _is_appointment(self, column: Column) -> bool:
        """An arrival time that is no later keeps the appointment as well."""
        if not self._holds_times(column, _ARRIVAL) or "earliest" in column.words:
            return False
        has_appointment = any(c.words & _APPOINTMENT for c in self.used.get("arrival_time", ()))
        if has_appointment and column.words & {"do", "drop", "dropoff"}:
            return False  # the exporter's own estimate
        for cell, row in self._beside(column, "arrival_time"):
            due, kept = minutes_of_day(cell), minutes_of_day(row[0]) if row else None
            if due is not None and (kept is None or kept > due):
                return True
        return False

    def _is_pickup(self, column: Column) -> bool:
        return self._holds_times(column, _PICKUP) and any(
            is_time(cell) and not any(row) for cell, row in self._beside(column, "pickup_time")
        )

    def _is_date(self, column: Column) -> bool:
        """Days of travel lie close together or recur, as birthdays and the like do not."""
        times = [c for name in ("pickup_time", "arrival_time") for c in self.used.get(name, ())]
        if "date" in self.used or any(other.mostly(is_date) for other in times):
            return False
        filled = len(column.cells) - column.cells.count("")
        if column.words & (_RECORD | _LABEL) or 2 * filled <= len(column.cells):
            return False
        is_named = column.words & _DATE and not column.words & {"care", "time", "program", "center"}
        if not (is_named or column.mostly(is_date)):
            return False
        days = set(map(read_date, column.values))
        if len(dates := [day for day in days if isinstance(day, date)]) < 2:
            return len(days) > 1
        is_close = (max(dates) - min(dates)).days <= _LONGEST_EXPORT_DAYS
        return is_close or filled >= _FEWEST_TRIPS_A_DAY * len(dates)
