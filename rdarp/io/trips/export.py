"""One day of a trips file, with its settings: all that can be read without travel times."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from rdarp.io.sources import Sources
from rdarp.io.table import Table
from rdarp.io.trips.bookings import Booking, read_bookings
from rdarp.io.trips.settings import Settings, read_settings, stated_settings


@dataclass(frozen=True)
class Export:
    settings: Settings
    bookings: tuple[Booking, ...]
    will_call: tuple[Booking, ...] = ()
    cancelled: tuple[str, ...] = ()
    date: str = ""


def read_export(
    table: Table, options: Mapping[str, Any], sources: Sources, *, needs_travel: bool = True
) -> Export:
    stated = stated_settings(table.path, options, sources)
    settings = read_settings(stated, needs_travel=needs_travel)
    return Export(settings, read_bookings(table, settings))
