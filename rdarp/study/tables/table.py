"""A table: a frame of values, and how each of its columns is shown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

MEASURE_SYMBOLS = {"risk": "H̄", "detour": "D̄"}
MEASURE_NOTES = {
    "risk": "H̄: the largest exposure of any rider.",
    "detour": "D̄: the largest detour rate of any rider.",
}
SHARED_NOTE = "S̄: the most minutes that two bookings are aboard together."
MASTER, PRICING = "T_MP", "T_SP"
TIME_NOTE = f"{MASTER}, {PRICING}: seconds in the master problem and in pricing."
TIE_NOTE = (
    "Where several plans share the least cost, the least such value is shown; the seconds are "
    "those of finding that cost."
)
CSV_DIGITS = 4
SECONDS = ("master_seconds", "pricing_seconds", "seconds")
UNPROVED, NO_PLAN, INFEASIBLE = "†", "–", "∅"
MARK_NOTES = {
    UNPROVED: "not proved optimal within the time limit.",
    INFEASIBLE: "proved infeasible.",
    NO_PLAN: "no value.",
}


class Column(NamedTuple):
    """Without a label, a column is in the CSV only. `status` is the key of its plan's status.

    Text has no `digits`, and wraps at `width` characters. A column added to a released table is
    `last_in_csv`, so that the others keep their places.
    """

    key: str
    label: str = ""
    group: str = ""
    digits: int | None = 2
    status: str = ""
    last_in_csv: bool = False
    in_csv: bool = True
    in_latex: bool = True
    width: int = 24


@dataclass
class Table:
    """An `overview` stands above it. With `sections`, the first column heads runs of rows."""

    title: str
    columns: list[Column]
    rows: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    summary: pd.DataFrame = field(default_factory=pd.DataFrame)
    overview: "Table | None" = None
    sections: bool = False
    label: str = ""


def text(key: str, label: str, **more: Any) -> Column:
    return Column(key, label, digits=None, **more)


INSTANCE = text("instance", "Instance")


def time_columns(prefix: str, group: str) -> list[Column]:
    """The paper has no total, and so neither has our LaTeX."""
    return [
        Column(f"{prefix}_master_seconds", MASTER, group),
        Column(f"{prefix}_pricing_seconds", PRICING, group),
        Column(f"{prefix}_seconds", "Total (s)", group, in_latex=False),
    ]


def percent_change(base: Any, value: Any) -> Any:
    """Of two Series. There is none from a base of 0."""
    return 100 * (value - base) / base.where(base != 0)


def rounded(rows: pd.DataFrame) -> pd.DataFrame:
    """The numbers as the table's CSV has them, so that a difference follows from its cells."""
    numbers = rows.select_dtypes("float").map(lambda value: round(float(value), CSV_DIGITS))
    return rows.assign(**{key: numbers[key] for key in numbers.columns})


def side_by_side(rows: pd.DataFrame, by: str, values: Sequence[str]) -> pd.DataFrame:
    """One row an instance, in their order, with columns such as darp_cost for each of `by`."""
    wide: Any = rows.set_index(["instance", by])[list(values)].unstack(by)
    wide.columns = pd.Index([f"{group}_{value}" for value, group in wide.columns])
    return pd.DataFrame(wide.reindex(rows["instance"].unique()))


def cells(rows: pd.DataFrame, prefix: str, keys: Iterable[str]) -> pd.DataFrame:
    """The columns of one prefix, without it. Those that `rows` lacks are empty."""
    names = {f"{prefix}_{key}": key for key in keys}
    return rows.reindex(columns=list(names)).rename(columns=names)
