"""What the tree needs of a pricer, and the loop that makes every pricer exact."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns, route_faults
from rdarp.solver.core.feasibility import FEASIBLE
from rdarp.solver.core.network import Network
from rdarp.solver.pricing.lazy_limits import LazyLimits
from rdarp.solver.pricing.ng_memory import NgMemory
from rdarp.solver.pricing.selection import diverse
from rdarp.solver.pricing.subset_duals import SubsetDuals

IMPROVING = 1e-8


@dataclass(frozen=True)
class ReducedCosts:
    """A route's reduced cost sums `by_arc`, the penalties of `subsets` and the cost of its time.

    That leaves out the dual of its type's row, so it improves the master if it is below
    `vehicle_dual`. Forbidden arcs are infinite. The duals `by_request` only guide quick passes.
    """

    by_arc: Floats
    vehicle_dual: float
    subsets: SubsetDuals
    by_request: Floats | None = field(default=None, kw_only=True)


class Priced(NamedTuple):
    """Feasible routes of low reduced cost, and the `least` found: if `exact`, the least of all.

    An `expensive` exact pass is worth repeating only where little else would do.
    """

    columns: Columns
    least: float
    exact: bool
    expensive: bool


class Candidates(NamedTuple):
    """The best routes of one pass, by rising reduced cost. They may break what it relaxed.

    If it is `exact`, it has missed the least only if that is `threshold` or more, and so of no use.
    """

    stops: Ints
    reduced_costs: Floats
    exact: bool
    expensive: bool = False
    threshold: float = np.inf


class Fixing(NamedTuple):
    """Only routes within `slack` of the `least` reduced cost can be in a better plan.

    `gap` is that slack as a share of the bound. `rowless` says that no branching row tells apart
    fragments that are otherwise alike.
    """

    least: float
    slack: float
    gap: float = 0.0
    rowless: bool = True


@dataclass(frozen=True)
class Pricer(ABC):
    """Solves one type's pricing problem: an elementary shortest path with resource constraints."""

    name: ClassVar[str]
    network: Network
    limits: LazyLimits
    memory: NgMemory
    clock: Clock

    def price(self, costs: ReducedCosts, level: int) -> Priced:
        """Solve a relaxation, and tighten it for as long as all its improving routes are false."""
        problem = self.network.problem
        while True:
            self.clock.check()
            known = self._knowledge
            found = self._search(costs, level)
            chosen = diverse(found.stops, problem.requests, found.expensive)
            stops = found.stops[chosen]
            faults = route_faults(problem, stops)
            improving = found.reduced_costs[chosen] < costs.vehicle_dual - IMPROVING
            stuck = improving.any() and FEASIBLE not in faults[improving]
            self._learn(stops[improving & (faults != FEASIBLE)])
            if stuck and found.exact:
                self.limits.learn(faults[improving])
            if not stuck or known == self._knowledge:
                columns = self.columns_of(stops[faults == FEASIBLE], found.exact)
                least = found.reduced_costs.min(initial=np.inf)
                least = min(least, found.threshold) if found.exact else least
                return Priced(columns, least, found.exact, found.expensive)

    def floor(self, costs: ReducedCosts, clock: Clock) -> float:
        """No route's reduced cost is below this. It keeps to a `clock` of its own if it is slow."""
        return self.price(costs, self.levels - 1).least

    def columns_of(self, stops: Ints, exact: bool) -> Columns:
        return Columns.of(self.network.problem, stops)

    @property
    def levels(self) -> int:
        """How many levels of effort there are. The last is exact."""
        return 1

    @property
    @abstractmethod
    def size(self) -> int:
        """Bytes that this pricer holds and its relatives do not."""

    @abstractmethod
    def narrowed(self, costs: ReducedCosts, fixing: Fixing) -> tuple["Pricer", Flags]:
        """Reduced-cost fixing: a pricer, and the arcs, that suffice for the routes still wanted."""

    @abstractmethod
    def restricted(self, arcs: Flags) -> "Pricer":
        """A pricer for just these arcs, whose work does not change how this one goes about its."""

    @abstractmethod
    def _search(self, costs: ReducedCosts, level: int) -> Candidates: ...

    def _learn(self, false_routes: Ints) -> None:  # noqa: B027
        """A hook to tighten a relaxation of the pricer's own."""

    @property
    def _knowledge(self) -> object:
        """It differs once a relaxation has been tightened."""
        return self.limits.in_force
