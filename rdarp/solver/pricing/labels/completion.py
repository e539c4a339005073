"""Completion bounds that know how much time a run has left.

A limit on runs, or a cost by the hour, keeps a label for every time of leaving the depot. A pass
without the limit is far smaller, and its labels and edges form a graph of states, a relaxed
decision diagram. Follow any route through it, moving to the dominating label wherever there is
one: that walk drives the same arcs and is never later. Dominance on reduced cost only guides which
states are merged, so this holds at any duals, and one graph serves many rounds of pricing.

The cheapest walk from a state that ends by a deadline thus bounds the completions of all labels
that reach it. An exact pass then follows the graph, and drops nearly every label.
"""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.jit import inner, kernel
from rdarp.solver.core.network import Network
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.segment import Segment, duration
from rdarp.solver.core.units import EPSILON
from rdarp.solver.pricing.containers import EDGES, NONE, STORED
from rdarp.solver.pricing.extension import BEATEN_BY, NODE, STATE
from rdarp.solver.pricing.labels.store import BEATEN, FROM, TO, Store
from rdarp.solver.pricing.resources import TIME

# How many deadlines have a bound, the steps of the table that finds one, and into how many
# stretches the day is cut for merging.
_DEADLINES, _STEPS, _STRETCHES = 32, 2048, 200
# Deadlines lie at least so many steps apart, and this much of their demand is spread evenly.
_STEPS_APART, _EVENLY = 4, 0.03
# Single precision halves the work. Each sum is then lowered by more than its rounding error.
_BELOW_ONE, _ABOVE_ONE = np.float32(1 - 2.0**-22), np.float32(1 + 2.0**-22)


# A completion costs at least its bound IF_PUNCTUAL, and at least that SINCE_MIDNIGHT less the cost
# of the minutes that are paid for already. Where time is free, they are one.
IF_PUNCTUAL, SINCE_MIDNIGHT = 0, -1


class StateGraph(NamedTuple):
    """State s is at `nodes[s]` from `times[s]` on. Its edges, from `starts[s]` to `starts[s + 1]`,
    lead to `targets` with lower numbers. The first `ends` states are back at the depot, and the
    last is where all runs begin."""

    nodes: Ints
    times: Floats
    starts: Ints
    targets: Ints
    ends: int


class Completion(NamedTuple):
    """`bounds[s, :, k]` is for runs that end before deadline number k. The first deadline that is
    later than `origin` + i `step`s is `deadline_at[i]`.

    A label is dropped unless it may become a route below `threshold`.
    """

    graph: StateGraph
    bounds: np.ndarray
    deadline_at: Ints
    origin: float
    step: float
    threshold: float


_NO_INTS = np.zeros(0, np.int32)
NO_GRAPH = StateGraph(_NO_INTS, np.zeros(0), _NO_INTS, _NO_INTS, 0)
NO_COMPLETION = Completion(NO_GRAPH, np.zeros((0, 1, 1), np.float32), _NO_INTS, 0.0, 1.0, np.inf)


def merging_step(problem: Problem) -> float:
    """States are merged only within so many minutes."""
    opens = problem.earliest[1:-1]
    return float(max(np.ptp(opens), 1.0) / _STRETCHES)


@kernel
def state_graph(store: Store, home: int) -> StateGraph:
    """From a pass in which only waiting labels dominated, so that every edge leads to a label
    that was extended later. States that lead nowhere are left out."""
    ints, real, edges, count = (
        store.labels.ints,
        store.labels.real,
        store.edges,
        store.counters[STORED],
    )
    stand_in, state_of = np.empty(count, np.int32), np.empty(count, np.int32)
    nodes, times = np.empty(count, np.int32), np.empty(count)
    starts, targets = np.zeros(count + 1, np.int32), np.empty(store.counters[EDGES], np.int32)
    states, kept = 0, 0
    for label in range(count - 1, -1, -1):
        stand_in[label] = (
            stand_in[ints[label, BEATEN_BY]] if ints[label, STATE] == BEATEN else label
        )
        state_of[label] = NONE
        if ints[label, NODE] == home:
            state_of[label], nodes[states], times[states] = states, home, real[label, TIME]
            states += 1
    ends = states
    for edge in range(len(targets) - 1, -1, -1):
        source, target = edges[edge, FROM], state_of[stand_in[edges[edge, TO]]]
        if target != NONE:
            if state_of[source] == NONE:
                state_of[source], nodes[states] = states, ints[source, NODE]
                times[states], states = real[source, TIME], states + 1
            targets[kept], kept = target, kept + 1
            starts[states] = kept
    return StateGraph(nodes[:states], times[:states], starts[: states + 1], targets[:kept], ends)


