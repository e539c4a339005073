"""The trip-based master: choose routes so that each request is served once."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.solver.core.clock import Clock, Stopped
from rdarp.solver.core.columns import Columns, arc_flows, arc_sums
from rdarp.solver.core.problem import Path, Problem
from rdarp.solver.lp.interface import Solution, back_end
from rdarp.solver.pricing.interface import IMPROVING, Prices
from rdarp.solver.search.arc_row import ArcRow

ZERO = 1e-7


@dataclass(frozen=True)
class ExposureRows:
    """The paper's rows, which hold each rider's measure to `cap`.

    With a `budget` on cost they hold it to a variable instead, and that variable is minimised.
    """

    measure: str
    cap: float
    budget: float | None = None


class Restriction(NamedTuple):
    """What branching, fixing and cuts have decided at one node of the tree."""

    allowed: Flags
    fewest_vehicles: int
    most_vehicles: int
    rows: tuple[ArcRow, ...] = ()


class Box(NamedTuple):
    """The price of artificial columns, which keep the master feasible and its duals calm.

    They hold each request's dual within `width` of `centre`, and other duals below `penalty`.
    """

    centre: Floats
    width: float
    penalty: float


class Master:
    """The linear relaxation at one node, over the routes found so far.

    Rows: requests, the fleet, exposures and budget if any, arc rows. Artificial columns come first.
    """

    def __init__(
        self,
        problem: Problem,
        restriction: Restriction,
        exposure: ExposureRows | None,
        box: Box,
        lp_solver: str,
        clock: Clock,
    ) -> None:
        self.problem, self.restriction, self.exposure = problem, restriction, exposure
        self._clock = clock
        self._travel = np.where(restriction.allowed, problem.travel, np.inf)
        self._budget = exposure.budget if exposure else None
        self._lower, self._upper = self._row_bounds()
        self._fleet_row = problem.requests
        self._first_arc_row = len(self._lower) - len(restriction.rows)
        self._arc_slot, self._rows_of_slot = _index_arcs(restriction.rows, len(problem.travel))
        self._slotted_arcs = np.nonzero(self._arc_slot)
        self._lp = back_end(lp_solver)(self._lower, self._upper)
        self._first_route = self._add_own_columns(box)
        self.columns = Columns.of_paths(problem, [])
        self._costs, self._matrix = np.zeros(0), np.zeros((0, len(self._lower)))
        self._room = 200 + 5 * problem.requests + len(restriction.rows)
        self._objective_at_purge = np.inf

    def _row_bounds(self) -> tuple[Floats, Floats]:
        n, restriction = self.problem.requests, self.restriction
        bounds: list[tuple[float, float]] = [(1.0, 1.0)] * n
        bounds.append((restriction.fewest_vehicles, restriction.most_vehicles))
        if self._budget is not None:
            bounds += [(-np.inf, 0.0)] * n + [(-np.inf, self._budget)]
        elif self.exposure:
            bounds += [(-np.inf, self.exposure.cap)] * n
        bounds += [(row.lower, row.upper) for row in restriction.rows]
        lower, upper = np.array(bounds, dtype=np.float64).T.copy()
        return lower, upper

    def _add_own_columns(self, box: Box) -> int:
        n = self.problem.requests
        own = np.zeros((2 * n + 1 + (self._budget is not None), len(self._lower)))
        own[:n, :n], own[n : 2 * n, :n] = np.eye(n), -np.eye(n)
        own[2 * n, n:] = self._lower[n:] > 0
        costs = np.ones(len(own))
        costs[:n], costs[n : 2 * n] = box.centre + box.width, box.width - box.centre
        costs[2 * n] = box.penalty
        if self._budget is not None:
            own[-1, n + 1 : 2 * n + 1] = -1.0
        self._lp.add_columns(costs, own)
        return len(own)

    def add(self, columns: Columns, duals: Floats | None = None) -> int:
        """Add the allowed routes among `columns`; with `duals`, only those that improve."""
        travel = arc_sums(columns.stops, self._travel)
        columns, travel = columns[travel < np.inf], travel[travel < np.inf]
        if not len(columns):
            return 0
        costs, matrix = travel * (self._budget is None), self._coefficients(columns, travel)
        if duals is not None:
            # Only a route that beats every one present can be new, whatever the LP's rounding.
            to_beat = min(0.0, self.reduced_costs(duals).min(initial=0.0)) - IMPROVING
            chosen = costs - np.einsum("ij,j", matrix, duals) < to_beat
            columns, costs, matrix = columns[chosen], costs[chosen], matrix[chosen]
        if len(columns):
            self._lp.add_columns(costs, matrix)
            self.columns += columns
            self._costs = np.concatenate((self._costs, costs))
            self._matrix = np.concatenate((self._matrix, matrix))
        return len(columns)

    def _coefficients(self, columns: Columns, travel: Floats) -> Floats:
        n, stops = self.problem.requests, columns.stops
        matrix = np.zeros((len(stops), len(self._lower)))
        routes, positions = np.nonzero((stops >= 1) & (stops <= n))
        matrix[routes, stops[routes, positions] - 1] = 1.0
        matrix[:, n] = 1.0
        if self.exposure:
            matrix[:, n + 1 : 2 * n + 1] = columns.exposures
        if self._budget is not None:
            matrix[:, 2 * n + 1] = travel
        if self.restriction.rows:
            slots = self._arc_slot[stops[:, :-1], stops[:, 1:]]
            routes, positions = np.nonzero(slots)
            entries = self._rows_of_slot[slots[routes, positions]]
            firsts = np.flatnonzero(np.diff(routes, prepend=-1))
            matrix[routes[firsts], self._first_arc_row :] = np.add.reduceat(entries, firsts)
        return matrix

    def solve(self) -> Solution:
        self._clock.check()
        with self._clock.phase("master"):
            solution = self._lp.solve(self._clock.remaining)
        if solution is None:
            raise Stopped(
                self._clock.stop_reason if self._clock.expired else "the LP solver failed"
            )
        # A bound is only valid for duals of the right sign.
        duals = np.where(self._lower == -np.inf, np.minimum(solution.duals, 0.0), solution.duals)
        duals = np.where(self._upper == np.inf, np.maximum(duals, 0.0), duals)
        return solution._replace(duals=duals)

    def objective_without(self, banned: Flags) -> float:
        """The objective if the `banned` routes were gone and none took their place."""
        columns = np.flatnonzero(banned) + self._first_route
        self._lp.limit_columns(columns, 0.0)
        objective = self.solve().objective
        self._lp.limit_columns(columns, np.inf)
        return objective

    def purge(self, solution: Solution) -> None:
        """Drop the least promising routes once there are many, since they slow the simplex.

        Only after the objective has fallen, or the same routes could come and go for ever.
        """
        if len(self.columns) > self._room and solution.objective < self._objective_at_purge - ZERO:
            self._objective_at_purge = solution.objective
            kept = self.promising(solution.duals, self._room // 2)
            self._lp.delete_columns(np.flatnonzero(~kept) + self._first_route)
            self.columns = self.columns[kept]
            self._costs, self._matrix = self._costs[kept], self._matrix[kept]

    def promising(self, duals: Floats, count: int) -> Flags:
        """The basis, and other routes by rising reduced cost up to about `count` in all."""
        reduced = self.reduced_costs(duals)
        last = np.partition(reduced, count)[count] if len(reduced) > count else np.inf
        return reduced <= max(last, ZERO)

    def reduced_costs(self, duals: Floats) -> Floats:
        return self._costs - np.einsum("ij,j", self._matrix, duals)

    def prices(self, duals: Floats) -> Prices:
        n = self.problem.requests
        if self._budget is None:
            by_arc = self._travel.copy()
        else:
            by_arc = np.where(
                self.restriction.allowed, -duals[2 * n + 1] * self.problem.travel, np.inf
            )
        by_arc[:, 1 : n + 1] -= duals[:n]
        if self.restriction.rows:
            by_slot = np.einsum("ij,j", self._rows_of_slot, duals[self._first_arc_row :])
            by_arc[self._slotted_arcs] -= by_slot[1:]
        by_exposure = np.zeros(n + 1)
        if self.exposure:
            by_exposure[1:] = -duals[n + 1 : 2 * n + 1]
        return Prices(by_arc, by_exposure, duals[self._fleet_row])

    def lagrangian_bound(self, duals: Floats, least_price: float) -> float:
        """A bound on every plan at this node, if no route is priced below `least_price`.

        It holds for any duals of the right sign, so no proof rests on the LP solver's accuracy.
        """
        n, fleet = self.problem.requests, self.restriction
        sides = np.where(duals > 0, self._lower, np.where(duals < 0, self._upper, 0.0))
        sides[self._fleet_row] = 0.0
        bound = float(np.einsum("i,i", sides, duals))
        if self.exposure and self._budget is not None:
            bound += min(0.0, 1.0 + duals[n + 1 : 2 * n + 1].sum()) * self.exposure.cap
        vehicles = fleet.most_vehicles if least_price < 0 else fleet.fewest_vehicles
        return bound + vehicles * least_price

    def least_price(self, duals: Floats) -> float:
        return float(self.reduced_costs(duals).min(initial=np.inf) + duals[self._fleet_row])

    def uses_artificials(self, solution: Solution) -> bool:
        return bool(solution.values[: 2 * self.problem.requests + 1].max() > ZERO)

    def support(self, solution: Solution) -> tuple[Columns, Floats]:
        """The routes in a solution with their values, largest first."""
        values = solution.values[self._first_route :]
        used = np.argsort(-values, kind="stable")[: np.count_nonzero(values > ZERO)]
        return self.columns[used], values[used]

    def rounded(self, solution: Solution) -> list[Path]:
        """The routes that are more than half used. One route may stand in several columns."""
        columns, values = self.support(solution)
        totals: dict[Path, float] = defaultdict(float)
        for path, value in zip(columns.paths(), values, strict=True):
            totals[path] += value
        return [path for path, total in totals.items() if total > 0.5]

    def flows(self, solution: Solution) -> Floats:
        columns, values = self.support(solution)
        return arc_flows(columns.stops, values, len(self.problem.travel))


def _index_arcs(rows: tuple[ArcRow, ...], nodes: int) -> tuple[Ints, Floats]:
    """A slot for each arc that is in some row, and the rows of each slot. Slot 0 is in none."""
    arcs = sorted({arc for row in rows for arc in row.arcs})
    arc_slot = np.zeros((nodes, nodes), dtype=np.int64)
    for slot, arc in enumerate(arcs, 1):
        arc_slot[arc] = slot
    rows_of_slot = np.zeros((len(arcs) + 1, len(rows)))
    for number, row in enumerate(rows):
        rows_of_slot[[arc_slot[arc] for arc in row.arcs], number] = 1.0
    return arc_slot, rows_of_slot
