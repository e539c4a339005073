"""What the comparison says in sum, with each published plan counted once."""

from collections import Counter
from collections.abc import Iterable, Mapping
from statistics import median
from typing import NamedTuple

from rdarp.study import verdicts
from rdarp.study.names import Setting, published_name
from rdarp.study.tables.table import Row

_SAME_COST = (verdicts.MATCHES, verdicts.TIE, verdicts.MEASURE_BELOW, verdicts.NEWLY_SOLVED)
AT_TIME_LIMIT, CONTRADICTED, CALLED_OPTIMAL = "at time limit", "contradicted", "called optimal"


class Cell(NamedTuple):
    """A published plan in its `table`, with our row under each reading, the nearest first."""

    table: str
    rows: list[Row]

    @property
    def row(self) -> Row:
        return self.rows[0]

    @property
    def verdict(self) -> str:
        return str(self.row["verdict"])

    @property
    def problem(self) -> tuple[str, str]:
        """The cheapest end of a front is the plan without a cap."""
        plan = self.row["plan"].replace("cheapest", "darp")
        return published_name(self.row["instance"]), plan


class Saving(NamedTuple):
    """The plans of one table and one family of instances where we are cheaper."""

    table: str
    family: str
    causes: Counter[str]
    median_percent: float | None
    largest_percent: float | None


def cells_of(rows: Iterable[Row], published: Mapping[str, str]) -> list[Cell]:
    """`published` gives the published table behind each of ours."""
    groups: dict[tuple[str, str, str], list[Row]] = {}
    for row in rows:
        key = published[row["table"]], published_name(row["instance"]), row["plan"]
        groups.setdefault(key, []).append(row)
    return [Cell(key[0], sorted(group, key=_distance)) for key, group in groups.items()]


def _distance(row: Row) -> int:
    """A published plan is held impossible only if it is so under every reading."""
    if row["verdict"] in _SAME_COST:
        return _SAME_COST.index(row["verdict"]) + 1 if "our_cost" in row else len(_SAME_COST)
    return len(_SAME_COST) + 1 + (row["verdict"] == verdicts.BELOW)


def contradictions(cells: list[Cell]) -> list[tuple[Cell, Cell]]:
    """Plans published as optimal, each with a cheaper published plan that also meets its cap."""
    priced = [cell for cell in cells if "published_cost" in cell.row]
    found = []
    for cell in priced:
        cheaper = [
            other
            for other in priced
            if other.row["published_cost"] < cell.row["published_cost"] - verdicts.TOLERANCE
            and _solves(other.problem, cell.problem)
        ]
        if cheaper and cell.row["published_status"] == "optimal":
            found.append((cell, min(cheaper, key=lambda other: other.row["published_cost"])))
    return found


def _solves(problem: tuple[str, str], other: tuple[str, str]) -> bool:
    """Whether each plan for `problem` is one for `other`."""
    if problem[0] != other[0] or other[1] == "safest":
        return False
    own, asked = Setting.named(problem[1]), Setting.named(other[1])
    return not asked.cap or (own.measure == asked.measure and float(own.cap) <= float(asked.cap))


def savings(cells: list[Cell]) -> list[Saving]:
    contradicted = [cell for cell, _ in contradictions(cells)]
    groups: dict[tuple[str, str], list[Cell]] = {}
    for cell in cells:
        if cell.verdict == verdicts.CHEAPER:
            family = cell.row["instance"].partition("-")[0].rstrip("0123456789")
            groups.setdefault((cell.row["table"], family), []).append(cell)
    found = []
    for key, group in groups.items():
        causes = Counter(
            AT_TIME_LIMIT
            if cell.row["published_status"] == "feasible"
            else (CONTRADICTED if cell in contradicted else CALLED_OPTIMAL)
            for cell in group
        )
        percents = [
            -100 * cell.row["cost_difference"] / cell.row["published_cost"]
            for cell in group
            if "cost_difference" in cell.row
        ]
        middle = median(percents) if percents else None
        found.append(Saving(*key, causes, middle, max(percents, default=None)))
    return found