def completion_bounds(
    graph: StateGraph,
    network: Network,
    by_arc: Floats,
    limit: float,
    threshold: float,
    departures: Floats,
) -> Completion:
    """For runs of at most `limit` minutes. Bounds are tightest for those like the `departures`."""
    problem, finishes = network.problem, graph.times[: graph.ends]
    leaving = (problem.earliest - network.leg[0])[by_arc[0] < np.inf].min(initial=np.inf)
    origin = min(max(problem.earliest[0], leaving) + limit, finishes.max())
    step = max(finishes.max() - origin, 1.0) / _STEPS
    times = origin + step * np.arange(_STEPS + 1) + 4 * EPSILON
    deadlines = _deadlines(finishes, times, departures + limit)
    deadline_at = np.searchsorted(deadlines, times, side="right").astype(np.int32)
    kinds = 2 if problem.vehicle.cost_per_minute else 1
    bounds = np.empty((len(graph.nodes), kinds, _DEADLINES), np.float32)
    on_time = finishes[:, None, None] < deadlines
    bounds[: graph.ends] = np.where(on_time, 0.0, np.inf)
    # The edge into the depot charges the time of return.
    bounds[: graph.ends, 1:] -= np.float32(1e30)
    _walk_back(graph, network, by_arc, bounds)
    return Completion(graph, bounds, deadline_at, origin, step, threshold)


def _deadlines(finishes: Floats, times: Floats, asked: Floats) -> Floats:
    """Each is a finish that it just rules out, and the last is infinite.

    A label takes the next deadline after its own, and so is credited with the trips that end in
    between. The labels that this keeps alive have `asked` for theirs, so deadlines follow the
    square root of their density, which makes the mean excess least.
    """
    late = np.sort(finishes[finishes > times[0]])
    late = late[np.unique(np.searchsorted(times[::_STEPS_APART], late), return_index=True)[1]]
    if len(late) >= _DEADLINES:
        counts = np.bincount(np.searchsorted(late, asked[asked > times[0]]), minlength=len(late))
        evenly = np.diff(late, prepend=times[0]) / (late[-1] - times[0])
        weights = np.sqrt(counts[: len(late)] / (1 + len(asked)) + _EVENLY * evenly)
        # No finish can use more than one deadline's share.
        shares = np.cumsum(np.minimum(weights, weights.sum() / _DEADLINES))
        late = late[np.diff(np.floor((_DEADLINES - 1) * (shares / shares[-1])), prepend=0) > 0]
    return np.append(late, np.full(_DEADLINES - len(late), np.inf))


@kernel
def _walk_back(graph: StateGraph, network: Network, by_arc: Floats, bounds: np.ndarray) -> None:
    """Each edge is charged its own arrival time, so a walk saves no wages by a merge."""
    problem, rate = network.problem, network.problem.vehicle.cost_per_minute
    # Flat arrays, unsigned indices and loops of a fixed length let these sums be vectorised.
    width, flat = np.uint64(bounds.shape[1] * _DEADLINES), bounds.reshape(-1)
    least, second = np.empty(2 * _DEADLINES, np.float32), np.uint64(_DEADLINES)
    for state in range(graph.ends, len(graph.nodes)):
        here = np.uint64(graph.nodes[state])
        for k in range(2 * _DEADLINES):
            least[k] = np.inf
        for edge in range(graph.starts[state], graph.starts[state + 1]):
            target = np.uint64(graph.targets[np.uint64(edge)])
            node, row = np.uint64(graph.nodes[target]), target * width
            if node == here:
                for k in range(width):
                    least[k] = min(least[k], flat[row + k])
                continue
            cost = by_arc[here, node]
            if cost == np.inf:
                continue
            plain = _lowered(cost)
            if not rate:
                for k in range(_DEADLINES):
                    least[k] = min(least[k], plain + flat[row + np.uint64(k)])
                continue
            leg = network.leg[here, node]
            driving = _lowered(cost + rate * leg)
            waiting = _lowered(cost - rate * min(problem.latest[here], problem.latest[node] - leg))
            arriving = _lowered(cost + rate * max(problem.earliest[node], graph.times[state] + leg))
            for k in range(_DEADLINES):
                punctual, since_midnight = (
                    flat[row + np.uint64(k)],
                    flat[row + second + np.uint64(k)],
                )
                least[k] = min(least[k], max(driving + punctual, waiting + since_midnight))
                least[_DEADLINES + k] = min(
                    least[_DEADLINES + k], max(arriving + punctual, plain + since_midnight)
                )
        for k in range(width):
            flat[np.uint64(state) * width + k] = _lowered(least[k])


@inner
def _lowered(value: float) -> np.float32:
    single = np.float32(value)
    return min(single * _BELOW_ONE, single * _ABOVE_ONE)


@inner
def least_to_go(
    completion: Completion, state: int, run: Segment, cost_per_minute: float, limit: float
) -> float:
    """The least that a label at `state` has yet to pay. Its run cannot come to leave later."""
    bounds, deadline_at = completion.bounds, completion.deadline_at
    steps = (run.latest_start + limit - completion.origin) / completion.step
    k = deadline_at[int(min(max(np.ceil(steps), 0.0), len(deadline_at) - 1))]
    paid = cost_per_minute * (run.latest_start + duration(run))
    return max(bounds[state, IF_PUNCTUAL, k], bounds[state, SINCE_MIDNIGHT, k] - paid)
