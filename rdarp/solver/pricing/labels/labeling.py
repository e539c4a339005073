"""Stop-by-stop labeling: extends partial routes in order of time, dropping the dominated."""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Bits, Floats, Ints
from rdarp.solver.core.jit import inner, kernel, plain_bool, plain_int
from rdarp.solver.core.network import Network
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.segment import Segment
from rdarp.solver.core.units import EPSILON
from rdarp.solver.pricing.containers import (
    EDGES,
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
    push,
)
from rdarp.solver.pricing.extension import (
    BEAM,
    BEATEN_BY,
    FIRST_RIDER,
    NODE,
    PARENT,
    RANK,
    RIDERS,
    RISK_ABOARD,
    SHADOW,
    STATE,
    SUSPECT,
    Labels,
    Onward,
    extend,
    least_gap,
    list_next_stops,
)
from rdarp.solver.pricing.interface import IMPROVING
from rdarp.solver.pricing.labels.beam import enters_beam, guess_to_deliver, stays_in_beam
from rdarp.solver.pricing.labels.buckets import (
    END,
    Summary,
    bucket_of,
    has_overflowed,
    insert,
    label_at,
    may_dominate,
    places_of,
    still_open,
    summary_at,
    summary_of,
)
from rdarp.solver.pricing.labels.completion import Completion, least_to_go
from rdarp.solver.pricing.labels.dominance import NOBODY, Rule, advantage, dominates
from rdarp.solver.pricing.labels.removal import gain_by_removal
from rdarp.solver.pricing.labels.store import (
    AGES,
    BEATEN,
    EXTENDED,
    FROM,
    TO,
    VIA,
    WAITING,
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


class Pass(NamedTuple):
    """What stays fixed during one pass. Edges are kept if their slack is at most `most_slack`.

    If that is infinite, the pass is for a graph of states, which merges within a `time_step`.
    """

    by_arc: Floats
    dropoff_savings: Floats
    rule: Rule
    onward: Onward
    codes: Bits
    suspect_child: Ints
    surcharge: Floats
    most_slack: float
    completion: Completion
    time_step: float
    to_deliver: Floats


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
        if label == NONE or (tries_lighter and _has_lighter_rival(run, store, label)):
            steps += 1
            continue
        empty, rested = labels.ints[label, RIDERS] == 0, int(labels.real[label, RESTED])
        free_from = _remembers_until(problem, labels, label) if empty and merges_waits else np.inf
        first, end = _choices(run, store, label)
        for choice in range(first, end):
            state, steps = NONE, steps + 3
            if len(graph.nodes):
                state = graph.targets[choice]
                node = plain_int(graph.nodes[state])
                if node <= n and labels.memory[label, node >> 6] & bit_of(node):
                    continue
            else:
                node = store.choices[choice]
            for rest in range(AT_THE_DEPOT + 1 if empty and not rested else ON_THE_LEG):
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
def _choices(run: Pass, store: Store, label: int) -> tuple[int, int]:
    """The range of the label's edges in the graph of states, or without one, of `store.choices`."""
    starts, state = run.completion.graph.starts, store.labels.ints[label, SHADOW]
    if len(starts):
        return plain_int(starts[state]), plain_int(starts[state + 1])
    return plain_int(0), list_next_stops(run.onward, store.labels, label, store.choices)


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
def _has_lighter_rival(run: Pass, store: Store, label: int) -> bool:
    """Whether a label with one rider fewer dominates it. All that came earlier exist by now."""
    labels, ints, code = store.labels, store.labels.ints, code_of(run, store.labels, label)
    summary = summary_of(run.rule, labels, label)
    for number in range(ints[label, RIDERS]):
        rider = ints[label, FIRST_RIDER + number]
        if run.dropoff_savings[rider] < np.inf and rider != ints[label, NODE]:
            bucket = bucket_of(store.buckets, code ^ run.codes[1, rider])
            if _dominator(run, store, bucket, label, summary, number) != NONE:
                return True
    return False


@inner
def _dominator(
    run: Pass, store: Store, bucket: int, label: int, summary: Summary, spared: int
) -> int:
    """The bucket's cheapest label that dominates this one without its rider `spared`, or NONE."""
    labels, buckets, saving = store.labels, store.buckets, 0.0
    if spared != NOBODY:
        saving = run.dropoff_savings[labels.ints[label, FIRST_RIDER + spared]]
    first, end = places_of(buckets, bucket)
    unserved = still_open(run.rule, labels, label, end - first)
    for place in range(first, end):
        entry, rival = summary_at(buckets, place), label_at(buckets, place)
        if entry.cost > summary.cost:
            break
        if (
            may_dominate(entry, summary, spared == NOBODY) & (entry.memory & unserved == 0)
            and _may_merge(run, labels, rival, label)
            and dominates(run.rule, labels, rival, label, spared, saving)
        ):
            return rival
    return plain_int(NONE)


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
    cost = run.by_arc[here, node]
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
        before, leg = segment_of(real, source), network.leg[here, node]
        hurried = Segment(before.busy + leg, before.finish + leg, before.latest_start)
        to_go = least_to_go(run.completion, state, hurried, rate, limit)
        if real[source, REDUCED_COST] + cost + rate * leg + to_go >= to_beat:
            return False
    gain = gain_by_removal(run.by_arc, run.dropoff_savings, subsets, labels, source, node)
    if gain > max(0.0, run.most_slack) + IMPROVING:
        return False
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


@inner
def code_of(run: Pass, labels: Labels, label: int) -> np.uint64:
    """A hash of the label's node and riders, to which each rider adds one of `codes[1]`."""
    code = run.codes[0, labels.ints[label, NODE]]
    for number in range(labels.ints[label, RIDERS]):
        code ^= run.codes[1, labels.ints[label, FIRST_RIDER + number]]
    return code


@inner
def admit(run: Pass, store: Store, new: int, is_route: bool) -> int:
    """Store and queue a label unless it is dominated. Returns the steps that took."""
    labels, buckets, steps = store.labels, store.buckets, 10
    if not is_route:
        bucket = bucket_of(buckets, code_of(run, labels, new))
        summary, (first, end) = summary_of(run.rule, labels, new), places_of(buckets, bucket)
        steps += plain_int(end - first) // 4
        rival = _dominator(run, store, bucket, new, summary, plain_int(NOBODY))
        if rival != NONE:
            _record(run, store, new, rival)
            return steps
        _drop_dominated(run, store, bucket, new, summary)
        insert(buckets, bucket, new, summary)
        push(store.keys, store.items, store.counters, labels.real[new, TIME], new)
    labels.ints[new, STATE] = WAITING
    _record(run, store, new, new)
    store.counters[STORED] += 1
    return steps


@inner
def _drop_dominated(run: Pass, store: Store, bucket: int, new: int, summary: Summary) -> None:
    labels, buckets = store.labels, store.buckets
    first, end = places_of(buckets, bucket)
    kept = end
    while kept > first and summary_at(buckets, kept - np.uint64(1)).cost >= summary.cost:
        kept -= np.uint64(1)
    for place in range(kept, end):
        old = label_at(buckets, place)
        if not (
            may_dominate(summary, summary_at(buckets, place), plain_bool(True))
            and _may_merge(run, labels, old, new)
            and dominates(run.rule, labels, new, old, plain_int(NOBODY), 0.0)
        ):
            buckets.entries[kept] = buckets.entries[place]
            kept += np.uint64(1)
        elif labels.ints[old, STATE] == WAITING:
            labels.ints[old, STATE], labels.ints[old, BEATEN_BY] = BEATEN, new
    buckets.spans[bucket, END] = kept


@inner
def _may_merge(run: Pass, labels: Labels, old: int, new: int) -> bool:
    """In a graph of states, an extended label stands in for none, so the graph has no cycle.

    The rest only keeps its bounds tight: a walk gains little time by a merge, and forgets nobody.
    """
    if run.most_slack < np.inf:
        return True
    for word in range(labels.memory.shape[1]):
        if labels.memory[old, word] != labels.memory[new, word]:
            return False
    steps = labels.real[old, TIME] / run.time_step, labels.real[new, TIME] / run.time_step
    return labels.ints[old, STATE] == WAITING and np.floor(steps[0]) == np.floor(steps[1])


@inner
def _record(run: Pass, store: Store, new: int, stand_in: int) -> None:
    ints, edge = store.labels.ints, store.counters[EDGES]
    slack = advantage(run.rule, store.labels, stand_in, new) if run.most_slack >= 0 else 0.0
    if slack <= run.most_slack:
        store.edges[edge, FROM], store.edges[edge, VIA] = ints[new, PARENT], ints[new, NODE]
        store.edges[edge, TO], store.slacks[edge] = stand_in, slack
        store.counters[EDGES] += 1
