"""Stop-by-stop labeling: extends partial routes in order of time, dropping the dominated."""

import numpy as np

from rdarp.solver.core.jit import inner, kernel, plain_int
from rdarp.solver.core.network import Network
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.segment import Segment
from rdarp.solver.core.units import EPSILON
from rdarp.solver.pricing.containers import (
    FINISHED,
    FULL,
    NONE,
    PAUSED,
    QUEUED,
    SLICE,
    STORED,
    bit_of,
    forget_unreachable,
    lowest_member,
    pop,
)
from rdarp.solver.pricing.extension import (
    BEAM,
    NODE,
    PARENT,
    RANK,
    RIDERS,
    RISK_ABOARD,
    SHADOW,
    STATE,
    SUSPECT,
    Labels,
    extend,
    least_gap,
    list_next_stops,
)
from rdarp.solver.pricing.interface import IMPROVING
from rdarp.solver.pricing.labels.admission import admit, has_lighter_rival
from rdarp.solver.pricing.labels.beam import enters_beam, guess_to_deliver, stays_in_beam
from rdarp.solver.pricing.labels.buckets import has_overflowed
from rdarp.solver.pricing.labels.completion import least_to_go
from rdarp.solver.pricing.labels.dominance import Rule
from rdarp.solver.pricing.labels.parking import parking, share_waits
from rdarp.solver.pricing.labels.removal import gain_by_removal
from rdarp.solver.pricing.labels.settings import Pass
from rdarp.solver.pricing.labels.store import (
    AGES,
    BEATEN,
    EXTENDED,
    Store,
    is_full,
)
from rdarp.solver.pricing.resources import (
    AT_THE_DEPOT,
    CUMULATIVE,
    LATEST_START,
    NO_BREAK,
    ON_THE_LEG,
    REDUCED_COST,
    RESTED,
    TIME,
    Link,
    advance,
    leg_segment,
    segment_of,
)
from rdarp.solver.pricing.subset_duals import visit


@kernel
def grow_labels(network: Network, run: Pass, store: Store) -> int:
    """Work for one slice. Routes end as labels at the depot."""
    problem, labels, counters = network.problem, store.labels, store.counters
    n, steps, graph = problem.requests, 0, run.completion.graph
    # Arc fixing needs a stand-in that drives the same arcs.
    merges_waits = run.most_slack < 0 and _only_time_matters(run.rule) and not len(graph.nodes)
    tries_lighter = run.most_slack < 0 and run.rule.compares.served and _removes_any(run)
    while counters[QUEUED] > 0:
        if steps > SLICE:
            return PAUSED
        if is_full(store):
            return FULL
        label = take_next(store, len(graph.nodes) > 0)
        if label == NONE or (tries_lighter and has_lighter_rival(run, store, label)):
            steps += 1
            continue
        empty, rested = labels.ints[label, RIDERS] == 0, int(labels.real[label, RESTED])
        free_from = _remembers_until(problem, labels, label) if empty and merges_waits else np.inf
        first, end = _choices(network, run, store, label)
        for choice in range(first, end):
            state, steps = NONE, steps + 3
            if len(graph.nodes):
                state = graph.targets[choice]
                node = plain_int(graph.nodes[state])
                if node <= n and labels.memory[label, node >> 6] & bit_of(node):
                    continue
            else:
                node = store.choices[choice]
            may_rest = empty and not rested and node != labels.ints[label, NODE]
            for rest in range(AT_THE_DEPOT + 1 if may_rest else ON_THE_LEG):
                waits = (
                    rest == NO_BREAK
                    and node <= n
                    and problem.earliest[node] > free_from
                    and _arrives_afresh(network, run, labels, label, node)
                )
                if waits and _waits_in_vain(run, store, label, node):
                    continue
                new = counters[STORED]
                if step(network, run, store, label, node, rest, state):
                    steps += admit(run, store, new, node > 2 * n)
                    if state != NONE and node <= 2 * n and counters[STORED] > new:
                        enters_beam(store, new)
                    if waits and counters[STORED] > new:
                        store.waiting_at[rested, node] = new
    return FULL if has_overflowed(store.buckets) else FINISHED


@inner
def _choices(network: Network, run: Pass, store: Store, label: int) -> tuple[int, int]:
    """The range of the label's edges in the graph of states, or without one, of `store.choices`."""
    starts, state = run.completion.graph.starts, store.labels.ints[label, SHADOW]
    if len(starts):
        return plain_int(starts[state]), plain_int(starts[state + 1])
    count = list_next_stops(run.onward, store.labels, label, store.choices)
    if run.most_slack == np.inf:
        count = share_waits(network, store.labels, label, store.choices, count)
    return plain_int(0), count


@inner
def _only_time_matters(rule: Rule) -> bool:
    limits = rule.run.enforced
    return min(limits.cumulative, limits.duration) == np.inf and not rule.run.cost_per_minute


@inner
def _removes_any(run: Pass) -> bool:
    least = np.inf
    for saving in run.dropoff_savings:
        least = min(least, saving)
    return least < np.inf


@inner
def take_next(store: Store, guided: bool) -> int:
    """The earliest label in the queue, or NONE if it is not to be extended.

    A beam extends a label only if few better ones came earlier. Ranks that are `guided` by
    completion bounds compare across time, so there every label competes from its birth.
    """
    label = pop(store.keys, store.items, store.counters)
    if store.labels.ints[label, STATE] == BEATEN:
        return NONE
    if not (stays_in_beam(store, label) if guided else enters_beam(store, label)):
        return NONE
    store.labels.ints[label, STATE] = EXTENDED
    return label


