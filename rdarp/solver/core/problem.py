"""The day as one type of vehicle sees it, in the form that kernels take."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.solver.core.vehicle import Vehicle

# A route's pick-ups and drop-offs in order, without the depots.
Path = tuple[int, ...]


class Problem(NamedTuple):
    """Arrays are indexed by node, and numbers are in the solver's `Units`.

    Nodes 0 and 2n + 1 are this type's depot, and their windows are its shift. All types share the
    matrices of the legs between stops, so read a leg that may touch a depot through `legs`.
    `load` counts persons, and `demand` packs all that a request takes of a vehicle's room. They and
    `risk` are negative at drop-offs.

    `max_span[i]` limits the time from the start of pick-up i to the start of its drop-off. It
    holds the ride limit and the detour cap alike, so no kernel needs to know of the latter.
    `max_shared` limits the time that any two requests are both aboard.
    A request with a finite `outside_cost` may be on no route, at that cost.
    """

    requests: int
    vehicles: int
    vehicle: Vehicle
    stop_travel: Floats
    stop_driving: Floats
    depot_legs: Floats
    allowed: Flags
    service: Floats
    earliest: Floats
    latest: Floats
    load: Ints
    demand: Ints
    risk: Floats
    max_span: Floats
    detour_base: Floats
    outside_cost: Floats
    max_cumulative: float
    max_risk: float
    max_shared: float

    @property
    def nodes(self) -> int:
        return 2 * self.requests + 2

    def with_vehicle(self, **changes: float) -> "Problem":
        return self._replace(vehicle=self.vehicle._replace(**changes))  # type: ignore[arg-type]


def require_reasons(rule: str, reasons: Mapping[str, str]) -> None:
    """Fail unless a pruning rule says why it is safe under every field of a Problem.

    The keys name fields, with spaces between. Rules that rewrite routes call this on import, as a
    new field would otherwise make them wrong in silence.
    """
    if missing := set(Problem._fields).difference(" ".join(reasons).split()):
        raise NotImplementedError(f"{rule} does not account for {', '.join(sorted(missing))}")


def with_cap(problem: Problem, measure: str, cap: float | None) -> Problem:
    """The problem with `measure` (risk, detour or shared) also held to `cap`."""
    if cap is None:
        return problem
    if measure == "risk":
        return problem._replace(max_risk=min(problem.max_risk, float(cap)))
    if measure == "shared":
        return problem._replace(max_shared=min(problem.max_shared, float(cap)))
    return problem._replace(max_span=np.minimum(problem.max_span, cap * problem.detour_base))


def with_depots(problem: Problem, path: Path) -> Ints:
    return np.array((0, *path, 2 * problem.requests + 1), dtype=np.int64)


def read_only(matrix: Floats) -> Floats:
    """Kernels are compiled for read-only matrices, and would be compiled again for others."""
    matrix.flags.writeable = False
    return matrix
