"""What a column's cells look like, whatever its heading says."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from rdarp.io.clock import duration
from rdarp.io.phrases import some
from rdarp.io.table import fold, words
from rdarp.io.trips.codes import Codes, how_many, is_empty
from rdarp.io.trips.dates import read_date
from rdarp.io.trips.headings import NEEDS, TIMES, WINDOW_ENDS
from rdarp.io.trips.time_form import AS_WRITTEN, TimeForm
from rdarp.io.trips.wording import Wording

_LARGEST_PARTY = 99
_FEW = 20
_LONGEST_BOARDING = 60
_KIND_OF_RIDER = re.compile("y|n|yes|no|true|false|adult|senior|child|student|new|regular|ada")
_TELLING = re.compile(
    r"wheel ?chair|\bw/?c\b|scooter|stretcher|gurney|\blift\b|\bramp\b|bariatric|oxygen|\balone\b|"
    r"escort|companion|cancel|no.?show|will.?call|round.?trip",
    re.IGNORECASE,
)


@dataclass(eq=False)
class Column:
    at: int
    heading: str
    cells: list[str]

    @cached_property
    def values(self) -> list[str]:
        """The different texts that are not blank."""
        return list(dict.fromkeys(filter(None, self.cells)))

    @cached_property
    def words(self) -> set[str]:
        return set(words(self.heading))

    def has(self, test: Callable[[str], object]) -> bool:
        return any(map(test, self.values))

    def mostly(self, test: Callable[[str], object]) -> bool:
        sample = [value for value in self.values[:200] if not is_empty(value)]
        return 2 * sum(bool(test(value)) for value in sample) >= len(sample) > 0


def may_hold(name: str, column: Column, wording: Wording) -> bool:
    """Whether the cells could be those of the column `name`: Service may hold 5, or Dialysis."""
    codes = wording.codes
    if name in (*TIMES, *WINDOW_ENDS):
        is_named = "time" in column.words or column.heading == name
        return column.has(wording.times.is_time) or column.has(
            lambda text: codes.is_will_call(text) or (is_named and text[0].isdigit())
        )
    if name in ("party", "companions", "walking", "cancelled", "will_call", *NEEDS):
        is_size = is_count if name == "party" else is_few
        return column.mostly(is_size) or all(map(is_empty, column.values))
    if name == "mobility":
        return column.has(lambda text: not is_empty(text) and codes.riders(text))
    if name == "service":
        is_all = all(_is_boarding(text) or is_empty(text) for text in column.values)
        return is_all or (fold(column.heading) != "service" and column.mostly(_is_boarding))
    if name == "rider":
        return not all(_KIND_OF_RIDER.fullmatch(fold(text)) for text in column.values)
    if name.endswith(("_lat", "_lon", "_cost")):
        return column.mostly(lambda text: re.search(r"\d", text))
    if name in ("age", "risk", "max_ride", "county_level"):
        return column.mostly(lambda text: re.match(r"[\d.]", text))
    return bool(column.values)


def holds(column: Column, codes: Codes) -> str | None:
    """What the cells are, with some of them, if they are of a kind that changes plans."""
    kinds: dict[str, Callable[[str], object]] = {
        "flags": lambda text: is_count(text) and not text[0].isdigit(),
        "small counts": is_few,
        "times": lambda text: re.match(r"(.*[ T])?\d\d?:\d\d", text) or is_time(text),
        "dates": is_date,
    }
    for kind, test in kinds.items():
        if column.mostly(test):
            return f"{kind}: {some(sorted(column.values), 4)}"
    said = [
        text
        for text in column.values
        if _TELLING.search(text) or (not is_empty(text) and codes.riders(text))
    ]
    if said:
        return some((repr(text[:60]) for text in said), 4)
    return (
        f"flags: {some(column.values)}"
        if column.has(lambda t: fold(t) in ("n", "no", "false"))
        else None
    )


def minutes_of_day(text: str, numbers: str | None = None) -> float | None:
    form = TimeForm(numbers, AS_WRITTEN)
    return form.read(text)[1] if form.is_time(text) else None


def is_time(text: str) -> bool:
    return minutes_of_day(text) is not None


def is_date(text: str) -> bool:
    """A bare number is not taken for one: 45362 may be a postcode."""
    return bool(re.search(r"\d\W+\w+\W+\d|[a-z]{3}\W+\d+\W+\d", text)) and isinstance(
        read_date(text), date
    )


def is_coordinate(text: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?1?\d\d?[.,]\d\d+ ?°? ?[NSEW]?", text))


def counts(text: str) -> int | None:
    try:
        number = how_many(text)
    except ValueError:
        return None
    return number if number <= _LARGEST_PARTY else None


def is_count(text: str) -> bool:
    return counts(text) is not None


def is_few(text: str) -> bool:
    return counts(text) in range(_FEW + 1)


def _is_boarding(text: str) -> bool:
    try:
        return duration(text, "," if "," in text else ".") <= _LONGEST_BOARDING
    except ValueError:
        return False
