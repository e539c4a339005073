"""Which column of a trips file holds what."""

import logging
import re
from collections.abc import Collection, Sequence

from rdarp.io.table import Table, fold, suggestion

_ORIGIN, _DESTINATION = ("origin", "pickup", "from"), ("destination", "dropoff", "dest", "to")
_ALIASES = {
    "id": ("booking", "booking id", "trip id"),
    "origin": ("from", "origin address", "pickup address"),
    "destination": ("to", "destination address", "dropoff address"),
    "origin_lat": tuple(end + axis for end in _ORIGIN for axis in ("lat", "latitude")),
    "origin_lon": tuple(end + axis for end in _ORIGIN for axis in ("lon", "lng", "longitude")),
    "destination_lat": tuple(end + axis for end in _DESTINATION for axis in ("lat", "latitude")),
    "destination_lon": tuple(
        end + axis for end in _DESTINATION for axis in ("lon", "lng", "longitude")
    ),
    "pickup_time": ("pickup", "departure time"),
    "arrival_time": ("arrival", "dropoff time", "appointment time"),
    "party": ("party size", "passengers"),
    "max_ride": ("ride limit", "max ride time"),
    "risk": ("risk score",),
    "age": ("ages",),
    "purpose": ("trip purpose",),
    "county_level": ("county risk level",),
    "date": (),
}
_KNOWN = {fold(alias): name for name, aliases in _ALIASES.items() for alias in (name, *aliases)}
_HARMLESS_UNIT = re.compile(r"\s*[(\[](min(ute)?s?\.?|h+:mm|years|deg(rees)?)[)\]]", re.IGNORECASE)


def header_score(cells: Sequence[str]) -> int:
    score = len({_meaning(cell) for cell in cells} - {None})
    return score if score >= 2 else 0


def find_columns(table: Table, notes: Collection[str]) -> tuple[dict[str, int], dict[str, int]]:
    """The position of each column that is planned with, and of each that is only passed on.

    `notes` are the columns that the settings declare to be of the second kind.
    """
    declared = {fold(note) for note in notes}
    used: dict[str, int] = {}
    passed_on: dict[str, int] = {}
    for at, heading in enumerate(table.header.cells):
        name = None if fold(heading) in declared else _meaning(heading)
        columns, key = (used, name) if name else (passed_on, heading or f"column {at + 1}")
        if key in columns:
            first = table.header.cells[columns[key]]
            raise table.error(table.header, f"{first!r} and {heading!r} both give {key}; keep one")
        columns[key] = at
    absent = {alias: name for alias, name in _KNOWN.items() if name not in used}
    undeclared = [h for h in passed_on if fold(h) not in declared | {"note", "notes"}]
    for heading in undeclared:
        if meant := _misspelling(heading, absent):
            raise table.error(
                table.header,
                f"the column {heading!r} looks like a misspelling of {meant!r}; rename it, or "
                "list it under `notes` in the settings",
            )
    if "id" not in used:
        raise table.error(table.header, "the column 'id' is missing")
    if not used.keys() & {"pickup_time", "arrival_time"}:
        raise table.error(table.header, "a column 'pickup_time' or 'arrival_time' is missing")
    if undeclared:
        logging.getLogger("rdarp").warning(
            "%s: not planned with, only copied to the manifests: %s "
            "(list them under `notes` in the settings if that is meant)",
            table.path,
            ", ".join(map(repr, undeclared)),
        )
    return used, passed_on


def _meaning(heading: str) -> str | None:
    return _KNOWN.get(fold(_HARMLESS_UNIT.sub("", heading)))


def _misspelling(heading: str, absent: dict[str, str]) -> str | None:
    bare = fold(re.sub(r"[(\[].*", "", heading))
    shuffled = (name for alias, name in absent.items() if sorted(alias) == sorted(bare))
    return next(shuffled, None) or suggestion(bare, absent, cutoff=0.8)
