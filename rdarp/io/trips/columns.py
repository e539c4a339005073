"""Which column of a trips file holds what."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rdarp.io.table import Row, Table, fold, suggestion, words
from rdarp.io.trips.cells import Column, counts, is_coordinate, is_date, may_hold
from rdarp.io.trips.column_map import Suspect, refusal
from rdarp.io.trips.dates import read_date
from rdarp.io.trips.headings import (
    END_WORDS,
    ENDS,
    NEEDS,
    TIMES,
    WINDOW_ENDS,
    Meaning,
    meaning,
    misspelt,
)
from rdarp.io.trips.values import written_position
from rdarp.io.trips.wording import Wording
from rdarp.model.errors import InputError

# Headings that hold a time in one export and a place in the next.
_TIME_OR_PLACE = {"pickup": "origin", "pu": "origin", "dropoff": "destination", "do": "destination"}
# These are planned with, but their own words are still worth a driver's reading.
_ALSO_COPIED = ("rider", "mobility", "companions", "status")
_DAY_OF_TRAVEL = re.compile(
    "(trip|ride|run|route|travel|service|svc|transport|operating|sched(uled?)?|pickup|pu|appt)*"
    "(date|day|dt|weekday|dow|datum|fecha|jour)(of(travel|trip|ride|service|(the)?week))?"
)
_NO_VALUE = frozenset(("null", "none", "n/a", "na", "-", "–", "—", "?", "tbd", "tba", "unknown"))
_LAST_RANK = 10_000


@dataclass(frozen=True)
class Layout:
    """`used` are the columns that are planned with, and `at` the position of the first of each.

    Companions and the parts of an address may stand in several. `mapped` are the names that the
    settings give. `notes` are copied along; of them, the settings say nothing of the `unused`.
    """

    used: dict[str, list[Column]]
    at: dict[str, int]
    mapped: frozenset[str]
    notes: dict[str, int]
    unused: list[Column]

    def text(self, row: Row, name: str) -> str:
        """Empty also where a word such as NULL stands for no value."""
        if name in ENDS and name in self.at:
            return " ".join(filter(None, (row.cells[column.at] for column in self.used[name])))
        text = row.cells[self.at[name]] if name in self.at else ""
        return "" if text.casefold() in _NO_VALUE and name != "id" else text


def find_layout(table: Table, rows: Sequence[Row], wording: Wording, by_speed: bool) -> Layout:
    """With `by_speed` each place needs its position; otherwise its name will do."""
    columns = [
        Column(at, heading, [row.cells[at] for row in rows])
        for at, heading in enumerate(table.header.cells)
    ]
    columns = [c for c in columns if c.heading or c.values or c.at in table.uncomputed]
    used = {name: _mapped(table, columns, wording, name) for name in wording.columns}
    mapped = frozenset(used)
    used |= _other_address(columns, used)
    taken = [column for its in used.values() for column in its]
    notes_only = [c for c in columns if wording.is_note(c.heading) and not _ends_window(c, used)]
    undeclared = [column for column in columns if column not in taken + notes_only]
    used |= {name: its for name, its in _recognised(table, undeclared, wording) if name not in used}
    name_of = {column: name for name, its in used.items() for column in its}
    unused = [column for column in undeclared if column not in name_of]
    table.require_computed(column.at for column in name_of if column.at in table.uncomputed)
    missing = _missing(used, unused, by_speed)
    if (suspects := list(_suspects(unused, used, missing, wording))) or missing:
        raise refusal(table, wording, suspects, missing, unused)
    notes: dict[str, int] = {}
    for column in columns:
        if column not in name_of or _is_copied(column, name_of[column], wording):
            heading = column.heading or f"column {column.at + 1}"
            if notes.setdefault(heading, column.at) != column.at:
                raise table.error(table.header, f"two columns are headed {heading!r}; keep one")
    return Layout(
        used, {name: its[0].at for name, its in used.items() if its}, mapped, notes, unused
    )


def _mapped(table: Table, columns: list[Column], wording: Wording, name: str) -> list[Column]:
    found = []
    for heading in wording.headings(name):
        matches = [column for column in columns if column.heading == heading] or [
            column for column in columns if column.heading and fold(column.heading) == fold(heading)
        ]
        if len(matches) != 1:
            meant = suggestion(heading, {fold(c.heading): c.heading for c in columns})
            hint = (
                f"did you mean {meant!r}?" if meant else f"it has {', '.join(table.header.cells)}"
            )
            fault = f"several columns {heading!r}" if matches else f"no column {heading!r}; {hint}"
            raise InputError(f"{wording.columns[name].where}: {table.path} has {fault}")
        found += matches
    return found


def _ends_window(column: Column, mapped: dict[str, list[Column]]) -> bool:
    """Whether it is one end of a window whose other end the settings call the booked time.

    A booking's window then holds as a whole, even if the settings list this end under `notes`.
    """
    booked = [its for name in TIMES for its in mapped.get(name, ())]
    names = [meant.name if (meant := meaning(c.heading)) else "" for c in (column, *booked)]
    return any({names[0], name} in ({*WINDOW_ENDS[:2]}, {*WINDOW_ENDS[2:]}) for name in names)


def _other_address(columns: list[Column], used: dict[str, list[Column]]) -> dict[str, list[Column]]:
    """If one end's address is joined from several columns, so is the other's, from their like."""
    for end, other in (ENDS, ENDS[::-1]):
        if len(used.get(end, ())) > 1 and other not in used:
            parts = {address_part(column, other): column for column in columns}
            wanted = [address_part(column, end) for column in used[end]]
            if all(part and part in parts for part in wanted):
                return {other: [parts[part] for part in wanted]}
    return {}


def address_part(column: Column, end: str) -> str:
    """The rest of a heading that names this end of the trip: street, of Pick-up Street."""
    rest = [word for word in words(column.heading) if word not in END_WORDS[end] | {"up", "off"}]
    digits = re.findall(r"\d", column.heading)
    return "".join(rest + digits) if column.words & END_WORDS[end] else ""


def _recognised(
    table: Table, columns: list[Column], wording: Wording
) -> list[tuple[str, list[Column]]]:
    claims: dict[str, list[tuple[int, Column]]] = {}
    for column in columns:
        if meant := _meaning(column, wording):
            claims.setdefault(meant.name, []).append((meant.rank, column))
    recognised = []
    for name, ranked in claims.items():
        (rank, best), *others = sorted(ranked, key=lambda claim: claim[0])
        for other_rank, other in others if name not in wording.columns else ():
            is_other_time = rank > 0 and name == "pickup_time" and other.cells != best.cells
            if other_rank == 0 or (is_other_time and other.values):
                raise table.error(
                    table.header,
                    f"{best.heading!r} and {other.heading!r} both give {name}; keep one, or choose "
                    f"in the settings, as in `columns: {{{name}: {best.heading}}}`",
                )
        recognised.append((name, [c for _, c in ranked] if name == "companions" else [best]))
    return recognised


def _meaning(column: Column, wording: Wording) -> Meaning | None:
    meant, end = meaning(column.heading), _TIME_OR_PLACE.get(fold(column.heading))
    if meant is None or (meant.rank == 0 and not end):
        return meant
    if not column.values:
        return Meaning(meant.name, _LAST_RANK)
    if meant.name == "status" and not column.has(wording.codes.status):
        return Meaning(meant.name, _LAST_RANK - 1)
    if may_hold(meant.name, column, wording):
        return meant
    return Meaning(end, _LAST_RANK - 1) if end else None


def _missing(used: dict[str, list[Column]], unused: list[Column], by_speed: bool) -> list[str]:
    missing = [] if used.keys() & {*TIMES, *WINDOW_ENDS} else ["pickup_time"]
    has_degrees = sum(column.mostly(is_coordinate) for column in unused) >= 4
    for end in ENDS:
        axes = [name for name in (f"{end}_lat", f"{end}_lon") if name not in used]
        if end in used and (not by_speed or used[end][0].mostly(written_position)):
            continue
        missing += axes if by_speed or has_degrees or len(axes) < 2 else [end]
    return missing


def _suspects(
    unused: list[Column], used: dict[str, list[Column]], missing: list[str], wording: Wording
) -> Iterator[Suspect]:
    """Misspelt headings, and days of travel: without them the rows cannot even be chosen."""
    is_dated = "date" in used or any(
        used[name][0].mostly(is_date) for name in TIMES if name in used
    )
    for column in unused:
        name = None if meaning(column.heading) else misspelt(column.heading)
        if not is_dated and (name == "date" or _DAY_OF_TRAVEL.fullmatch(fold(column.heading))):
            if len(set(map(read_date, column.values))) > 1 and (not name or column.mostly(is_date)):
                yield Suspect(column.heading, "date", "a date", column.values)
            continue
        is_wanted = name in missing or not (name is None or name.startswith(("id", "date", *ENDS)))
        if name and is_wanted and name not in used and may_hold(name, column, wording):
            yield Suspect(column.heading, name, f"a misspelling of {name!r}", column.values)


def _is_copied(column: Column, name: str, wording: Wording) -> bool:
    if name in wording.columns or wording.is_note(column.heading):
        return wording.is_note(column.heading)
    if name in NEEDS:  # the manifests show them anyway, but only on a day that has any
        return not column.has(counts)
    return name in _ALSO_COPIED or (name == "date" and fold(column.heading) != "date")
