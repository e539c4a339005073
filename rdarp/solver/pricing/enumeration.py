"""Lists every fragment that an optimal plan may need, by depth-first search."""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Bits, Floats, Ints
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.jit import inner, kernel, plain_int
from rdarp.solver.core.network import Network
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.schedule import CUMULATIVE, GOALS, best_schedule
from rdarp.solver.core.units import EPSILON
from rdarp.solver.pricing.containers import NONE, STORED, bit_of, words_for
from rdarp.solver.pricing.extension import (
    NODE,
    RIDERS,
    TIME,
    Labels,
    Onward,
    extend,
    list_next_stops,
    most_riders,
    new_labels,
    onward_of,
)

# A vehicle that is ready at t <= LATEST_START ends at max(EARLIEST_FINISH, t + DURATION). MEASURE
# is the least largest risk or detour. The least cumulative risk is LEAST_CUMULATIVE, and no cap
# that the fragment can meet raises it above MOST_CUMULATIVE.
LATEST_START, EARLIEST_FINISH, DURATION, LEAST_CUMULATIVE, MOST_CUMULATIVE, MEASURE = range(6)
# Its COST, and 1 for an empty leg that HOLDS_BREAK.
COST, HOLDS_BREAK, FIGURES = range(6, 9)
_LONGEST_FRAGMENT = 48
_NO_GOAL = -1


class Fragments(NamedTuple):
    stops: Ints
    figures: Floats
    members: Bits

    def take(self, chosen: np.ndarray) -> "Fragments":
        return Fragments(self.stops[chosen], self.figures[chosen], self.members[chosen])


class _Shelf(NamedTuple):
    """The fragments from one first stop, chained by a hash of their requests and last stop."""

    fragments: Fragments
    heads: Ints
    following: Ints
    beaten: np.ndarray
    counters: Ints


def enumerate_fragments(
    network: Network, measure: str | None, most_steps: int, clock: Clock
) -> Fragments | None:
    """The non-dominated fragments, or None if that takes over `most_steps` partial paths.

    With a `measure`, the list also serves every tighter cap on it.
    """
    problem = network.problem
    n, depth = problem.requests, min(2 * problem.requests, _LONGEST_FRAGMENT)
    room = most_steps // 4 + 2
    shelved = Fragments(
        np.empty((room, depth), dtype=np.int64),
        np.zeros((room, FIGURES)),
        np.empty((room, words_for(n)), dtype=np.uint64),
    )
    shelf = _Shelf(
        shelved,
        np.full(1 << 14, NONE),
        np.empty(room, dtype=np.int64),
        np.empty(room, dtype=np.bool_),
        np.zeros(1, dtype=np.int64),
    )
    labels = new_labels(n, most_riders(network), depth + 1)
    onward = onward_of(network)
    goal = GOALS[measure] if measure else _NO_GOAL
    for first in range(1, n + 1):
        clock.check()
        shelf.heads.fill(NONE)
        most_steps = _search(network, labels, onward, first, goal, shelf, most_steps)
        if most_steps < 0:
            return None
    kept = shelved.take(np.flatnonzero(~shelf.beaten[: shelf.counters[STORED]]))
    width = 2 * int(np.bitwise_count(kept.members).sum(axis=1).max(initial=1))
    return kept._replace(stops=kept.stops[:, :width].copy())


@kernel
def _search(
    network: Network,
    labels: Labels,
    onward: Onward,
    first: int,
    goal: int,
    shelf: _Shelf,
    steps_left: int,
) -> int:
    """Shelve the fragments that begin at `first`. Returns the steps left, or -1 on giving up."""
    problem, real, whole = network.problem, labels.real, labels.whole
    longest = len(whole) - 1
    path, times = np.empty(longest, np.int64), np.empty(longest)
    choices = np.empty((longest + 1, problem.requests + 1), np.int64)
    untried = np.zeros(longest + 1, np.int64)
    depth, node, time = 0, first, problem.earliest[first]
    while True:
        if depth == longest or steps_left == 0 or shelf.counters[STORED] == len(shelf.beaten):
            return -1
        if time < np.inf and extend(network, labels, depth, depth + 1, node, time):
            steps_left -= 1
            path[depth] = node
            if whole[depth + 1, RIDERS] > 0:
                depth += 1
                untried[depth] = list_next_stops(onward, labels, depth, choices[depth])
            elif _describe(problem, path[: depth + 1], goal, times, shelf):
                _shelve(shelf)
        while depth > 0 and untried[depth] == 0:
            depth -= 1
        if depth == 0:
            return steps_left
        untried[depth] -= 1
        node = choices[depth, untried[depth]]
        leg = network.leg[whole[depth, NODE], node]
        time = max(real[depth, TIME] + leg, problem.earliest[node])


