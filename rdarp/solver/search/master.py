"""The restricted master, a set-partitioning program: routes that serve each request once."""

from collections import defaultdict
from itertools import compress
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns, arc_flows, arc_sums
from rdarp.solver.core.cost import arc_costs
from rdarp.solver.core.fleet import Fleet, Plan, Tour
from rdarp.solver.core.outcome import Ending, Stopped
from rdarp.solver.lp.barrier import SparseColumns
from rdarp.solver.lp.interface import Solution, back_end
from rdarp.solver.pricing.interface import IMPROVING, ReducedCosts
from rdarp.solver.pricing.subset_duals import times_paid
from rdarp.solver.search.arc_row import ArcRow
from rdarp.solver.search.cuts.subset_row import SubsetRow, as_duals, subset_tables
from rdarp.solver.search.restriction import Restriction

ZERO = 1e-7


class Box(NamedTuple):
    """Box-step stabilisation: the costs of artificial columns, which keep the master feasible.

    They hold each request's dual within `width` of `centre`, and other duals below `penalty`.
    """

    centre: Floats
    width: float
    penalty: float


class Master:
    """The linear relaxation at one node, over the routes found so far.

    Rows: requests, vehicle types, a subclass's side rows, subset rows, arc rows. Artificial
    columns come first, and then one for each request that may go outside.
    """

    def __init__(
        self, fleet: Fleet, restriction: Restriction, box: Box, lp_solver: str, clock: Clock
    ) -> None:
        self.fleet, self.restriction = fleet, restriction
        self._clock, n = clock, fleet.requests
        self._arc_costs = [
            np.where(restriction.allowed & serves, arc_costs(problem), np.inf)
            for problem, serves in zip(fleet.types, restriction.serves, strict=True)
        ]
        self._lower, self._upper = self._row_bounds()
        self._type_rows = slice(n, n + len(fleet.types))
        self._arc_rows = slice(len(self._lower) - len(restriction.rows), None)
        first_subset_row = self._arc_rows.start - len(restriction.subset_rows)
        self._subset_rows = slice(first_subset_row, self._arc_rows.start)
        self._subset_tables = subset_tables(restriction.subset_rows, n)
        self._all_subsets = as_duals(*self._subset_tables, np.ones(len(restriction.subset_rows)))
        self._arc_slot, self._rows_of_slot = _index_arcs(restriction.rows, 2 * n + 2)
        self._slotted_arcs = np.nonzero(self._arc_slot)
        self._lp = back_end(lp_solver)(self._lower, self._upper)
        self.box, self._outside = box, np.flatnonzero(restriction.may_go_outside)
        costs, own = self._own_columns()
        self._lp.add_columns(costs, own)
        self._first_route = len(own)
        self.columns, self._in_program = Columns.empty(), 0
        self._costs, self._matrix = np.zeros(0), np.zeros((0, len(self._lower)))
        self.room = 200 + 5 * n + len(restriction.row_keys())
        self._objective_at_purge = np.inf

    def _side_bounds(self) -> list[tuple[float, float]]:
        return []

    def _row_bounds(self) -> tuple[Floats, Floats]:
        restriction = self.restriction
        bounds = [
            *[(1.0, 1.0)] * self.fleet.requests,
            *zip(restriction.fewest_vehicles, restriction.most_vehicles, strict=True),
            *self._side_bounds(),
            *[(-np.inf, 1.0)] * len(restriction.subset_rows),
            *((row.lower, row.upper) for row in restriction.rows),
        ]
        lower, upper = np.array(bounds, dtype=np.float64).T.copy()
        return lower, upper

    def _own_columns(self) -> tuple[Floats, Floats]:
        """The costs and coefficients of the columns that are no routes."""
        n = self.fleet.requests
        own = np.zeros((2 * n + 1 + len(self._outside), len(self._lower)))
        own[:n, :n], own[n : 2 * n, :n] = np.eye(n), -np.eye(n)
        own[2 * n, n:] = self._lower[n:].clip(0)
        own[2 * n + 1 + np.arange(len(self._outside)), self._outside - 1] = 1.0
        return np.append(self._box_costs(), self.fleet.outside_cost[self._outside]), own

    def _box_costs(self, stretch: Floats | float = 1.0) -> Floats:
        centre, width, penalty = self.box.centre, self.box.width * stretch, self.box.penalty
        penalty *= max(1.0, self._lower[self.fleet.requests :].max())
        return np.concatenate((centre + width, width - centre, [penalty]))

    def move_box(self, duals: Floats, growth: float, stretch: Floats | float) -> None:
        width = growth * self.box.width
        self.box = Box(duals[: self.fleet.requests], width, max(width, self.box.penalty))
        self._lp.change_first_costs(self._box_costs(stretch))
        self._objective_at_purge = np.inf

    def add(self, columns: Columns, duals: Floats | None = None) -> int:
        """Add the new and allowed routes among `columns`; with `duals`, those that improve."""
        if not len(columns := self._allowed(columns)):
            return 0
        costs, matrix = self._entries(columns)
        if duals is None:
            chosen = ~np.isin(self._codes(costs, matrix), self._codes(self._costs, self._matrix))
        else:
            # Only a route that beats every one present can be new, whatever the LP's rounding.
            to_beat = min(0.0, self.reduced_costs(duals).min(initial=0.0)) - IMPROVING
            chosen = costs - np.einsum("ij,j", matrix, duals) < to_beat
        columns, costs, matrix = columns[chosen], costs[chosen], matrix[chosen]
        if len(columns):
            self.columns += columns
            self._costs = np.concatenate((self._costs, costs))
            self._matrix = np.concatenate((self._matrix, matrix))
        return len(columns)

    def _allowed(self, columns: Columns) -> Columns:
        allowed = np.empty(len(columns), dtype=np.bool_)
        for vehicle_type in np.unique(columns.types):
            driven = columns.types == vehicle_type
            sums = arc_sums(columns.stops[driven], self._arc_costs[vehicle_type])
            allowed[driven] = sums < np.inf
        return columns[allowed]

    def _codes(self, costs: Floats, matrix: Floats) -> Floats:
        """Equal for equal columns, and almost surely for no others."""
        return costs + np.einsum("ij,j", matrix, np.sqrt(np.arange(len(self._lower)) + np.pi))

    def _entries(self, columns: Columns) -> tuple[Floats, Floats]:
        """The objective and the coefficients of routes."""
        n, stops = self.fleet.requests, columns.stops
        matrix = np.zeros((len(stops), len(self._lower)))
        routes, positions = np.nonzero((stops >= 1) & (stops <= n))
        np.add.at(matrix, (routes, stops[routes, positions] - 1), 1.0)
        matrix[np.arange(len(stops)), n + columns.types] = 1.0
        if self.restriction.subset_rows:
            matrix[:, self._subset_rows] = times_paid(self._all_subsets, stops)
        if self.restriction.rows:
            slots = self._arc_slot[stops[:, :-1], stops[:, 1:]]
            routes, positions = np.nonzero(slots)
            entries = self._rows_of_slot[slots[routes, positions]]
            firsts = np.flatnonzero(np.diff(routes, prepend=-1))
            matrix[routes[firsts], self._arc_rows] = np.add.reduceat(entries, firsts)
        return columns.costs, matrix

    def solve(self) -> Solution:
        self._clock.check()
        with self._clock.phase("master"):
            if (first := self._in_program) < len(self.columns):
                self._lp.add_columns(self._costs[first:], self._matrix[first:])
                self._in_program = len(self.columns)
            solution = self._lp.solve(self._clock.remaining)
        if solution is None:
            raise self._failure()
        return solution._replace(duals=self.signed(solution.duals))

    def _failure(self) -> Stopped:
        return Stopped(self._clock.ending if self._clock.expired else Ending.LP_FAILED)

    def signed(self, duals: Floats) -> Floats:
        """A bound is only valid for duals of the right sign."""
        duals = np.where(self._lower == -np.inf, np.minimum(duals, 0.0), duals)
        return np.where(self._upper == np.inf, np.maximum(duals, 0.0), duals)

    @property
    def row_bounds(self) -> tuple[Floats, Floats]:
        return self._lower, self._upper

    def sparse_columns(self) -> SparseColumns:
        """The routes, and then the requests' ways outside."""
        rows = np.arange(len(self._outside) + 1)
        costs = self.fleet.outside_cost[self._outside]
        outside = SparseColumns(costs, rows, self._outside - 1, np.ones(len(costs)))
        return SparseColumns.of(self._costs, self._matrix).beside(outside)

    def objective_without(self, banned: Flags) -> float:
        """Once solved: the objective if the `banned` routes were gone and none took their place."""
        self._clock.check()
        with self._clock.phase("master"):
            columns = np.flatnonzero(banned) + self._first_route
            objective = self._lp.objective_without(columns, self._clock.remaining)
        if objective is None:
            raise self._failure()
        return objective

    def purge(self, solution: Solution) -> None:
        """Drop the least promising routes once there are many, since they slow the simplex.

        Only after the objective has fallen, or the same routes could come and go for ever.
        """
        if len(self.columns) > self.room and solution.objective < self._objective_at_purge - ZERO:
            self._objective_at_purge = solution.objective
            self.thin(solution.duals, self.room // 2)

    def thin(self, duals: Floats, count: int) -> None:
        """Keep only about so many routes, the most promising."""
        kept = self.promising(duals, count)
        if len(gone := np.flatnonzero(~kept[: self._in_program])):
            self._lp.delete_columns(gone + self._first_route)
        self.columns, self._in_program = self.columns[kept], self._in_program - len(gone)
        self._costs, self._matrix = self._costs[kept], self._matrix[kept]

    def promising(self, duals: Floats, count: int) -> Flags:
        """The basis, and other routes by rising reduced cost up to about `count` in all."""
        reduced = self.reduced_costs(duals)
        last = np.partition(reduced, count)[count] if len(reduced) > count else np.inf
        return reduced <= max(last, ZERO)

    def reduced_costs(self, duals: Floats) -> Floats:
        return self._costs - np.einsum("ij,j", self._matrix, duals)

    def pricing_costs(self, duals: Floats, vehicle_type: int) -> ReducedCosts:
        by_arc = self._less_duals(self._arc_costs[vehicle_type].copy(), duals)
        subsets = self._all_subsets
        if self.restriction.subset_rows:
            subsets = as_duals(*self._subset_tables, -duals[self._subset_rows])
        vehicle_dual, by_request = (
            self.vehicle_duals(duals)[vehicle_type],
            duals[: self.fleet.requests],
        )
        return ReducedCosts(by_arc, vehicle_dual, subsets, by_request=by_request)

    def _less_duals(self, by_arc: Floats, duals: Floats) -> Floats:
        n = self.fleet.requests
        by_arc[:, 1 : n + 1] -= duals[:n]
        if self.restriction.rows:
            by_slot = np.einsum("ij,j", self._rows_of_slot, duals[self._arc_rows])
            by_arc[self._slotted_arcs] -= by_slot[1:]
        return by_arc

    def lagrangian_bound(self, duals: Floats, least_costs: Floats) -> float:
        """A bound on every plan at this node, if no reduced cost is below its type's least.

        It holds for any duals of the right sign, so no proof rests on the LP solver's accuracy.
        """
        sides = np.where(duals > 0, self._lower, np.where(duals < 0, self._upper, 0.0))
        sides[self._type_rows] = 0.0
        fleet = self.restriction
        vehicles = np.where(least_costs < 0, fleet.most_vehicles, fleet.fewest_vehicles)
        used = vehicles > 0
        outside = self.fleet.outside_cost[self._outside] - duals[self._outside - 1]
        columns = (vehicles[used] * least_costs[used]).sum() + outside.clip(max=0.0).sum()
        return float(np.einsum("i,i", sides, duals) + columns)

    def least_costs(self, duals: Floats) -> Floats:
        """For each type, among the routes present."""
        least = np.full(len(self.fleet.types), np.inf)
        np.minimum.at(least, self.columns.types, self.reduced_costs(duals))
        return least + duals[self._type_rows]

    def vehicle_duals(self, duals: Floats) -> Floats:
        return duals[self._type_rows]

    def uses_artificials(self, solution: Solution) -> bool:
        return bool(solution.values[: 2 * self.fleet.requests + 1].max() > ZERO)

    def pressing(self, solution: Solution) -> Floats:
        """By request: 1 if its dual presses on the top of the box, -1 if on the bottom."""
        short, over = solution.values[: 2 * self.fleet.requests].reshape(2, -1) > ZERO
        return 1.0 * short - over

    def vehicles(self, solution: Solution) -> Floats:
        """By type."""
        columns, values = self.support(solution)
        return np.bincount(columns.types, values, len(self.fleet.types)).astype(np.float64)

    def fixed_costs(self, solution: Solution) -> float:
        each = [problem.vehicle.fixed_cost for problem in self.fleet.types]
        return float((self.vehicles(solution) * each).sum())

    def outside_shares(self, solution: Solution) -> Floats:
        """By request."""
        shares = np.zeros(self.fleet.requests + 1)
        shares[self._outside] = solution.values[2 * self.fleet.requests + 1 :][: len(self._outside)]
        return shares

    def is_integral(self, solution: Solution) -> bool:
        values = solution.values[self._first_route :]
        return bool(np.abs(values - values.round()).max(initial=0.0) < 10 * ZERO)

    def binding_subsets(self, solution: Solution) -> list[SubsetRow]:
        """The subset rows that have a dual or no slack."""
        values, rows = solution.values[self._first_route :], self._subset_rows
        binds = (np.einsum("i,ij", values, self._matrix[:, rows]) > 1 - ZERO) | (
            solution.duals[rows] < 0
        )
        return list(compress(self.restriction.subset_rows, binds))

    def support(self, solution: Solution) -> tuple[Columns, Floats]:
        """The routes in a solution with their values, largest first."""
        values = solution.values[self._first_route :]
        used = np.argsort(-values, kind="stable")[: np.count_nonzero(values > ZERO)]
        return self.columns[used], values[used]

    def rounded(self, solution: Solution) -> Plan:
        """The routes that are more than half used. One route may stand in several columns."""
        columns, values = self.support(solution)
        totals: dict[Tour, float] = defaultdict(float)
        for tour, value in zip(columns.tours(), values, strict=True):
            totals[tour] += value
        return [tour for tour, total in totals.items() if total > 0.5]

    def flows(self, solution: Solution) -> Floats:
        columns, values = self.support(solution)
        return arc_flows(columns.stops, values, 2 * self.fleet.requests + 2)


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
