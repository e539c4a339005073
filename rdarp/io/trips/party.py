"""Who travels on a booking: the head count, companions, wheelchairs and stretchers."""

import logging
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from rdarp.io.faults import Faults
from rdarp.io.numerals import count
from rdarp.io.phrases import counted, some
from rdarp.io.table import Row, fold
from rdarp.io.trips.cells import counts
from rdarp.io.trips.codes import MOBILITIES, Riders, how_many
from rdarp.io.trips.columns import Layout
from rdarp.io.trips.wording import Wording

_warn = logging.getLogger("rdarp").warning


class Party(NamedTuple):
    """`size` includes the others."""

    size: int
    wheelchairs: int
    stretchers: int
    companions: int

    @property
    def needs_lift(self) -> bool:
        return bool(self.wheelchairs or self.stretchers)


class PartyReader:
    def __init__(
        self, faults: Faults, layout: Layout, wording: Wording, rows: Sequence[Row]
    ) -> None:
        self.faults, self.layout, self.wording = faults, layout, wording
        self.companions = [column.at for column in layout.used.get("companions", ())]
        self.unknown_aids: list[str] = []
        self._readers = (
            ("mobility", self._riders),
            ("wheelchairs", self._wheelchairs),
            ("stretchers", self._stretchers),
        )
        self.adds_companions = self._adds_companions(rows)

    def party(self, row: Row) -> Party:
        at, parsed = self.layout.at, partial(self.faults.parsed, row)
        stated = [parsed(at[name], read, Riders()) for name, read in self._readers if name in at]
        people, wheelchairs, stretchers = map(max, zip(Riders(), *stated, strict=True))
        aided = wheelchairs + stretchers
        if "walking" in at:
            people = max(people, parsed(at["walking"], how_many, 0) + aided)
        companions = sum(parsed(column, how_many, 0) for column in self.companions)
        if not self.layout.text(row, "party"):
            return Party(max(1, people, aided) + companions, wheelchairs, stretchers, companions)
        size = parsed(at["party"], lambda text: count(text, self.faults.table.mark), aided + 1)
        size = max(size, people) + companions * self.adds_companions
        if aided > size:
            aids = {"wheelchair": wheelchairs, "stretcher": stretchers}
            listed = " and ".join(counted(number, aid) for aid, number in aids.items() if number)
            cause = f"a party of {size} cannot have {listed}, which are part of it"
            self.faults.add(row, cause, at["party"])
        return Party(size, wheelchairs, stretchers, companions)

    def report(self) -> None:
        if self.unknown_aids:
            _warn(
                "%s: taken to walk: %s; list what is a wheelchair under `codes` in the settings",
                *(self.faults.table.path, some(map(repr, self.unknown_aids))),
            )

    def _riders(self, text: str) -> Riders:
        if riders := self.wording.codes.riders(text):
            return riders
        if fold(text) == "str":
            return Riders(stretchers=1)
        if self.wording.codes.is_stretcher(text):
            raise ValueError(
                f"{text!r} names a stretcher and a wheelchair; write one, or count them as WH1,STR1"
            )
        if self.wording.wheelchairs_matter:
            raise ValueError(
                f"{text!r} is not known to walk or to use a wheelchair; list it in the settings, "
                "as in `codes: {wheelchair: [XW], walking: [BL]}`"
            )
        self.unknown_aids.append(text)
        return Riders()

    def _wheelchairs(self, text: str) -> Riders:
        if counts(text) is not None or text.lstrip("-")[:1].isdigit():
            return Riders(wheelchairs=how_many(text))
        is_a_kind = fold(text) in ("manual", "power", "electric", "standard", "wide", "folding")
        return Riders(wheelchairs=1) if is_a_kind else self._riders(text)._replace(people=0)

    def _stretchers(self, text: str) -> Riders:
        is_named = self.wording.codes.kind(text, MOBILITIES) == "stretcher"
        return Riders(stretchers=1 if is_named else how_many(text))

    def _adds_companions(self, rows: Sequence[Row]) -> bool:
        """A head count may have its companions in it, but not if one is too small for them."""
        layout = self.layout
        sizes = [
            (
                counts(layout.text(row, "party")),
                sum(counts(row.cells[at]) or 0 for at in self.companions),
            )
            for row in rows
        ]
        accompanied = [(size, others) for size, others in sizes if size and others]
        if "companions" in layout.mapped or not accompanied:
            return True
        adds = any(size <= others for size, others in accompanied)
        headings = self.faults.table.header.cells
        party, others = (
            headings[layout.at["party"]],
            ", ".join(headings[at] for at in self.companions),
        )
        _warn(
            "%s: %s; to add them always, write `columns: {companions: [%s]}` in the settings, and "
            "never, list them under `notes`",
            self.faults.table.path,
            f"{others} {'are added to' if adds else 'are taken to be counted in'} {party}",
            others,
        )
        return adds
