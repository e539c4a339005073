"""Stop-by-stop labeling: extends partial routes in order of time, dropping the dominated."""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Bits, Floats, Ints
from rdarp.solver.core.jit import inner, kernel, plain_int
from rdarp.solver.core.network import Network
from rdarp.solver.core.problem import EPSILON
from rdarp.solver.pricing.containers import (
    EDGES,
    FINISHED,
    FULL,
    NONE,
    PAUSED,
    QUEUED,
    SLICE,
    STORED,
    forget_unreachable,
    pop,
    push,
)
from rdarp.solver.pricing.dominance import Rule, dominates, dominates_as_published
from rdarp.solver.pricing.extension import (
    CUMULATIVE,
    DRIVING,
    FIRST_RIDER,
    LEAVE_BY,
    NEXT,
    NODE,
    PARENT,
    PRICE,
    RIDERS,
    RISK_ABOARD,
    STATE,
    SUSPECT,
    TIME,
    Labels,
    extend,
    least_gap,
)
from rdarp.solver.pricing.published import Calibrator, Tariff, exposure_rate, extend_as_published

WAITING, EXTENDED, BEATEN = range(3)
# An edge says that label FROM, taken on to node VIA, is or is dominated by label TO.
FROM, VIA, TO = range(3)
_MOST_SUBSET_RIDERS = 6


class Pass(NamedTuple):
    """What stays fixed during one pass. Edges are kept if their slack is at most `most_slack`."""

    tariff: Tariff
    rule: Rule
    max_cumulative: float
    max_duration: float
    starts: Ints
    pickups: Ints
    revisit_by: Floats
    codes: Bits
    suspect_child: Ints
    surcharge: Floats
    most_slack: float


class Store(NamedTuple):
    """Labels, chained from `heads` by a hash of node and riders, and queued by time.

    `beam[node, riders]` holds the lowest prices extended so far, rising; it is empty when exact.
    """

    labels: Labels
    heads: Ints
    keys: Floats
    items: Ints
    counters: Ints
    beam: Floats
    edges: Ints
    slacks: Floats


@kernel
def grow_labels(network: Network, run: Pass, store: Store, published: Calibrator | None) -> int:
    """Work for one slice. Routes end as labels at the depot. `published` asks for the paper's
    calibration and dominance; it is compiled apart, so the other methods do not pay for it."""
    whole, counters, n = store.labels.whole, store.counters, network.problem.requests
    steps = 0
    while counters[QUEUED] > 0:
        if steps > SLICE:
            return PAUSED
        if counters[STORED] + n + 2 > len(whole) or counters[EDGES] + n + 2 > len(store.edges):
            return FULL
        label = pop(store.keys, store.items, counters)
        if whole[label, STATE] == BEATEN or not _enters_beam(store, label):
            continue
        whole[label, STATE] = EXTENDED
        here, riders = whole[label, NODE], plain_int(whole[label, RIDERS])
        for choice in range(-max(riders, 1), run.starts[here + 1] - run.starts[here]):
            node = 2 * n + 1
            if choice >= 0:
                node = run.pickups[run.starts[here] + choice]
            elif riders:
                node = whole[label, FIRST_RIDER + riders + choice] + n
            steps += 3
            new = counters[STORED]
            if run.tariff.by_arc[here, node] == np.inf or not _step(
                network, run, store, label, node
            ):
                continue
            if published is not None:
                if not extend_as_published(network, run.tariff, published, store.labels, new):
                    continue
                if node <= 2 * n and _beaten_as_published(run, store, new):
                    steps += 200
                    continue
            steps += _admit(run, store, new, node > 2 * n, published)
    return FINISHED


