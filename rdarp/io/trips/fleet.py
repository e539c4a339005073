"""The vehicle types under `fleet` in the settings."""

import logging
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from rdarp.io.clock import DAY, duration, time_of_day
from rdarp.io.numerals import count
from rdarp.io.trips import prices, values
from rdarp.io.trips.settings_file import Entry
from rdarp.io.trips.slips import read_value
from rdarp.io.trips.values import Place
from rdarp.model.errors import InputError
from rdarp.model.fleet import RATES, Break, VehicleType
from rdarp.model.times import clock

_TEXT_KEYS: dict[str, Callable[[str], Any]] = {
    "name": str,
    "count": count,
    **dict.fromkeys(
        ("seats", "wheelchairs", "seats_per_wheelchair", "stretchers"), partial(count, least=0)
    ),
    "shift": values.shift,
    "max_duration": duration,
    "cost": prices.run_cost,
    **dict.fromkeys(RATES, prices.price),
}
_PLACE_KEYS = ("depot", "start", "end")
_KEYS = (*_TEXT_KEYS, *_PLACE_KEYS, "break")
# A type's key, and the key of the top level that stands for it.
_INHERITED = {"seats": "capacity", "depot": "depot", "shift": "shift"}
# The same for the keys that neither need give.
_OPTIONAL = {key: key for key in ("max_duration", "cost", *RATES)}


@dataclass(frozen=True)
class StatedType:
    """`vehicle` lacks its depot and shift, which depend on the day's places and on the others.

    `called` has the words for `start` and for `end` in a message.
    """

    vehicle: VehicleType
    start: Place
    end: Place
    shift: tuple[float, float]
    called: tuple[str, str]


def read_fleet(
    entries: Mapping[str, Entry], top: Mapping[str, Any], from_options: Collection[str]
) -> tuple[StatedType, ...]:
    """`entries` are the settings' top level, and `top` its values."""
    items = entries["fleet"].value
    if not (isinstance(items, list) and items and isinstance(items[0], Entry)):
        raise InputError(
            f"{entries['fleet'].where}: a list of vehicle types is due here, each starting with a "
            "dash, as in `- {name: Van, count: 2, seats: 4}`"
        )
    keys = [item.known_entries(*_KEYS) for item in items]
    depots = [
        _read_place(own[key]) for own in (entries, *keys) for key in _PLACE_KEYS if key in own
    ]
    located = {depot.name.casefold(): depot for depot in depots if depot.name and depot.position}
    fleet: dict[str, StatedType] = {}
    for number, (item, own) in enumerate(zip(items, keys, strict=True), 1):
        kind = _read_type(item, own, top, str(number))
        start, end = (
            place if place.position else located.get(place.name.casefold(), place)
            for place in (kind.start, kind.end)
        )
        kind = replace(kind, start=start, end=end)
        if fleet.setdefault(kind.vehicle.name, kind) is not kind:
            raise InputError(f"{own.get('name', item).where}: another type has this name")
    for key, option in (_INHERITED | _OPTIONAL).items():
        if option in from_options and all(key in own for own in keys):
            logging.getLogger("rdarp").warning(
                "%s changes nothing: each vehicle type has its own %s", entries[option].where, key
            )
    return _with_vehicles(tuple(fleet.values()), entries, top, from_options)


def read_depot(entry: Entry) -> Place:
    with entry.blamed():
        if not isinstance(entry.value, dict):
            return values.place(entry.text)
        parts = {key: part.text for key, part in entry.known_entries("name", "lat", "lon").items()}
        name = parts.pop("name", "")
        if name and not parts:
            return Place(name)
        if len(parts) != 2:
            raise ValueError("give both lat and lon")
        return Place(name, values.latitude(parts["lat"]), values.longitude(parts["lon"]))


def _read_place(entry: Entry) -> Place:
    if not isinstance(entry.value, dict) and re.fullmatch(r"\d\d?:\d\d.{0,6}", entry.text):
        raise InputError(
            f"{entry.where}: a place is due here; for times, write `shift: 6:00-14:00`"
        )
    return read_depot(entry)


