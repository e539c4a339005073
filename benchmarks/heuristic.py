"""The heuristic against the best known costs, and against OR-Tools given the same time."""

import argparse
import multiprocessing
import statistics
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from typing import NamedTuple

import rdarp
from benchmarks.runs import peak_megabytes, public_file, reference
from rdarp import generate
from rdarp.model.result import Unserved

MEAN_GAP_TARGETS = {"r-set": 0.015, "a-set": 0.005, "days": None}


class Case(NamedTuple):
    """A public instance, or a generated day named `day-<bookings>`."""

    name: str
    max_risk: float | None
    seconds: float
    best_known: float | None = None

    @property
    def setting(self) -> str:
        return "darp" if self.max_risk is None else f"risk-{self.max_risk:g}"


class Run(NamedTuple):
    cost: float
    unserved: int
    seconds: float
    megabytes: float


def cases(suite: str) -> list[Case]:
    if suite == "days":
        # The largest leaves a twentieth of its ten minutes for reading and checking.
        return [Case("day-336", None, 60), Case("day-336", 15, 60), Case("day-3000", 15, 570)]
    file, prefix, seconds = ("best_known", "R", 60) if suite == "r-set" else ("optima", "a", 10)
    caps = {"darp": None, "risk-30": 30, "risk-15": 15}
    return [
        Case(row["instance"], caps[row.get("setting", "darp")], seconds, float(row["cost"]))
        for row in reference(file)
        if row["instance"].startswith(prefix) and row["cost"]
    ]


def run(case: Case, solver: str) -> Run:
    """Read, solve and check one case. Each has a process of its own, for a true peak memory."""
    began = time.perf_counter()
    if case.name.startswith("day-"):
        instance = generate.instance("trips", int(case.name.removeprefix("day-")))
    else:
        instance = rdarp.read(public_file(case.name))
    if solver == "ortools":
        from benchmarks.ortools_routing import route

        paths = route(instance, case.seconds)
        megabytes = peak_megabytes()
        result = _scheduled(instance, paths)
    else:
        result = rdarp.solve(
            instance,
            method="heuristic",
            max_risk=case.max_risk,
            time_limit=case.seconds,
            allow_unserved=True,
        )
        megabytes = peak_megabytes()
    if violations := rdarp.check(instance, result):
        raise RuntimeError(f"{solver}'s plan for {case.name} does not hold: {violations[0]}")
    return Run(result.cost or 0.0, len(result.unserved), time.perf_counter() - began, megabytes)


def _scheduled(instance: rdarp.Instance, paths: list[tuple[int, ...]]) -> rdarp.Result:
    from rdarp.solver.core.clock import Clock
    from rdarp.solver.core.fleet import Tour
    from rdarp.solver.core.options import Options
    from rdarp.solver.core.outcome import Ending, Outcome
    from rdarp.solver.core.preparation import prepare
    from rdarp.solver.run.report import report

    missing = sorted(set(range(1, instance.requests + 1)).difference(*paths))
    unserved = tuple(Unserved(i, instance.ids[i - 1], "fleet", "left out") for i in missing)
    outcome = Outcome(Ending.HEURISTIC, [Tour(path) for path in paths])
    options = Options(allow_unserved=True)
    return report(instance, prepare(instance), outcome, options, Clock(), unserved)


def _gap(case: Case, result: Run) -> float | None:
    return None if result.unserved or not case.best_known else result.cost / case.best_known - 1


def _columns(case: Case, result: Run) -> str:
    gap = _gap(case, result)
    verdict = f"{result.unserved} left" if result.unserved else "" if gap is None else f"{gap:z.2%}"
    return f"{result.cost:11.2f}{verdict:>9}{result.seconds:8.1f}{result.megabytes:6.0f}"


def _ratio(ours: Run, theirs: Run) -> float | None:
    return None if ours.unserved or theirs.unserved else theirs.cost / ours.cost


