"""Two-path cuts: a set of stops that no route can visit in one go is entered at least twice."""

from collections.abc import Iterator
from itertools import permutations

from rdarp.model.arrays import Floats
from rdarp.solver.core.problem import Problem
from rdarp.solver.search.cuts.support import LEAST_VIOLATION, Cut, Support, entered_at_least
from rdarp.solver.search.cuts.visits import Visits

_LARGEST = 8
_BEAM = 400


def two_path_cuts(problem: Problem, shortest: Floats, support: Support) -> Iterator[Cut]:
    """Grow sets from the fractional arcs a stop at a time, keeping those entered least."""
    visits = Visits(problem, shortest)
    level = {tuple(sorted(arc)): 2 - support.between[arc[0]][arc[1]] for arc in support.fractional}
    for _ in range(_LARGEST - 1):
        larger = {}
        for stops in sorted(level, key=lambda stops: (level[stops], stops))[:_BEAM]:
            if visits.exhausted:
                return
            if support.is_mixed(permutations(stops, 2)) and not visits.together(stops):
                yield entered_at_least(stops, 2)
                continue
            for stop in {near for member in stops for near in support.between[member]} - {*stops}:
                joining = sum(support.between[stop].get(member, 0.0) for member in stops)
                if (entries := level[stops] + 1 - joining) < 2 - LEAST_VIOLATION:
                    larger[tuple(sorted((*stops, stop)))] = entries
        level = larger
