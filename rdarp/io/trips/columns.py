"""Which column of a trips file holds what."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

from rdarp.io.phrases import some
from rdarp.io.table import Row, Table, fold, suggestion
from rdarp.io.trips.cells import Column, may_hold
from rdarp.io.trips.column_map import advice
from rdarp.io.trips.headings import Meaning, meaning
from rdarp.io.trips.lookalikes import Lookalike, Lookalikes
from rdarp.io.trips.values import written_position
from rdarp.io.trips.wording import Wording
from rdarp.model.errors import InputError

ENDS = ("origin", "destination")
TIMES = ("pickup_time", "arrival_time")
# Headings that hold a time in one export and a place in the next.
_TIME_OR_PLACE = {"pickup": "origin", "pu": "origin", "dropoff": "destination", "do": "destination"}
# These are planned with, but their own words are still worth a driver's reading.
_ALSO_COPIED = ("rider", "mobility", "companions", "status")
_FREE_TEXT = ("note", "notes")
_NO_VALUE = frozenset(("null", "none", "n/a", "na", "-", "–", "—", "?", "tbd", "tba", "unknown"))
_LAST_RANK = 10_000

_warn = logging.getLogger("rdarp").warning


@dataclass(frozen=True)
class Layout:
    """The position of each column that is planned with, and of each that is copied along.

    Only companions may stand in several columns. `mapped` are the names that the settings give.
    """

    at: dict[str, int]
    companions: list[int]
    notes: dict[str, int]
    mapped: frozenset[str]

    def text(self, row: Row, name: str) -> str:
        """Empty also where a word such as NULL stands for no value."""
        text = row.cells[self.at[name]] if name in self.at else ""
        return "" if text.casefold() in _NO_VALUE and name not in ("id", *ENDS) else text


def find_layout(table: Table, rows: Sequence[Row], wording: Wording, by_speed: bool) -> Layout:
    """With `by_speed` each place needs its position; otherwise its name will do."""
    columns = [
        Column(at, heading, [row.cells[at] for row in rows])
        for at, heading in enumerate(table.header.cells)
    ]
    used = {name: _mapped(table, columns, wording, name) for name in wording.columns}
    mapped, taken = frozenset(used), [column for its in used.values() for column in its]
    undeclared = [c for c in columns if c not in taken and not wording.is_note(c.heading)]
    used |= {name: its for name, its in _recognised(table, undeclared, wording) if name not in used}
    name_of = {column: name for name, its in used.items() for column in its}
    free = [c for c in undeclared if c not in name_of and fold(c.heading) not in _FREE_TEXT]
    _require_understood(table, wording, used, free, by_speed)
    _warn_of_cancellations_in_notes(table, columns, wording, "status" in used)
    notes: dict[str, int] = {}
    for column in columns:
        if column not in name_of or _is_copied(column, name_of[column], wording):
            heading = column.heading or f"column {column.at + 1}"
            if notes.setdefault(heading, column.at) != column.at:
                raise table.error(table.header, f"two columns are headed {heading!r}; keep one")
    at = {name: its[0].at for name, its in used.items() if its}
    return Layout(at, [column.at for column in used.get("companions", ())], notes, mapped)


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
    if may_hold(meant.name, column, wording.codes) or (
        meant.name in TIMES and "time" in column.words
    ):
        return meant
    return Meaning(end, _LAST_RANK - 1) if end else None


def _require_understood(
    table: Table,
    wording: Wording,
    used: dict[str, list[Column]],
    free: list[Column],
    by_speed: bool,
) -> None:
    """Stop for a column that is missing, or that may change the plan but has no meaning."""
    judge = Lookalikes(used, frozenset(wording.columns), wording.codes)
    alike: list[Lookalike] = []
    for like in filter(None, map(judge.of, free)):
        if like.looks_like != "wheelchairs" or wording.wheelchairs_matter:
            alike.append(like)
        else:
            _warn(
                "%s: the column %r looks like wheelchairs, each of which takes one seat here; to "
                "plan with them, state a `fleet` and `columns: {%s: %s}`",
                *(table.path, like.column.heading, like.name, like.column.heading),
            )
    missing = _missing(used, free, by_speed)
    causes = [
        f"the column {column.heading!r} looks like {looks_like} ({some(column.values[:3])})"
        for column, _, looks_like in alike
    ]
    if len(missing) == 1:
        causes.append(f"the column {missing[0]!r} is missing")
    elif missing:
        causes.append(f"the columns {', '.join(map(repr, missing))} are missing")
    if by_speed and any(name.endswith(("_lat", "_lon")) for name in missing):
        causes[-1] += "; travel times from a speed need positions, and a `matrix` does not"
    if causes:
        listed = ";\n  ".join(causes)
        raise table.error(table.header, f"{listed}.\n{advice(wording, missing, free, alike)}")
    for column in free:
        if (
            fold(column.heading).endswith("status")
            and meaning(column.heading)
            and "status" not in used
        ):
            _warn(
                "%s: no status in the column %r is known (%s), so each trip is planned; to drop "
                "some, write `codes: {cancelled: [...]}` in the settings",
                *(table.path, column.heading, some(column.values)),
            )
    if free:
        _warn(
            "%s: not planned with, only copied to the manifests: %s "
            "(list them under `notes` in the settings if that is meant)",
            table.path,
            ", ".join(repr(column.heading or f"column {column.at + 1}") for column in free),
        )


def _missing(used: dict[str, list[Column]], free: list[Column], by_speed: bool) -> list[str]:
    missing = [] if "id" in used else ["id"]
    if not used.keys() & TIMES:
        missing.append("pickup_time")
    has_degrees = sum(column.mostly(_has_decimals) for column in free) >= 4
    for end in ENDS:
        axes = [name for name in (f"{end}_lat", f"{end}_lon") if name not in used]
        if end in used and (not by_speed or used[end][0].mostly(written_position)):
            continue
        missing += axes if by_speed or has_degrees or len(axes) < 2 else [end]
    return missing


def _has_decimals(text: str) -> bool:
    return text.replace(",", ".").partition(".")[2].isdecimal()


def _is_copied(column: Column, name: str, wording: Wording) -> bool:
    if name in wording.columns:
        return wording.is_note(column.heading)
    return name in _ALSO_COPIED or (name == "date" and fold(column.heading) != "date")


def _warn_of_cancellations_in_notes(
    table: Table, columns: list[Column], wording: Wording, has_status: bool
) -> None:
    for column in columns if not has_status else ():
        is_undeclared = fold(column.heading) in _FREE_TEXT and not wording.is_note(column.heading)
        if is_undeclared and column.has(lambda text: wording.codes.status(text) == "cancelled"):
            _warn(
                "%s: the column %r calls a trip cancelled, but notes are not planned with; "
                "to drop the trip, say so in a column `status`",
                *(table.path, column.heading),
            )