@inner
def _remembers_until(problem: Problem, labels: Labels, label: int) -> float:
    """After this time, no request that the label has served could be picked up again."""
    until = labels.real[label, TIME]
    for word in range(labels.memory.shape[1]):
        left = labels.memory[label, word]
        while left:
            request = lowest_member(word, left)
            left ^= bit_of(request)
            until = max(until, problem.latest[request])
    return until + 4 * EPSILON


@inner
def _arrives_afresh(network: Network, run: Pass, labels: Labels, label: int, node: int) -> bool:
    """Whether it comes before the window opens, and with no subset-row cut half paid."""
    for word in range(labels.halves.shape[1]):
        if labels.halves[label, word] & run.rule.subsets.keeps[node, word]:
            return False
    leg = network.leg[labels.ints[label, NODE], node]
    return labels.real[label, TIME] + leg <= network.problem.earliest[node]


@inner
def _waits_in_vain(run: Pass, store: Store, source: int, node: int) -> bool:
    """Whether an early, empty arrival that remembers nothing is beaten by the one there already.

    With no limit or cost on the run, the two differ in reduced cost alone, so the cheaper
    dominates. Most legs of a long day are such waits, and this spares them a label each.
    """
    real, ints = store.labels.real, store.labels.ints
    there = store.waiting_at[int(real[source, RESTED]), node]
    if there == NONE:
        return False
    cost = real[source, REDUCED_COST] + run.by_arc[ints[source, NODE], node]
    return cost >= real[there, REDUCED_COST]


@inner
def step(
    network: Network, run: Pass, store: Store, source: int, node: int, rest: int, state: int
) -> bool:
    """Write the next free label; false if it is hopeless."""
    problem, labels, new = network.problem, store.labels, store.counters[STORED]
    real, ints, subsets = labels.real, labels.ints, run.rule.subsets
    here = ints[source, NODE]
    parks = node == here
    cost, leg = (0.0, 0.0) if parks else (run.by_arc[here, node], network.leg[here, node])
    if cost == np.inf:
        return False
    rate, limit = run.rule.run.cost_per_minute, run.rule.run.enforced.duration
    guided, to_beat = state != NONE and node < len(store.beam), run.completion.threshold
    if store.beam.shape[2] and node < len(store.beam):
        group = ints[source, RIDERS] + (1 if node <= problem.requests else -1)
        if guided and limit < np.inf:
            # Bounds are looser the more of a run is left, so only runs of like age compete.
            age = max(0.0, problem.earliest[node] - real[source, LATEST_START]) if here else 0.0
            group = min(int(AGES * age / limit), AGES - 1)
        ints[new, BEAM] = 2 * group + int(real[source, RESTED] or rest != NO_BREAK)
        to_beat = min(to_beat, store.beam[node, ints[new, BEAM], -1])
    if guided:
        # As if the leg had no window and no break, which spares most labels the rest.
        before = segment_of(real, source)
        hurried = Segment(before.busy + leg, before.finish + leg, before.latest_start)
        to_go = least_to_go(run.completion, state, hurried, rate, limit)
        if real[source, REDUCED_COST] + cost + rate * leg + to_go >= to_beat:
            return False
    gain = gain_by_removal(run.by_arc, run.dropoff_savings, subsets, labels, source, node)
    if gain > max(0.0, run.most_slack) + IMPROVING:
        return False
    if parks:
        link = parking(problem, labels, source)
    else:
        cumulative = least_gap(network, here, node) * real[source, RISK_ABOARD]
        link = Link(leg_segment(network, here, node, rest), cost, cumulative, rest != NO_BREAK)
    if not advance(run.rule.run, real, source, new, link, node > 2 * problem.requests):
        return False
    to_go = guess_to_deliver(run.to_deliver, labels, source, node) - rate * real[new, TIME]
    if guided:
        to_go = least_to_go(run.completion, state, segment_of(real, new), rate, limit)
    rank = real[new, REDUCED_COST] + to_go
    if rank >= to_beat and node < len(store.beam):
        return False
    if not extend(network, labels, source, new, node, real[new, TIME]):
        return False
    penalty = visit(subsets, labels.halves, source, new, node)
    real[new, REDUCED_COST] += penalty
    real[new, RANK], ints[new, SHADOW] = rank + penalty, state
    forget_unreachable(labels.memory, new, run.rule.revisit_by, node, real[new, TIME])
    return _clears_suspicion(run, labels, new)


@inner
def _clears_suspicion(run: Pass, labels: Labels, label: int) -> bool:
    """Walk the trie of suspect fragments, and charge the surcharge of one that ends here."""
    real, ints = labels.real, labels.ints
    suspect = ints[ints[label, PARENT], SUSPECT]
    if suspect != NONE:
        suspect = run.suspect_child[suspect, ints[label, NODE]]
    if ints[label, RIDERS] == 0:
        real[label, CUMULATIVE] += 0.0 if suspect == NONE else run.surcharge[suspect]
        suspect = 0
    ints[label, SUSPECT], cumulative = suspect, real[label, CUMULATIVE]
    return cumulative < np.inf and cumulative <= run.rule.run.enforced.cumulative + EPSILON