def _summarise(suite: str, ours: dict[Case, Run], theirs: dict[Case, Run]) -> None:
    for solver, runs in (("rdarp", ours), ("OR-Tools", theirs)):
        for setting in dict.fromkeys(case.setting for case in runs):
            group = {case: result for case, result in runs.items() if case.setting == setting}
            served = sum(not result.unserved for result in group.values())
            line = f"{solver}, {setting}: everyone served in {served} of {len(group)}"
            gaps = [gap for item in group.items() if (gap := _gap(*item)) is not None]
            if gaps:
                line += f"; on those, mean gap {statistics.mean(gaps):z.2%}, worst {max(gaps):z.2%}"
            if gaps and solver == "rdarp":
                line += f" (target for the mean: {MEAN_GAP_TARGETS[suite]:.1%})"
            print(line)
    if theirs:
        scores = [
            [(runs[case].unserved, round(runs[case].cost, 2)) for runs in (ours, theirs)]
            for case in theirs
        ]
        wins, losses = sum(a < b for a, b in scores), sum(a > b for a, b in scores)
        print(f"against OR-Tools: {wins} won, {len(scores) - wins - losses} tied, {losses} lost")


def measure(suite: str, chosen: list[Case], pool: ProcessPoolExecutor, compare: bool) -> None:
    print(f"\n{suite:<18}{'rdarp':>11}{'gap':>9}{'s':>8}{'MB':>6}", end="")
    print(f"{'OR-Tools':>11}{'gap':>9}{'s':>8}{'MB':>6}{'ratio':>8}" if compare else "", flush=True)
    jobs = {
        (case, solver): pool.submit(run, case, solver)
        for case in chosen
        for solver in ("rdarp", "ortools")
        if solver == "rdarp" or (compare and case.max_risk is None)
    }
    ours, theirs = {}, {}
    for case in chosen:
        ours[case] = jobs[case, "rdarp"].result()
        line = f"{case.name:<10}{case.setting:<8}{_columns(case, ours[case])}"
        if (case, "ortools") in jobs:
            theirs[case] = jobs[case, "ortools"].result()
            ratio = _ratio(ours[case], theirs[case])
            line += _columns(case, theirs[case]) + (f"{ratio:8.3f}" if ratio else "")
        print(line, flush=True)
    _summarise(suite, ours, theirs)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.heuristic", description=__doc__)
    parser.add_argument("suite", nargs="?", choices=MEAN_GAP_TARGETS, help="default: all three")
    parser.add_argument("--seconds", type=float, help="for each run; default: the target's")
    parser.add_argument("--jobs", type=int, default=2, help="runs at a time (default: 2)")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="such as R1a a8-96 day-336")
    arguments = parser.parse_args(argv)
    if arguments.jobs < 1 or not (arguments.seconds is None or 0 < arguments.seconds < 1e6):
        parser.error("--jobs and --seconds must be above 0 and finite")
    only = {name for names in arguments.only or () for name in names.split(",")}
    suites = {
        suite: [
            case._replace(seconds=arguments.seconds or case.seconds)
            for case in cases(suite)
            if not only or case.name in only
        ]
        for suite in ([arguments.suite] if arguments.suite else MEAN_GAP_TARGETS)
    }
    everything = [case for chosen in suites.values() for case in chosen]
    if unknown := only - {case.name for case in everything}:
        parser.error(f"no such case: {', '.join(sorted(unknown))}")
    for case in everything:
        if case.best_known and not public_file(case.name).is_file():
            parser.error(
                f"{public_file(case.name)} is missing; set RDARP_DATA to the public instances"
            )
    compare = find_spec("ortools") is not None
    if not compare:
        print("OR-Tools is not installed, so rdarp runs alone. It is in the extra `bench`.")
    spawn = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(arguments.jobs, spawn, max_tasks_per_child=1)
    try:
        # Compile first, so that no run pays for it in time or memory.
        pool.submit(run, Case("day-8", None, 0.1), "rdarp").result()
        for suite, chosen in suites.items():
            if chosen:
                measure(suite, chosen, pool, compare)
    finally:
        pool.shutdown(cancel_futures=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
