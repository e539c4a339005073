"""Lists every fragment that an optimal plan may need, by depth-first search."""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Bits, Floats, Ints
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import stop_count, within
from rdarp.solver.core.jit import inner, kernel, plain_int
from rdarp.solver.core.legs import gap_between
from rdarp.solver.core.network import Network
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.schedule import CUMULATIVE, GOALS, best_schedule
from rdarp.solver.core.segment import merge, window
from rdarp.solver.core.units import EPSILON
from rdarp.solver.pricing.containers import FINISHED, FULL, NONE, PAUSED, STORED, bit_of, words_for
from rdarp.solver.pricing.extension import (
    RIDERS,
    Labels,
    Onward,
    extend,
    list_next_stops,
    most_riders,
    new_labels,
    onward_of,
)
from rdarp.solver.pricing.resources import TIME

# BUSY, FINISH and LATEST_START are its segment. MEASURE is the least largest risk or detour. The
# least cumulative risk is LEAST_CUMULATIVE, and no cap that the fragment can meet raises it above
# MOST_CUMULATIVE. HOLDS_BREAK is 1 for an empty leg that does.
BUSY, FINISH, LATEST_START, DRIVING, MEASURE = range(5)
LEAST_CUMULATIVE, MOST_CUMULATIVE, HOLDS_BREAK, FIGURES = range(5, 9)
_LONGEST_FRAGMENT, _MOST_FRAGMENTS = 48, 600_000
_SLICE, _STEPS_ON_TRUST = 100_000, 200_000
_DEPTH, _STEPS = range(2)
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


class _Walk(NamedTuple):
    """A depth-first search that can pause: by depth, its stop and the next stops left to try."""

    labels: Labels
    onward: Onward
    path: Ints
    choices: Ints
    untried: Ints
    counters: Ints


