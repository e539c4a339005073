"""Text files of numbers with spaces between them, as the benchmark formats are."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from rdarp.io.numerals import DecimalMark
from rdarp.io.table import Row
from rdarp.model.errors import InputError

Fields = Sequence[tuple[str, Callable[[str, DecimalMark], float]]]

_NUMERAL = re.compile(r"[-+−]?[\d.,]*\d\.?([eE][-+]?\d+)?")
_CHARACTERS_SEARCHED = 4000


def first_numbers(text: str, fewest: int) -> Row | None:
    """The first line of `fewest` numbers or more, below any title."""
    for at, line in enumerate(text[:_CHARACTERS_SEARCHED].split("\n"), 1):
        cells = cells_of(line)
        if len(list(filter(_NUMERAL.fullmatch, cells))) >= max(fewest, len(cells) - 1):
            return Row(at, cells)
    return None


def has_shape(text: str, fewest: int, head: int, *usual: int) -> bool:
    """Whether about `head` numbers are followed by lines that mostly have one of `usual`."""
    first, *rows = number_rows(text[:_CHARACTERS_SEARCHED], fewest) or [Row(0, [])]
    fitting = sum(len(row.cells) in usual for row in rows)
    return abs(len(first.cells) - head) <= 1 and 2 * fitting >= len(rows) - 1


def number_rows(text: str, fewest: int) -> list[Row]:
    """Each line that is not blank, from `first_numbers` on."""
    first = first_numbers(text, fewest)
    if first is None:
        return []
    lines = enumerate(text.split("\n")[first.number - 1 :], first.number)
    return [Row(at, cells) for at, line in lines if (cells := cells_of(line))]


def row_values(path: Path, row: Row, fields: Fields, mark: DecimalMark) -> list[float]:
    if len(row.cells) != len(fields):
        raise InputError(
            f"{path}, line {row.number}: {len(row.cells)} values where {len(fields)} are due "
            f"({', '.join(name for name, _ in fields)})"
        )
    values = []
    for cell, (name, parse) in zip(row.cells, fields, strict=True):
        try:
            values.append(parse(cell, mark))
        except ValueError as error:
            raise InputError(f"{path}, line {row.number}, {name}: {error}") from None
    return values


def cells_of(line: str) -> list[str]:
    line = line.partition("#")[0].replace(";", " ").strip().rstrip(",")
    return line.split() if len(line.split()) > 1 else [cell for cell in line.split(",") if cell]
