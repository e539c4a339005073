"""Infeasible-path cuts, in the tournament and the strengthened form.

Tournament: of the arcs that run forward along a path of k stops, a plan uses k - 1 only by driving
the path itself. So if no route can, it uses at most k - 2.

Strengthened: let the path run from a pick-up to its own drop-off. A plan that uses all its arcs but
one still visits its stops in order on one route, as the rider ties the two pieces together. So if
no route can do that, whatever it visits between, the plan uses at most k - 3 of them.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise

from rdarp.model.arrays import Floats
from rdarp.solver.core.problem import Path, Problem
from rdarp.solver.search.cuts.support import LEAST_VIOLATION, Cut, Support
from rdarp.solver.search.cuts.visits import Visits

_LONGEST = 7
_BEAM = 600
_TRIM_FIRST, _TRIM_LAST = slice(1, None), slice(-1)


def infeasible_path_cuts(problem: Problem, shortest: Floats, support: Support) -> Iterator[Cut]:
    yield from _tournament_cuts(Visits(problem, shortest), support)
    yield from _strengthened_cuts(Visits(problem, shortest), support, problem.requests)


def _tournament_cuts(visits: Visits, support: Support) -> Iterator[Cut]:
    paths = _paths(support, range(len(support.onward)), tournament=True)
    # Where a path is feasible, so is each part of it.
    parts = {part for path in paths for part in (path[_TRIM_FIRST], path[_TRIM_LAST])}
    for path in paths:
        if visits.exhausted:
            return
        if path in parts or not support.is_mixed(combinations(path, 2)) or visits.in_a_row(path):
            continue
        for trims in ((_TRIM_FIRST, _TRIM_LAST), (_TRIM_LAST, _TRIM_FIRST)):
            core = path
            for trim in trims:
                while len(core) > 2 and not visits.in_a_row(core[trim]):
                    core = core[trim]
            yield combinations(core, 2), len(core) - 2


def _strengthened_cuts(visits: Visits, support: Support, requests: int) -> Iterator[Cut]:
    for path in _paths(support, range(1, requests + 1), tournament=False):
        if visits.exhausted:
            return
        # The limit would be negative on a single arc, and cut off plans that leave the rider out.
        is_ride = path[-1] == path[0] + requests and len(path) > 2
        if is_ride and support.is_mixed(pairwise(path)) and not visits.in_order(path):
            yield pairwise(path), len(path) - 3


def _paths(support: Support, starts: range, tournament: bool) -> list[Path]:
    """Paths whose cut would be violated were they infeasible, the most violated first."""
    level: list[tuple[float, Path]] = [(1.0 if tournament else 2.0, (stop,)) for stop in starts]
    found = []
    for _ in range(_LONGEST - 1):
        longer = []
        for violation, path in level:
            tails = path if tournament else path[-1:]
            for head in support.onward[path[-1]]:
                left = violation - 1 + sum(support.onward[tail].get(head, 0.0) for tail in tails)
                if left > LEAST_VIOLATION and head not in path:
                    longer.append((left, (*path, head)))
        level = sorted(longer, reverse=True)[:_BEAM]
        found += level
    return [path for _, path in sorted(found, reverse=True)]