@inner
def _describe(problem: Problem, path: Ints, goal: int, times: Floats, shelf: _Shelf) -> bool:
    """Write a fragment to the shelf's next free row; false if it has no feasible schedule."""
    stops, figures, members = shelf.fragments
    row = shelf.counters[STORED]
    least = best_schedule(problem, path, plain_int(CUMULATIVE), times)
    if least == np.inf:
        return False
    for word in range(members.shape[1]):
        members[row, word] = 0
    latest_start, finish, duration, cost = np.inf, -np.inf, 0.0, 0.0
    for position in range(len(path)):
        node = path[position]
        if position > 0:
            leg = problem.service[path[position - 1]] + problem.travel[path[position - 1], node]
            finish, duration = finish + leg, duration + leg
            cost += problem.cost[path[position - 1], node]
        finish = max(finish, problem.earliest[node])
        latest_start = min(latest_start, problem.latest[node] - duration)
        if node <= problem.requests:
            members[row, node >> 6] |= bit_of(node)
    measure, most = 0.0, least
    if goal != _NO_GOAL:
        measure, most = best_schedule(problem, path, goal, times), 0.0
        for position in range(len(path)):
            most -= problem.risk[path[position]] * (times[position] - times[0])
    if problem.max_cumulative == np.inf:
        least, most = 0.0, 0.0
    figures[row, LATEST_START], figures[row, EARLIEST_FINISH] = latest_start, finish
    figures[row, DURATION], figures[row, MEASURE], figures[row, COST] = duration, measure, cost
    figures[row, LEAST_CUMULATIVE], figures[row, MOST_CUMULATIVE] = least, most
    for position in range(stops.shape[1]):
        stops[row, position] = path[min(position, len(path) - 1)]
    return True


@inner
def _shelve(shelf: _Shelf) -> None:
    fragments, row = shelf.fragments, shelf.counters[STORED]
    key = np.uint64(fragments.stops[row, -1])
    for word in range(fragments.members.shape[1]):
        key = (key ^ (key >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)
        key = (key ^ fragments.members[row, word]) * np.uint64(0x9E3779B97F4A7C15)
    head = plain_int(key >> np.uint64(50))
    other, before = shelf.heads[head], NONE
    while other != NONE:
        if _dominates(fragments, other, row):
            return
        if not _dominates(fragments, row, other):
            before = other
        elif before == NONE:
            shelf.beaten[other], shelf.heads[head] = True, shelf.following[other]
        else:
            shelf.beaten[other], shelf.following[before] = True, shelf.following[other]
        other = shelf.following[other]
    shelf.beaten[row], shelf.following[row] = False, shelf.heads[head]
    shelf.heads[head] = row
    shelf.counters[STORED] += 1


@inner
def _dominates(fragments: Fragments, one: int, other: int) -> bool:
    """Whether `one` can replace `other` in any route, under any cap, at no more cost.

    They start at the same stop.
    """
    stops, figures, members = fragments
    for word in range(members.shape[1]):
        if members[one, word] != members[other, word]:
            return False
    return (
        stops[one, -1] == stops[other, -1]
        and figures[one, COST] <= figures[other, COST] + EPSILON / 100
        and figures[one, DURATION] <= figures[other, DURATION]
        and figures[one, LATEST_START] >= figures[other, LATEST_START]
        and figures[one, EARLIEST_FINISH] <= figures[other, EARLIEST_FINISH]
        and figures[one, MEASURE] <= figures[other, MEASURE]
        and figures[one, MOST_CUMULATIVE] <= figures[other, LEAST_CUMULATIVE] + EPSILON / 100
    )
