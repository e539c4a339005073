"""A mixed-integer program that belongs to no one solver."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

# How far a solver may miss a row or a whole number.
TOLERANCE = 1e-8

# (variable, coefficient) pairs.
Terms = Iterable[tuple[int, float]]


@dataclass(frozen=True)
class Row:
    terms: dict[int, float]
    lower: float
    upper: float


@dataclass(frozen=True)
class Answer:
    """With `finished`, `values` are optimal, or None and `bound` infinite as there are none."""

    finished: bool = False
    values: Sequence[float] | None = None
    bound: float = -math.inf
    nodes: int = 0


@dataclass
class Program:
    """Minimise `cost` over variables that are known by their index."""

    cost: list[float] = field(default_factory=list)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def variable(self, lower: float, upper: float, whole: bool = False) -> int:
        self.cost.append(0.0)
        self.lower.append(float(lower))
        self.upper.append(float(upper))
        self.whole.append(whole)
        return len(self.cost) - 1

    def binary(self) -> int:
        return self.variable(0, 1, whole=True)

    def require(self, terms: Terms, lower: float = -math.inf, upper: float = math.inf) -> None:
        summed: dict[int, float] = defaultdict(float)
        for variable, coefficient in terms:
            summed[variable] += float(coefficient)
        kept = {variable: coefficient for variable, coefficient in summed.items() if coefficient}
        self.rows.append(Row(kept, float(lower), float(upper)))

    def require_if(self, switches: list[int], terms: Terms, lower: float) -> None:
        """`terms` >= `lower` if one of the binary `switches` is on; at most one ever is.

        Otherwise the row gives way by just what the bounds of its variables call for.
        """
        terms = list(terms)
        least = sum(c * (self.lower[v] if c > 0 else self.upper[v]) for v, c in terms)
        if switches and least < lower:
            self.require([*terms, *each(switches, least - lower)], lower=least)


def each(variables: Iterable[int], coefficient: float = 1.0) -> list[tuple[int, float]]:
    return [(variable, coefficient) for variable in variables]


def rise(earlier: int, later: int) -> list[tuple[int, float]]:
    return [(later, 1.0), (earlier, -1.0)]