def enumerate_fragments(
    network: Network, measure: str | None, most_steps: int, clock: Clock
) -> Fragments | None:
    """The non-dominated fragments, or None if that takes over `most_steps` partial paths.

    It gives up as soon as the first stops have taken far more than their share of those. With a
    `measure`, the list also serves every tighter cap on it.
    """
    n, goal = network.problem.requests, GOALS[measure] if measure else _NO_GOAL
    depth, room = min(2 * n, _LONGEST_FRAGMENT), min(most_steps // 4 + 2, _MOST_FRAGMENTS)
    shelved = Fragments(
        np.empty((room, depth), dtype=np.int64),
        np.zeros((room, FIGURES)),
        np.empty((room, words_for(n)), dtype=np.uint64),
    )
    heads, following, beaten = (
        np.empty(1 << 14, np.int64),
        np.empty(room, np.int64),
        np.empty(room, np.bool_),
    )
    shelf = _Shelf(shelved, heads, following, beaten, np.zeros(1, dtype=np.int64))
    walk = _Walk(
        new_labels(network.problem, most_riders(network), depth + 1),
        onward_of(network),
        np.empty(depth, np.int64),
        np.empty((depth + 1, n + 1), np.int64),
        np.zeros(depth + 1, np.int64),
        np.zeros(2, np.int64),
    )
    for first in range(1, n + 1):
        heads.fill(NONE)
        walk.counters[_DEPTH], walk.untried[0], walk.choices[0, 0] = 0, 1, first
        allowance = min(most_steps, max(_STEPS_ON_TRUST, most_steps * (first + 4) // n))
        while (state := _search(network, walk, goal, shelf, allowance)) == PAUSED:
            clock.check()
        if state == FULL:
            return None
        if shelf.counters[STORED] > room // 2:
            _drop_beaten(shelf)
    _drop_beaten(shelf)
    kept = shelved.take(np.arange(shelf.counters[STORED]))
    width = 2 * int(np.bitwise_count(kept.members).sum(axis=1).max(initial=1))
    return kept._replace(stops=kept.stops[:, :width].copy())


def under_cap(fragments: Fragments, problem: Problem, cap: float) -> Fragments:
    """The fragments that meet a tighter cap, which `problem` holds too."""
    kept = fragments.take(fragments.figures[:, MEASURE] <= cap + EPSILON)
    kept = kept.take(within(kept.stops, problem.allowed))
    _update_cumulative(problem, kept)
    return kept.take(kept.figures[:, LEAST_CUMULATIVE] < np.inf)


@kernel
def _update_cumulative(problem: Problem, fragments: Fragments) -> None:
    """A tighter cap can push waiting to where it adds more cumulative risk."""
    stops, figures, _ = fragments
    times = np.empty(stops.shape[1])
    for row in range(len(stops)):
        if figures[row, MOST_CUMULATIVE] > figures[row, LEAST_CUMULATIVE] + EPSILON / 100:
            path = stops[row, : stop_count(stops, row)]
            least = best_schedule(problem, path, plain_int(CUMULATIVE), times)
            figures[row, LEAST_CUMULATIVE] = least


def _drop_beaten(shelf: _Shelf) -> None:
    kept = np.flatnonzero(~shelf.beaten[: shelf.counters[STORED]])
    for array in (*shelf.fragments, shelf.beaten):
        array[: len(kept)] = array[kept]
    shelf.counters[STORED] = len(kept)


@kernel
def _search(network: Network, walk: _Walk, goal: int, shelf: _Shelf, allowance: int) -> int:
    """Shelve the fragments from one first stop, for one slice."""
    problem, labels, path, untried = network.problem, walk.labels, walk.path, walk.untried
    depth, times = walk.counters[_DEPTH], np.empty(len(path))
    for _ in range(_SLICE):
        while depth > 0 and untried[depth] == 0:
            depth -= 1
        if untried[depth] == 0:
            return FINISHED
        too_many = walk.counters[_STEPS] >= allowance or shelf.counters[STORED] == len(shelf.beaten)
        if depth == len(path) or too_many:
            return FULL
        untried[depth] -= 1
        node = walk.choices[depth, untried[depth]]
        time = problem.earliest[node]
        if depth:
            time = max(time, labels.real[depth, TIME] + network.leg[path[depth - 1], node])
        if time < np.inf and extend(network, labels, depth, depth + 1, node, time):
            walk.counters[_STEPS] += 1
            path[depth] = node
            if labels.ints[depth + 1, RIDERS] > 0:
                depth += 1
                untried[depth] = list_next_stops(walk.onward, labels, depth, walk.choices[depth])
            elif _describe(problem, path[: depth + 1], goal, times, shelf):
                _shelve(shelf)
    walk.counters[_DEPTH] = depth
    return PAUSED


@inner
def _describe(problem: Problem, path: Ints, goal: int, times: Floats, shelf: _Shelf) -> bool:
    """Write a fragment to the shelf's next free row; false if it has no feasible schedule."""
    stops, figures, members = shelf.fragments
    row = shelf.counters[STORED]
    least = best_schedule(problem, path, plain_int(CUMULATIVE), times)
    if least == np.inf or least > problem.max_cumulative + EPSILON:
        return False
    for word in range(members.shape[1]):
        members[row, word] = 0
    link, driving = window(problem.earliest[path[0]], problem.latest[path[0]], 0.0), 0.0
    for position in range(len(path)):
        node = path[position]
        if position > 0:
            stop = window(problem.earliest[node], problem.latest[node], 0.0)
            link = merge(link, gap_between(problem, path[position - 1], node), stop)
            driving += problem.stop_driving[path[position - 1], node]
        if node <= problem.requests:
            members[row, node >> 6] |= bit_of(node)
    measure, most = 0.0, least
    if goal != _NO_GOAL:
        measure, most = best_schedule(problem, path, goal, times), 0.0
        for position in range(len(path)):
            most -= problem.risk[path[position]] * (times[position] - times[0])
    if problem.max_cumulative == np.inf:
        least, most = 0.0, 0.0
    figures[row, BUSY], figures[row, FINISH], figures[row, LATEST_START] = link
    figures[row, MEASURE], figures[row, DRIVING] = measure, driving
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
        and figures[one, DRIVING] <= figures[other, DRIVING] + EPSILON / 100
        and figures[one, BUSY] <= figures[other, BUSY]
        and figures[one, LATEST_START] >= figures[other, LATEST_START]
        and figures[one, FINISH] <= figures[other, FINISH]
        and figures[one, MEASURE] <= figures[other, MEASURE]
        and figures[one, MOST_CUMULATIVE] <= figures[other, LEAST_CUMULATIVE] + EPSILON / 100
    )
