"""Says how each heading was read, and warns where that was a guess that changes the plan."""

import logging
from collections.abc import Sequence
from pathlib import Path

from rdarp.io.phrases import some
from rdarp.io.table import Row
from rdarp.io.trips.cells import counts
from rdarp.io.trips.codes import is_empty
from rdarp.io.trips.column_map import yaml_list
from rdarp.io.trips.columns import Layout, address_part
from rdarp.io.trips.headings import ENDS, TIMES, WINDOW_ENDS, is_firm
from rdarp.io.trips.wording import Wording

_EFFECTS = {
    "service": "the minutes to board and to alight",
    "party": "the people who travel",
    "walking": "the people who walk",
    "companions": "people who come along",
    "wheelchairs": "the people in wheelchairs",
    "stretchers": "the people on stretchers",
    "ride_alone": "who must have the vehicle to themselves",
    "mobility": "who uses a wheelchair",
    "rider": "whose trips belong together",
    "pickup_time": "the booked pick-up",
    "arrival_time": "the time to arrive by",
    **dict.fromkeys(WINDOW_ENDS, "an end of the booking's own window"),
}
_OF_AN_ADDRESS = {"number", "no", "num", "house", "street", "address", "city", "town", "zip"}

_log = logging.getLogger("rdarp")


def announce(
    path: Path, layout: Layout, wording: Wording, rows: Sequence[Row], by_names: bool
) -> None:
    """`rows` are those to be planned. With `by_names`, a table finds the places by their names."""
    in_order = sorted((item for item in layout.used.items() if item[1]), key=lambda i: i[1][0].at)
    headings = {name: " + ".join(column.heading for column in its) for name, its in in_order}
    read = (text if text == name else f"{text!r} as {name}" for name, text in headings.items())
    if not all(text == name and is_firm(text) for name, text in headings.items()):
        _log.info("%s: columns read: %s", path, ", ".join(read))
    for name in headings:
        cells = [row.cells[column.at] for row in rows for column in layout.used[name]]
        said = [cell for cell in cells if counts(cell) != 0 or (name == "service" and cell)]
        if said and _is_guess(name, layout) and (name != "rider" or len(set(said)) < len(said)):
            listed = yaml_list(column.heading for column in layout.used[name])
            _log.warning(
                "%s: the column %r (%s) is read as %s: %s. In the settings, write "
                "`columns: {%s: %s}` if that is meant, or list it under `notes` if not",
                *(path, headings[name], some(said, 4), name, _EFFECTS[name], name, listed),
            )
    statuses = dict.fromkeys(layout.text(row, "status") for row in rows)
    if unknown := [
        s for s in statuses if not wording.codes.status(s) and (len(s) == 1 or not is_empty(s))
    ]:
        _log.warning(
            "%s: the column %r has statuses that are not known, and their trips are planned: %s; "
            "list each in the settings, as in `codes: {planned: [...], cancelled: [...]}`",
            *(path, headings["status"], some(map(repr, unknown))),
        )
    for end in ENDS if by_names else ():
        _warn_of_split_address(path, layout, end)


def _is_guess(name: str, layout: Layout) -> bool:
    """The file could be planned without it, and its heading may mean something else."""
    if name not in _EFFECTS or name in layout.mapped:
        return False
    if name in TIMES:  # a guess only beside a time under a firm heading
        firm = [t for t in TIMES if t in layout.at and is_firm(layout.used[t][0].heading)]
        return bool(firm) and name not in firm
    is_sure = all(c.heading == name or is_firm(c.heading) for c in layout.used[name])
    return name == "service" or not is_sure


def _warn_of_split_address(path: Path, layout: Layout, end: str) -> None:
    if end in layout.mapped or len(layout.used.get(end, ())) != 1:
        return
    parts = [
        c
        for c in layout.unused
        if address_part(c, end) and c.words & _OF_AN_ADDRESS and not c.words & {"phone", "contact"}
    ]
    if parts:
        whole = sorted([*layout.used[end], *parts], key=lambda column: column.at)
        _log.warning(
            "%s: the %s is %r alone; to join its parts, write `columns: {%s: %s}` in the settings",
            *(path, end, layout.used[end][0].heading, end, yaml_list(c.heading for c in whole)),
        )
