"""Writes a mixed-integer program down, a variable and a row at a time."""

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from rdarp.solver.core.clock import Clock
from rdarp.solver.lp.interface import Mip, Rows

# (variable, coefficient) pairs.
Terms = Iterable[tuple[int, float]]


class Program:
    """Minimise `cost` over variables that are known by their index."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.cost: list[float] = []
        self.lower: list[float] = []
        self.upper: list[float] = []
        self._whole: list[bool] = []
        self._sides: list[tuple[float, float]] = []
        self._starts = [0]
        self._variables: list[int] = []
        self._coefficients: list[float] = []

    def mip(self) -> Mip:
        lower, upper = np.array(self._sides, dtype=float).T.copy()
        entries = np.array(self._variables), np.array(self._coefficients)
        rows = Rows(lower, upper, np.array(self._starts), *entries)
        bounds = np.array(self.lower), np.array(self.upper)
        return Mip(np.array(self.cost), *bounds, np.array(self._whole), rows)

    def variable(self, lower: float, upper: float, whole: bool = False) -> int:
        self.cost.append(0.0)
        self.lower.append(float(lower))
        self.upper.append(float(upper))
        self._whole.append(whole)
        return len(self.cost) - 1

    def binary(self) -> int:
        return self.variable(0, 1, whole=True)

    def require(self, terms: Terms, lower: float = -math.inf, upper: float = math.inf) -> None:
        """Add a row. Raises `Stopped` if time is up, since a large model takes seconds to write."""
        self._clock.check()
        summed: dict[int, float] = defaultdict(float)
        for variable, coefficient in terms:
            summed[variable] += float(coefficient)
        kept = {variable: coefficient for variable, coefficient in summed.items() if coefficient}
        self._variables += kept
        self._coefficients += kept.values()
        self._starts.append(len(self._variables))
        self._sides.append((lower, upper))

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
