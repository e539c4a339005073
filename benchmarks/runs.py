"""Timed solves in worker processes, with their peak memory."""

import csv
import multiprocessing
import os
import resource
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import rdarp
from rdarp import generate
from rdarp.study.public import PUBLIC, main_file

ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Job:
    """`name` is a public instance, or `<kind>-<requests>-<seed>` for a generated one.

    `setting` is darp, risk-X, detour-X or front. Paratransit files are masked, except for fronts.
    """

    name: str
    setting: str
    options: dict[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.name:<20}{self.setting:<9}"


class Run(NamedTuple):
    status: str
    cost: float | None
    gap: float | None
    nodes: int
    seconds: float
    megabytes: float

    @property
    def proved(self) -> bool:
        return self.status in ("optimal", "infeasible")

    def __str__(self) -> str:
        cost = "-" if self.cost is None else f"{self.cost:.3f}"
        return f"{self.status:>11}{cost:>10}{self.nodes:>6}{self.seconds:8.2f}{self.megabytes:6.0f}"


RUN_HEADER = f"{'status':>11}{'cost':>10}{'nodes':>6}{'s':>8}{'MB':>6}"


def reference(table: str) -> list[dict[str, str]]:
    with (ROOT / "tests" / "reference" / f"{table}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def public_file(name: str) -> Path:
    return main_file(Path(os.environ.get("RDARP_DATA") or ROOT / PUBLIC), name)


def peak_megabytes() -> float:
    with suppress(OSError):
        for line in Path("/proc/self/status").read_text().splitlines():
            if line.startswith("VmHWM"):
                return int(line.split()[1]) / 2**10
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def run(job: Job) -> Run:
    # Linux can restart the peak. Elsewhere it is the worker's peak so far.
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")
    instance = _instance(job)
    if job.setting == "front":
        front = rdarp.pareto_front(instance, **job.options)
        nodes = sum(point.statistics.get("nodes", 0) for point in front.points)
        return Run(front.status, None, None, nodes, front.seconds["total"], peak_megabytes())
    measure, _, cap = job.setting.partition("-")
    caps: dict[str, Any] = {f"max_{measure}": float(cap)} if cap else {}
    result = rdarp.solve(instance, **caps, **job.options)
    nodes, seconds = result.statistics.get("nodes", 0), result.seconds["total"]
    return Run(result.status, result.cost, result.gap, nodes, seconds, peak_megabytes())


def run_all(jobs: Iterable[Job], workers: int) -> Iterator[Run]:
    """Results in order. Each worker loads its kernels first, so that no run pays for that."""
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(workers, spawn, initializer=_load_kernels) as pool:
        yield from pool.map(run, jobs)


def _load_kernels() -> None:
    from rdarp.solver import compile_kernels

    compile_kernels()
    rdarp.solve(generate.instance("cordeau", 4), max_risk=15, method="paper")


def _instance(job: Job) -> rdarp.Instance:
    kind, *numbers = job.name.split("-")
    if kind in ("cordeau", "paratransit", "trips"):
        return generate.instance(kind, int(numbers[0]), seed=int(numbers[1]))
    masked = kind in ("AM", "PM") and job.setting != "front"
    return rdarp.read(public_file(job.name), arc_mask=masked)
