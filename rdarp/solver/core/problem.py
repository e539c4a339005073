"""An instance and its caps, in the form that kernels take."""

import math
from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Flags, Floats, Ints
from rdarp.model.instance import Instance

# Slack on every limit: far above rounding error, far below the checker's tolerance.
EPSILON = 1e-9

# A route's pick-ups and drop-offs in order, without the depots.
Path = tuple[int, ...]


class Problem(NamedTuple):
    """Arrays are indexed by node. `load` and `risk` are negative at drop-offs.

    `max_span[i]` limits the time from the start of pick-up i to the start of its drop-off. It
    holds the ride limit and the detour cap alike, so no kernel needs to know of the latter.
    """

    requests: int
    vehicles: int
    capacity: int
    travel: Floats
    allowed: Flags
    service: Floats
    earliest: Floats
    latest: Floats
    load: Ints
    risk: Floats
    max_span: Floats
    detour_base: Floats
    max_duration: float
    max_cumulative: float
    max_risk: float


def build_problem(
    instance: Instance, max_risk: float | None = None, max_detour: float | None = None
) -> Problem:
    n = instance.requests
    if instance.allowed_arcs is None:
        allowed = np.ones(instance.travel.shape, dtype=np.bool_)
    else:
        allowed = instance.allowed_arcs.copy()
    # No schedule needs to run later than this, and kernels need finite windows.
    horizon = instance.earliest.max() + instance.service.sum() + instance.travel.max(axis=1).sum()
    problem = Problem(
        requests=n,
        vehicles=min(instance.vehicles, n),
        capacity=instance.capacity,
        travel=instance.travel,
        allowed=allowed,
        service=instance.service.copy(),
        earliest=instance.earliest.copy(),
        latest=np.where(np.isinf(instance.latest), horizon, instance.latest),
        load=np.concatenate(([0], instance.load, -instance.load, [0])),
        risk=np.concatenate(([0.0], instance.risk, -instance.risk, [0.0])),
        max_span=np.concatenate(([0.0], instance.max_ride + instance.service[1 : n + 1])),
        detour_base=np.concatenate(([1.0], instance.detour_base)),
        max_duration=instance.max_duration,
        max_cumulative=instance.max_cumulative_risk,
        max_risk=math.inf,
    )
    return with_cap(with_cap(problem, "risk", max_risk), "detour", max_detour)


def with_cap(problem: Problem, measure: str, cap: float | None) -> Problem:
    """The problem with `measure` (risk or detour) also held to `cap`."""
    if cap is None:
        return problem
    if measure == "risk":
        return problem._replace(max_risk=min(problem.max_risk, float(cap)))
    return problem._replace(max_span=np.minimum(problem.max_span, cap * problem.detour_base))


def with_depots(problem: Problem, path: Path) -> Ints:
    return np.array((0, *path, 2 * problem.requests + 1), dtype=np.int64)


def path_cost(problem: Problem, path: Path) -> float:
    stops = with_depots(problem, path)
    return float(problem.travel[stops[:-1], stops[1:]].sum())


def plan_cost(problem: Problem, paths: list[Path]) -> float:
    return sum(path_cost(problem, path) for path in paths)


def is_partition(problem: Problem, paths: list[Path]) -> bool:
    """Whether the fleet can drive these paths, and they hold every stop once."""
    stops = sorted(node for path in paths for node in path)
    return len(paths) <= problem.vehicles and stops == list(range(1, 2 * problem.requests + 1))