def _read_type(
    item: Entry, own: Mapping[str, Entry], top: Mapping[str, Any], number: str
) -> StatedType:
    given = {key: read_value(key, own[key], _TEXT_KEYS[key]) for key in own if key in _TEXT_KEYS}
    places = {key: read_depot(own[key]) for key in _PLACE_KEYS if key in own}
    if "depot" in places or ("start" in places and "end" in places):
        given["depot"] = places.get("depot")
    for key, default in _INHERITED.items():
        if key not in given and default not in top:
            raise InputError(
                f"{item.where}: `{key}` is missing, and the top level has no `{default}` for it"
            )
        given.setdefault(key, top.get(default))
    given.setdefault("cost", top.get("cost", 0.0))
    _require_room(item, own, given)
    depot, shift = given.pop("depot"), given.pop("shift")
    if "break" in own:
        given["driver_break"] = _read_break(own["break"], shift)
    vehicle = VehicleType(name=given.pop("name", number), **given)
    of_type = f" of vehicle type {vehicle.name!r}"
    start, end = (
        f"the {key}{of_type}" if key in own else "the depot" + of_type * ("depot" in own)
        for key in ("start", "end")
    )
    ends = places.get("start", depot), places.get("end", depot)
    return StatedType(vehicle, *ends, shift, (start, end))


def _require_room(item: Entry, own: Mapping[str, Entry], given: Mapping[str, Any]) -> None:
    seats, places = given["seats"], given.get("wheelchairs", 0)
    folded = given.get("seats_per_wheelchair", 0)
    if not seats and not places and not given.get("stretchers"):
        raise InputError(f"{own['seats'].where}: with no seats or wheelchairs, it carries nobody")
    if places and folded > seats:
        raise InputError(
            f"{own['seats_per_wheelchair'].where}: {folded} is more than its {seats} seats, so no "
            "wheelchair would fit"
        )
    if folded and "wheelchairs" not in given:
        logging.getLogger("rdarp").warning(
            "%s: it takes no wheelchair, as `wheelchairs` does not say how many fit", item.where
        )


def _read_break(entry: Entry, shift: tuple[float, float]) -> Break:
    parts = entry.known_entries("minutes", "between") if isinstance(entry.value, dict) else {}
    if len(parts) != 2:
        raise InputError(
            f"{entry.where}: give `minutes` and `between`, as in "
            "{minutes: 30, between: 10:00-12:00}"
        )
    minutes = read_value("minutes", parts["minutes"], duration)
    if not minutes:
        raise InputError(f"{parts['minutes'].where}: leave the break out if there is none")
    first, last = read_value("between", parts["between"], _start_or_span)
    start, end = shift
    if last < start and first + DAY < end:
        first, last = first + DAY, last + DAY
    if max(first, start) > min(last, end - minutes):
        raise InputError(
            f"{entry.where}: {minutes:g} minutes starting between {clock(first)} and {clock(last)} "
            f"lie outside the shift {clock(start)}-{clock(end)}"
        )
    return Break(minutes=minutes, between=(first, last))


def _start_or_span(text: str) -> tuple[float, float]:
    try:
        return time_of_day(text), time_of_day(text)
    except ValueError:
        return values.span(text)


def _with_vehicles(
    fleet: tuple[StatedType, ...],
    entries: Mapping[str, Entry],
    top: Mapping[str, Any],
    from_options: Collection[str],
) -> tuple[StatedType, ...]:
    """The option `vehicles` can size a fleet of one type. Otherwise the types' counts rule."""
    total = sum(kind.vehicle.count for kind in fleet)
    if top.get("vehicles", total) == total:
        return fleet
    where = entries["vehicles"].where
    if "vehicles" not in from_options:
        logging.getLogger("rdarp").warning(
            "%s: not used; the `count` of each type under `fleet` makes %d in all", where, total
        )
        return fleet
    if len(fleet) > 1:
        raise InputError(f"{where}: the fleet has several types; change their `count` instead")
    return (replace(fleet[0], vehicle=replace(fleet[0].vehicle, count=top["vehicles"])),)
