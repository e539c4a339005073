"""Numbers as people write them. A bad one raises ValueError, and the caller says where."""

import re
from collections.abc import Iterable
from typing import Literal

from rdarp.model.validation import LARGEST_VALUE

DecimalMark = Literal[".", ","]

_TO_ASCII = str.maketrans("−－．，", "--.,")
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_FRACTION = re.compile(r"[+-]?\d*([.,])\d+")
# 1,234 and 1.234 are each a thousand or so in one country and a little over one in another.
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’\xa0\u202f])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")


def decimal_mark(cells: Iterable[str], default: DecimalMark = ".") -> DecimalMark:
    """The mark in those numbers of a file that can be read in one way only."""
    marks = {
        match[1]
        for cell in cells
        if (match := _FRACTION.fullmatch(cell)) and not _TWO_WAYS.fullmatch(cell)
    }
    return "." if "." in marks else "," if marks else default


def number(text: str, mark: DecimalMark = ".", least: float = 0.0) -> float:
    digits = text.strip().translate(_TO_ASCII)
    if not digits:
        raise ValueError("a number is missing")
    if two_ways := _TWO_WAYS.fullmatch(digits):
        if two_ways[1] != mark:
            thousands, fraction = digits.replace(two_ways[1], ""), digits.replace(two_ways[1], mark)
            raise ValueError(f"{text!r} is ambiguous; write {thousands} or {fraction}")
    elif grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    if not _PLAIN.fullmatch(digits):
        raise ValueError(f"{text!r} is not a number")
    value = float(digits.replace(",", "."))
    if value < least:
        raise ValueError(f"{text} is less than {least:,.0f}")
    if value > LARGEST_VALUE:
        raise ValueError(f"{text} is more than {LARGEST_VALUE:,.0f}")
    return value


def signed(text: str, mark: DecimalMark = ".") -> float:
    return number(text, mark, -LARGEST_VALUE)


def count(text: str, mark: DecimalMark = ".", least: int = 1) -> int:
    value = number(text, mark, least)
    if value % 1:
        raise ValueError(f"{text} is not a whole number")
    return int(value)
