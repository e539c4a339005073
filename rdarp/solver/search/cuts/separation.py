"""Finds the cuts that a fractional solution of the master violates."""

from collections.abc import Sequence

from rdarp.model.arrays import Floats
from rdarp.model.choices import CUT_FAMILIES
from rdarp.solver.core.problem import Problem
from rdarp.solver.search.arc_row import ArcRow
from rdarp.solver.search.cuts.capacity import capacity_cuts
from rdarp.solver.search.cuts.infeasible_path import infeasible_path_cuts
from rdarp.solver.search.cuts.support import LEAST_VIOLATION, Arc, Support
from rdarp.solver.search.cuts.two_path import two_path_cuts

_SEPARATORS = dict(
    zip(CUT_FAMILIES, (infeasible_path_cuts, two_path_cuts, capacity_cuts), strict=True)
)
MOST_CUTS = 40


def separate(
    problem: Problem, shortest: Floats, flow: Floats, families: Sequence[str]
) -> list[ArcRow]:
    """The most violated cuts, most violated first. Each is an upper limit on a few arcs.

    `shortest[i, j]` is a lower bound on the time from the start of service at i to that at j, by
    any path. A cut holds for every plan within the windows, allowed arcs and caps of `problem`,
    so also under tighter ones, but not under looser.
    """
    support = Support(flow)
    found: dict[tuple[tuple[Arc, ...], int], tuple[float, ArcRow]] = {}
    for family in sorted(families, key=CUT_FAMILIES.index):
        for all_arcs, limit in _SEPARATORS[family](problem, shortest, support):
            arcs = tuple(sorted(arc for arc in all_arcs if problem.allowed[arc]))
            violation = float(sum(flow[arc] for arc in arcs)) - limit
            if violation > LEAST_VIOLATION:
                found.setdefault((arcs, limit), (violation, ArcRow(family, arcs, upper=limit)))
    ranked = sorted(found.values(), key=lambda cut: (-round(cut[0], 6), len(cut[1].arcs)))
    return [row for _, row in ranked[:MOST_CUTS]]
