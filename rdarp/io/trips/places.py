"""A day's places with their positions, for making a table of travel times."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rdarp.io.atomic import PathLike
from rdarp.io.identify import identify
from rdarp.io.phrases import some
from rdarp.io.sources import Sources
from rdarp.io.trips.export import read_export
from rdarp.io.trips.matrix.names import name_key
from rdarp.io.trips.travel import require_positions
from rdarp.io.trips.values import Place
from rdarp.model.errors import InputError


@dataclass(frozen=True)
class ListedPlace:
    """`name` is what a table must call it, and `bookings` are the ids that start or end there."""

    place: Place
    name: str
    bookings: tuple[str, ...]
    is_depot: bool


def read_places(path: PathLike, **options: Any) -> list[ListedPlace]:
    """The depots, then the bookings' places, will-call ones too. `options` are those of `read`.

    The settings need no speed, and their matrix need not exist. A place is listed as "lat,lon" if
    it has no name, or shares it with a place elsewhere.
    """
    path, given = Path(path), {key: value for key, value in options.items() if value is not None}
    sources = Sources(given.get("encoding"))
    kind, table = identify(path, given, sources)
    if kind != "trips":
        raise InputError(f"{path}: this is a {kind} file, and only a trips file has places")
    export = read_export(table, given, sources, needs_travel=False)
    require_positions(path, export.settings)
    uses: list[tuple[Place, str | None]] = [(depot, None) for depot in export.settings.depots]
    for booking in (*export.bookings, *export.will_call):
        uses += [(booking.origin, booking.id), (booking.destination, booking.id)]
    called: dict[str, dict[str, Place]] = {}
    for place, _ in uses:
        if place.name and place.position:
            called.setdefault(name_key(place.name), {}).setdefault(place.position, place)
    listed: dict[str, tuple[Place, str, list[str | None]]] = {}
    unplaced = []
    timed = {booking.id for booking in export.bookings}
    for place, user in uses:
        namesakes = list(called.get(name_key(place.name), {}).values())
        located, name = (
            (namesakes[0], place.name) if len(namesakes) == 1 else (place, place.position)
        )
        if name:
            listed.setdefault(name_key(name), (located, name, []))[2].append(user)
        elif user in timed:
            unplaced.append(f"{place.name!r} (booking {user})")
    if unplaced:
        raise InputError(f"{path}: no latitude and longitude for {some(unplaced)}")
    return [
        ListedPlace(place, name, tuple(dict.fromkeys(filter(None, users))), None in users)
        for place, name, users in listed.values()
    ]
