"""A table of text for a sheet of paper, whose columns share the width by what they hold."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rdarp.io.manifests.trips import Trip

# Points. The room within margins of 10 mm that A4 and Letter both have, upright.
PAGE_WIDTH, PAGE_HEIGHT = 535.0, 725.0
FONT_SIZES = (10.0, 9.5, 9.0, 8.5, 8.0, 7.5, 7.0)
# Of the font's size, and on the safe side for Arial: a character, a line, a cell's padding.
_CHARACTER, _LINE, _PADDING_ACROSS, _PADDING_DOWN = 0.56, 1.2, 0.8, 0.5
_NARROWEST_WRAPPED = 16
_MOST_NOTE_COLUMNS = 2


class Line(NamedTuple):
    """`kind` is the row's style. `cells` are by heading, and may leave some out."""

    kind: str
    cells: Mapping[str, str]
    bold: Collection[str] = ()


@dataclass(frozen=True)
class PaperTable:
    """`characters` says how wide each column is, by its heading."""

    characters: dict[str, float]

    @classmethod
    def around(cls, headings: Iterable[str], lines: Sequence[Line]) -> "PaperTable":
        """Columns for those headings that have any text under them."""
        longest = {
            h: max((len(line.cells.get(h, "")) for line in lines), default=0) for h in headings
        }
        wanted = {
            heading: max([length, *map(len, heading.split())]) + _PADDING_ACROSS / _CHARACTER
            for heading, length in longest.items()
            if length
        }
        widest = max(wanted.values(), default=0.0)
        room = PAGE_WIDTH / (_CHARACTER * FONT_SIZES[2])
        while widest > _NARROWEST_WRAPPED and sum(min(w, widest) for w in wanted.values()) > room:
            widest -= 1
        return cls({heading: min(width, widest) for heading, width in wanted.items()})

    @property
    def shares(self) -> dict[str, float]:
        """Each column's part of the page's width."""
        total = sum(self.characters.values())
        return {heading: width / total for heading, width in self.characters.items()}

    @property
    def font_sizes(self) -> list[float]:
        """Those at which times and other short cells stay on one line, from the largest."""
        largest = PAGE_WIDTH / (_CHARACTER * max(1.0, sum(self.characters.values())))
        return [size for size in FONT_SIZES if size <= largest] or [FONT_SIZES[-1]]

    def heights(self, lines: Iterable[Line], font_size: float) -> list[float]:
        """An estimate in points, since only the program that prints knows the font."""
        room = {
            heading: max(
                1, int((share * PAGE_WIDTH / font_size - _PADDING_ACROSS) / _CHARACTER + 1e-6)
            )
            for heading, share in self.shares.items()
        }
        deepest = (
            max(_lines_taken(line.cells.get(heading, ""), width) for heading, width in room.items())
            for line in lines
        )
        return [font_size * (_LINE * depth + _PADDING_DOWN) for depth in deepest]

    def largest_font(self, lines: Sequence[Line], height: float) -> float:
        """The largest size at which the lines take the fewest pages of that height."""
        lines = [self.header, *lines]

        def pages(size: float) -> int:
            return math.ceil(sum(self.heights(lines, size)) / height)

        fewest = pages(FONT_SIZES[-1])
        return next(size for size in self.font_sizes if pages(size) <= fewest)

    @property
    def header(self) -> Line:
        headings = {heading: heading.strip() for heading in self.characters}
        return Line("header", headings, bold=headings)


def note_cells(trip: Trip, columns: Sequence[str]) -> dict[str, str]:
    """The planner's own columns. A few keep their headings, and many share one cell.

    A trailing space tells their headings from ours.
    """
    if len(columns) <= _MOST_NOTE_COLUMNS:
        return {f"{name} ": trip.notes[name] for name in columns}
    filled = (f"{name}: {trip.notes[name]}" for name in columns if trip.notes[name])
    return {"Notes": "; ".join(filled)}


def _lines_taken(text: str, width: int) -> int:
    if len(text) <= width and "\n" not in text:
        return 1
    lines = 0
    for paragraph in text.splitlines():
        lines, used = lines + 1, 0
        for length in map(len, paragraph.split()):
            if used and used + length > width:
                lines, used = lines + 1, 0
            extra = math.ceil(length / width) - 1
            lines, used = lines + extra, used + length - extra * width + 1
    return max(1, lines)