@inner
def _step(network: Network, run: Pass, store: Store, source: int, node: int) -> bool:
    """Write the next free label, with its price and route-wide resources."""
    problem, labels, new = network.problem, store.labels, store.counters[STORED]
    real, whole, tariff = labels.real, labels.whole, run.tariff
    here = whole[source, NODE]
    price = real[source, PRICE] + tariff.by_arc[here, node]
    if store.beam.shape[2] and node < len(store.beam):
        riders = whole[source, RIDERS] + (1 if node <= problem.requests else -1)
        if price >= store.beam[node, riders, -1]:
            return False
    if not extend(network, labels, source, new, node):
        return False
    gap, risk_aboard = least_gap(network, here, node), real[source, RISK_ABOARD]
    if tariff.prices_exposure:
        for number in range(whole[source, RIDERS]):
            rider = whole[source, FIRST_RIDER + number]
            rate = exposure_rate(problem, tariff.driver_risk, risk_aboard, rider)
            price += tariff.by_exposure[rider] * rate * gap
    cumulative = real[source, CUMULATIVE] + gap * risk_aboard
    suspect = whole[source, SUSPECT]
    if suspect != NONE:
        suspect = run.suspect_child[suspect, node]
    if whole[new, RIDERS] == 0:
        cumulative += 0.0 if suspect == NONE else run.surcharge[suspect]
        suspect = 0
    driving = real[source, DRIVING] + network.leg[here, node]
    leave_by = min(real[source, LEAVE_BY], problem.latest[node] - driving)
    real[new, PRICE], real[new, CUMULATIVE], whole[new, SUSPECT] = price, cumulative, suspect
    real[new, DRIVING], real[new, LEAVE_BY] = driving, leave_by
    forget_unreachable(labels.memory, new, labels.words, run.revisit_by, node, real[new, TIME])
    return (
        cumulative < np.inf
        and cumulative <= run.max_cumulative + EPSILON
        and max(driving, real[new, TIME] - leave_by) <= run.max_duration + EPSILON
    )


@inner
def _enters_beam(store: Store, label: int) -> bool:
    """A quick pass extends a label only if few cheaper ones came earlier to its node and load."""
    beam, price = store.beam, store.labels.real[label, PRICE]
    node, riders = store.labels.whole[label, NODE], store.labels.whole[label, RIDERS]
    place = beam.shape[2] - 1
    if place < 0:
        return True
    if price >= beam[node, riders, place]:
        return False
    while place > 0 and beam[node, riders, place - 1] > price:
        beam[node, riders, place] = beam[node, riders, place - 1]
        place -= 1
    beam[node, riders, place] = price
    return True


@inner
def _head(run: Pass, store: Store, label: int, left_out: int) -> int:
    """Where labels at this node are chained that carry its riders, less the slots `left_out`."""
    whole = store.labels.whole
    code = run.codes[0, whole[label, NODE]]
    for number in range(whole[label, RIDERS]):
        if not (number < _MOST_SUBSET_RIDERS and left_out >> number & 1):
            code ^= run.codes[1, whole[label, FIRST_RIDER + number]]
    return plain_int(code & np.uint64(len(store.heads) - 1))


@inner
def _beaten_as_published(run: Pass, store: Store, new: int) -> bool:
    whole = store.labels.whole
    for left_out in range(1 << min(whole[new, RIDERS], _MOST_SUBSET_RIDERS)):
        other = store.heads[_head(run, store, new, left_out)]
        while other != NONE:
            if whole[other, NODE] == whole[new, NODE] and dominates_as_published(
                run.rule, run.revisit_by, store.labels, other, new
            ):
                return True
            other = whole[other, NEXT]
    return False


@inner
def _admit(run: Pass, store: Store, new: int, is_route: bool, published: Calibrator | None) -> int:
    """Store and queue a label unless it is dominated. Returns the steps that took."""
    labels, whole, steps = store.labels, store.labels.whole, 10
    if not is_route:
        head = _head(run, store, new, 0)
        other = store.heads[head]
        if published is None:
            while other != NONE:
                if dominates(run.rule, run.revisit_by, labels, other, new):
                    _record(run, store, new, other)
                    return steps
                other, steps = whole[other, NEXT], steps + 1
        other, last = store.heads[head], new
        while other != NONE:
            if published is None:
                beaten = dominates(run.rule, run.revisit_by, labels, new, other)
            else:
                beaten = whole[other, NODE] == whole[new, NODE] and dominates_as_published(
                    run.rule, run.revisit_by, labels, new, other
                )
            following, steps = whole[other, NEXT], steps + 1
            if not beaten:
                whole[last, NEXT], last = other, plain_int(other)
            elif whole[other, STATE] == WAITING:
                whole[other, STATE], whole[other, NEXT] = BEATEN, new
            other = following
        whole[last, NEXT], store.heads[head] = NONE, new
        push(store.keys, store.items, store.counters, labels.real[new, TIME], new)
    whole[new, STATE] = WAITING
    _record(run, store, new, new)
    store.counters[STORED] += 1
    return steps


@inner
def _record(run: Pass, store: Store, new: int, stand_in: int) -> None:
    real, whole, edge = store.labels.real, store.labels.whole, store.counters[EDGES]
    slack = real[new, PRICE] - real[stand_in, PRICE]
    if slack <= run.most_slack:
        store.edges[edge, FROM], store.edges[edge, VIA] = whole[new, PARENT], whole[new, NODE]
        store.edges[edge, TO], store.slacks[edge] = stand_in, slack
        store.counters[EDGES] += 1
