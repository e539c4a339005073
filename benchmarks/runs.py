"""One timed solve, and many of them in worker processes."""

import logging
import multiprocessing
import resource
import sys
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import rdarp
from benchmarks import peers
from benchmarks.instances import load

NEAR = 0.02


@dataclass(frozen=True)
class Case:
    """`setting` is darp, risk-X, detour-X or front. `known` is the best cost known, if any.

    With `exact`, that cost is the optimum, and infinite where there is no plan. `known_bound` is
    a published lower bound.
    """

    name: str
    setting: str
    seconds: float
    known: float | None = None
    exact: bool = False
    vehicles: int | None = None
    known_bound: float | None = None

    @property
    def caps(self) -> dict[str, Any]:
        measure, _, cap = self.setting.partition("-")
        return {f"max_{measure}": float(cap)} if cap else {}


@dataclass(frozen=True)
class Solver:
    """One of `peers.PACKAGES`, or else rdarp with these options."""

    label: str
    options: dict[str, Any] = field(default_factory=dict)


class Run(NamedTuple):
    """`cost` is None unless the plan serves everyone. `gap` is None if the bound is trivial.

    `near_after` is the second at which it first held a plan within NEAR of its final bound.
    """

    status: str
    cost: float | None = None
    bound: float | None = None
    gap: float | None = None
    nodes: int = 0
    seconds: float = 0.0
    megabytes: float = 0.0
    near_after: float | None = None

    @property
    def proved(self) -> bool:
        return self.status in ("optimal", "infeasible")


def run(case: Case, solver: Solver, threads: int) -> Run:
    # Linux can restart the peak. Elsewhere it is the worker's peak so far.
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")
    return _solve(case, solver, threads)._replace(megabytes=_peak_megabytes())


def _solve(case: Case, solver: Solver, threads: int) -> Run:
    instance = load(case.name, case.vehicles, masked=case.setting != "front")
    options = {"time_limit": case.seconds, "threads": threads, **solver.options}
    if case.setting == "front":
        front = rdarp.pareto_front(instance, **options)
        nodes = sum(point.statistics.get("nodes", 0) for point in front.points)
        return Run(front.status, nodes=nodes, seconds=front.seconds["total"])
    plans: list[tuple[float, float]] = []
    if solver.label in peers.PACKAGES:
        route = peers.router(solver.label)
        began = time.perf_counter()
        paths = route(instance, case.seconds, threads)
        seconds = time.perf_counter() - began
        result = peers.checked(instance, paths)
    else:
        with _noting(plans):
            result = rdarp.solve(instance, **case.caps, **options)
        seconds = result.seconds["total"]
    if result.has_plan and result.unserved:
        return Run(f"{len(result.unserved)} left", seconds=seconds)
    gap = None if result.statistics.get("trivial_bound") else result.gap
    nodes = result.statistics.get("nodes", 0)
    near = None
    if gap is not None and result.cost is not None and result.bound is not None:
        # Under a riders' order the search's plans are those of a relaxation, and may break it.
        held = [*(plans if instance.order is None else ()), (seconds, result.cost)]
        near = first_near(held, result.bound)
    return Run(result.status, result.cost, result.bound, gap, nodes, seconds, near_after=near)


def first_near(plans: Iterable[tuple[float, float]], bound: float) -> float | None:
    """Each plan is its second and its cost."""
    return min((second for second, cost in plans if cost - bound <= NEAR * cost), default=None)


@contextmanager
def _noting(plans: list[tuple[float, float]]) -> Iterator[None]:
    """Adds each better plan that the search logs."""
    logger = logging.getLogger("rdarp")
    level, shown_from = logger.level, logger.getEffectiveLevel()

    def note(record: logging.LogRecord) -> bool:
        if found := getattr(record, "plan_found", None):
            plans.append(found)
        return record.levelno >= shown_from

    logger.addFilter(note)
    logger.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        logger.setLevel(level)
        logger.removeFilter(note)


def run_all(tasks: Iterable[tuple[Case, Solver]], threads: int, jobs: int) -> Iterator[Run]:
    """Results in order. Beside other solvers each run has a new process, as libraries clash."""
    spawn = multiprocessing.get_context("spawn")
    tasks = list(tasks)
    alone = any(solver.label in peers.PACKAGES for _, solver in tasks)
    pool = ProcessPoolExecutor(jobs, spawn, max_tasks_per_child=1 if alone else None)
    try:
        yield from pool.map(run, *zip(*tasks, strict=True), [threads] * len(tasks))
    finally:
        pool.shutdown(cancel_futures=True)


def _peak_megabytes() -> float:
    with suppress(OSError):
        for line in Path("/proc/self/status").read_text().splitlines():
            if line.startswith("VmHWM"):
                return int(line.split()[1]) / 2**10
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
