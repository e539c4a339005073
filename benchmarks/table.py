"""Prints a row for each run as it ends, then each solver's totals."""

import math
from collections import defaultdict
from statistics import geometric_mean, mean

from benchmarks.runs import NEAR, Case, Run, Solver, run_all

# Published costs have two decimals, and the independent solver's have four.
_PUBLISHED_ROUNDING, _OWN_ROUNDING = 0.011, 0.001

_ROW = "{:<20}{:<9}{:<10}{:>11}{:>11}{:>11}{:>8}{:>9}{:>7}{:>8}{:>6}{:>8}"
_HEADER = "instance setting solver status cost bound gap above nodes s MB 2%-at"

Runs = dict[Case, Run]


def measure(tasks: list[tuple[Case, Solver]], threads: int, jobs: int) -> list[str]:
    """Returns the runs' contradictions of a known cost."""
    print(_ROW.format(*_HEADER.split()), flush=True)
    by_solver: dict[str, Runs] = defaultdict(dict)
    for (case, solver), run in zip(tasks, run_all(tasks, threads, jobs), strict=True):
        by_solver[solver.label][case] = run
        print(_row(case, solver, run), flush=True)
    print(*summary(by_solver), sep="\n")
    return [
        f"{case.name} {case.setting}: {label} {fault}"
        for label, runs in by_solver.items()
        for case, run in runs.items()
        if (fault := contradiction(case, run))
    ]


def contradiction(case: Case, run: Run) -> str | None:
    if run.cost is not None and run.cost < (case.known_bound or 0) - _PUBLISHED_ROUNDING:
        return f"has a plan of {run.cost}, but a bound of {case.known_bound} is published"
    if case.known is None:
        return None
    rounding = _PUBLISHED_ROUNDING if round(case.known, 2) == case.known else _OWN_ROUNDING
    bound = math.inf if run.status == "infeasible" else run.bound
    if bound is not None and bound > case.known + rounding:
        return f"has a bound of {bound}, but a plan of {case.known} is known"
    if case.exact and run.cost is not None and run.cost < case.known - rounding:
        return f"has a plan of {run.cost}, but the known optimum is {case.known}"
    return None


def summary(by_solver: dict[str, Runs]) -> list[str]:
    """The first solver is the one that the others are compared with."""
    lines = []
    for label, runs in by_solver.items():
        settings = list(dict.fromkeys(case.setting for case in runs))
        lines.append(f"{label}: {_totals(runs)}")
        for setting in settings if len(settings) > 1 else ():
            alike = {case: run for case, run in runs.items() if case.setting == setting}
            lines.append(f"  {setting}: {_totals(alike)}")
    (first, ours), *others = by_solver.items()
    return lines + [f"{first} against {label}: {_duel(ours, runs)}" for label, runs in others]


def _above(case: Case, run: Run) -> float | None:
    """How far the cost lies above the best known."""
    return run.cost / case.known - 1 if run.cost and case.known else None


def _row(case: Case, solver: Solver, run: Run) -> str:
    effort = run.nodes, run.seconds, run.megabytes, run.near_after
    numbers = run.cost, run.bound, run.gap, _above(case, run), *effort
    forms = ".3f", ".3f", ".2%", "z.2%", "d", ".2f", ".0f", ".2f"
    cells = ("-" if n is None else format(n, form) for n, form in zip(numbers, forms, strict=True))
    return _ROW.format(case.name, case.setting, solver.label, run.status, *cells)


def _totals(runs: Runs) -> str:
    planned = [run for run in runs.values() if run.cost is not None]
    proved = sum(run.proved for run in runs.values())
    parts = [f"{len(planned)} of {len(runs)} serve everyone", f"{proved} proved"]
    if gaps := [run.gap for run in planned if run.gap]:
        parts.append(f"worst gap {max(gaps):.2%}")
    if unbounded := sum(run.gap is None for run in planned):
        parts.append(f"{unbounded} without a bound")
    if near := [run.near_after for run in planned if run.near_after is not None]:
        parts.append(f"{len(near)} within {NEAR:.0%} of the bound by {max(near):.1f} s")
    above = [share for item in runs.items() if (share := _above(*item)) is not None]
    if above and (proved < len(runs) or not all(case.exact for case in runs)):
        parts.append(f"above the best known by {mean(above):z.2%}, at worst {max(above):z.2%}")
    seconds = [run.seconds for run in runs.values()]
    parts.append(f"{sum(seconds):.1f} s in sum, slowest {max(seconds):.1f} s")
    parts.append(f"{sum(run.nodes for run in runs.values())} nodes")
    return ", ".join([*parts, f"peak {max(run.megabytes for run in runs.values()):.0f} MB"])


def _duel(ours: Runs, theirs: Runs) -> str:
    pairs = [(ours[case], theirs[case]) for case in theirs if case in ours]
    costs = [[math.inf if r.cost is None else round(r.cost, 2) for r in pair] for pair in pairs]
    won, lost = sum(a < b for a, b in costs), sum(a > b for a, b in costs)
    line = f"{won} won, {len(pairs) - won - lost} tied, {lost} lost on cost"
    if ratios := [b.seconds / a.seconds for a, b in pairs if a.proved and b.seconds > 1]:
        line += (
            f"; {geometric_mean(ratios):.1f} times as fast on the {len(ratios)} that take the "
            "latter over 1 s (geometric mean, with time-outs at their limit)"
        )
    return line
