"""The exact methods side by side, on the public instances and on growing generated ones."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import geometric_mean
from typing import Any

from benchmarks.runs import RUN_HEADER, Job, Run, reference, run_all
from rdarp.model.choices import CUT_FAMILIES

FRONTS = ("AM-25-5-b", "AM-32-7-b", "PM-25-5-a", "PM-32-7-c")
SIZES = {"cordeau": (48, 96, 192, 480), "paratransit": (30, 60, 120, 300)}


def table_cells() -> dict[tuple[str, str], float | None]:
    """The 163 cells of the three main tables, with their reference costs."""
    return {
        (row["instance"], row["setting"]): float(row["cost"]) if row["cost"] else None
        for row in reference("optima")
        if row["instance"].startswith("a") or row["reading"] == "masked"
    }


def b_cells() -> dict[tuple[str, str], float | None]:
    rows = (row for row in reference("best_known") if row["instance"].startswith("b"))
    return {(row["instance"], "darp"): float(row["cost"]) for row in rows}


def compare(
    jobs: Sequence[Job], variants: dict[str, dict[str, Any]], workers: int, seconds: float
) -> list[list[Run]]:
    """Run each job in each variant, and print a row a job. Returns the runs of each variant."""
    print(f"{'':29}" + "".join(f"{name:>{len(RUN_HEADER)}}" for name in variants))
    print(f"{'':29}" + RUN_HEADER * len(variants) + ("   ratio" if len(variants) > 1 else ""))
    runs = run_all(
        (
            replace(job, options={"time_limit": seconds, **options})
            for job in jobs
            for options in variants.values()
        ),
        workers,
    )
    rows = []
    for job in jobs:
        rows.append([next(runs) for _ in variants])
        ratio = f"{rows[-1][-1].seconds / rows[-1][0].seconds:8.1f}" if len(variants) > 1 else ""
        print(f"{job}{''.join(map(str, rows[-1]))}{ratio}", flush=True)
    return [list(column) for column in zip(*rows, strict=True)]


def summarise(title: str, runs: Sequence[Run]) -> None:
    print(
        f"{title}: {sum(run.proved for run in runs)} of {len(runs)} proved, "
        f"{sum(run.seconds for run in runs):.1f} s in sum, "
        f"slowest {max(run.seconds for run in runs):.1f} s, "
        f"{sum(run.nodes for run in runs)} nodes, peak {max(run.megabytes for run in runs):.0f} MB"
    )


def _verify(cells: dict[tuple[str, str], float | None], runs: Sequence[Run], within: float) -> None:
    for (cell, cost), run in zip(cells.items(), runs, strict=True):
        differs = (cost is None) != (run.cost is None) or abs(
            (cost or 0) - (run.cost or 0)
        ) > within
        if run.proved and differs:
            raise SystemExit(f"{cell}: {run.status} at {run.cost}, but the reference has {cost}")


def cells(workers: int, seconds: float | None) -> None:
    """The three main tables, by `auto` and by the paper's method."""
    expected = table_cells()
    jobs = [Job(*cell) for cell in expected]
    variants: dict[str, dict[str, Any]] = {
        "auto": {"time_limit": 600},
        "paper": {"method": "paper"},
    }
    auto, paper = compare(jobs, variants, workers, seconds or 60)
    for title, runs in (("auto", auto), ("paper", paper)):
        _verify(expected, runs, 1e-3)
        summarise(title, runs)
    plain = [job.name.startswith("a") and job.setting == "darp" for job in jobs]
    summarise(
        "auto, DARP on the a set", [run for run, kept in zip(auto, plain, strict=True) if kept]
    )
    ratios = [
        slow.seconds / fast.seconds
        for fast, slow in zip(auto, paper, strict=True)
        if slow.seconds > 1
    ]
    print(
        f"on the {len(ratios)} cells where paper takes over 1 s, auto is "
        f"{geometric_mean(ratios):.1f} times faster (geometric mean; time-outs count at the limit)"
    )


def b_set(workers: int, seconds: float | None) -> None:
    expected = b_cells()
    (runs,) = compare([Job(*cell) for cell in expected], {"auto": {}}, workers, seconds or 300)
    _verify(expected, runs, 0.011)
    summarise("the b set", runs)


def fronts(workers: int, seconds: float | None) -> None:
    (runs,) = compare(
        [Job(name, "front") for name in FRONTS], {"auto": {}}, workers, seconds or 600
    )
    summarise("the four fronts", runs)


def cuts(workers: int, seconds: float | None) -> None:
    """Whether the paper's cuts pay under `auto`."""
    jobs = [Job(*cell) for cell in table_cells() | b_cells()]
    variants: dict[str, dict[str, Any]] = {"no cuts": {"cuts": []}, "all": {"cuts": CUT_FAMILIES}}
    for title, runs in zip(variants, compare(jobs, variants, workers, seconds or 300), strict=True):
        summarise(title, runs)


def scaling(workers: int, seconds: float | None) -> None:
    """Generated instances, from the usual size to ten times that."""
    jobs = [
        Job(f"{kind}-{requests}-0", setting)
        for kind, sizes in SIZES.items()
        for requests in sizes
        for setting in ("darp", "risk-15")
    ]
    (runs,) = compare(jobs, {"auto": {}}, workers, seconds or 60)
    for job, run in zip(jobs, runs, strict=True):
        if not run.proved:
            print(f"{job}gap " + ("unknown" if run.gap is None else f"{run.gap:.2%}"))


SUITES: dict[str, Callable[[int, float | None], None]] = {
    "cells": cells,
    "b-set": b_set,
    "fronts": fronts,
    "cuts": cuts,
    "scaling": scaling,
}
