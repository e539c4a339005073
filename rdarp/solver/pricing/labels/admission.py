"""Which new labels are kept: the search for a dominating one, and for those that it dominates."""

import numpy as np

from rdarp.solver.core.jit import inner, plain_bool, plain_int
from rdarp.solver.pricing.containers import (
    EDGES,
    NONE,
    STORED,
    push,
)
from rdarp.solver.pricing.extension import (
    BEATEN_BY,
    FIRST_RIDER,
    NODE,
    PARENT,
    PARKED,
    RIDERS,
    STATE,
    Labels,
)
from rdarp.solver.pricing.labels.buckets import (
    END,
    Summary,
    bucket_of,
    insert,
    label_at,
    may_dominate,
    places_of,
    still_open,
    summary_at,
    summary_of,
)
from rdarp.solver.pricing.labels.dominance import NOBODY, advantage, dominates
from rdarp.solver.pricing.labels.settings import Pass
from rdarp.solver.pricing.labels.store import (
    BEATEN,
    FROM,
    TO,
    VIA,
    WAITING,
    Store,
)
from rdarp.solver.pricing.resources import (
    TIME,
)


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
def has_lighter_rival(run: Pass, store: Store, label: int) -> bool:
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
def code_of(run: Pass, labels: Labels, label: int) -> np.uint64:
    """A hash of the label's node and riders, to which each rider adds one of `codes[1]`."""
    code = run.codes[0, labels.ints[label, NODE]] ^ np.uint64(labels.ints[label, PARKED])
    for number in range(labels.ints[label, RIDERS]):
        code ^= run.codes[1, labels.ints[label, FIRST_RIDER + number]]
    return code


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
