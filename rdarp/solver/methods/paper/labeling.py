"""Section 4.1, the labeling algorithm. It steps as `labels.labeling` does, and prices exposure.

The resources of sections 4.1.1 and 4.1.2 (windows, load, ride limits) are those of
`pricing.extension`. Section 4.1.3 adds `resources`, and section 4.1.4 is `dominance`.
"""

import numpy as np

from rdarp.solver.core.jit import inner, kernel, plain_bool, plain_int
from rdarp.solver.core.network import Network
from rdarp.solver.methods.paper.dominance import dominates_as_published
from rdarp.solver.methods.paper.resources import (
    RiskResources,
    Tariff,
    charge_exposures,
    extend_as_published,
)
from rdarp.solver.pricing.containers import (
    FINISHED,
    FULL,
    NONE,
    PAUSED,
    QUEUED,
    SLICE,
    STORED,
    push,
)
from rdarp.solver.pricing.extension import (
    FIRST_RIDER,
    RIDERS,
    STATE,
    list_next_stops,
)
from rdarp.solver.pricing.labels.admission import admit, code_of
from rdarp.solver.pricing.labels.buckets import (
    END,
    bucket_of,
    has_overflowed,
    insert,
    label_at,
    places_of,
    summary_of,
)
from rdarp.solver.pricing.labels.labeling import step, take_next
from rdarp.solver.pricing.labels.settings import Pass
from rdarp.solver.pricing.labels.store import BEATEN, WAITING, Store, is_full
from rdarp.solver.pricing.resources import NO_BREAK, TIME

_MOST_SUBSET_RIDERS = 6


@kernel
def grow_paper_labels(
    network: Network,
    run: Pass,
    store: Store,
    tariff: Tariff,
    risk: RiskResources,
    as_published: bool,
) -> int:
    """Work for one slice: `as_published`, or else exactly, on lower bounds of the exposures."""
    labels, counters, n = store.labels, store.counters, network.problem.requests
    steps = 0
    while counters[QUEUED] > 0:
        if steps > SLICE:
            return PAUSED
        if is_full(store):
            return FULL
        label = take_next(store, plain_bool(False))
        if label == NONE:
            continue
        for choice in range(list_next_stops(run.onward, labels, label, store.choices)):
            node, new, steps = store.choices[choice], counters[STORED], steps + 3
            if not step(network, run, store, label, node, plain_int(NO_BREAK), plain_int(NONE)):
                continue
            charge_exposures(network, tariff, labels, new)
            if as_published:
                steps += 20 * labels.ints[new, RIDERS]
                if not extend_as_published(network, run.by_arc, tariff, risk, labels, new):
                    continue
            if as_published and node <= 2 * n:
                steps += _admit_as_published(run, store, risk, new)
            else:
                steps += admit(run, store, new, node > 2 * n)
    return FULL if has_overflowed(store.buckets) else FINISHED


@inner
def _admit_as_published(run: Pass, store: Store, risk: RiskResources, new: int) -> int:
    """As `admit`, by the published rule, which also looks among labels with fewer riders."""
    labels, ints, buckets = store.labels, store.labels.ints, store.buckets
    code, steps = code_of(run, labels, new), 10
    for left_out in range(1 << min(ints[new, RIDERS], _MOST_SUBSET_RIDERS)):
        fewer = code
        for number in range(_MOST_SUBSET_RIDERS):
            if left_out >> number & 1:
                fewer ^= run.codes[1, ints[new, FIRST_RIDER + number]]
        first, end = places_of(buckets, bucket_of(buckets, fewer))
        for place in range(first, end):
            steps += 3
            if dominates_as_published(run.rule, labels, risk, label_at(buckets, place), new):
                return steps
    bucket = bucket_of(buckets, code)
    kept, end = places_of(buckets, bucket)
    for place in range(kept, end):
        other, steps = label_at(buckets, place), steps + 3
        if not dominates_as_published(run.rule, labels, risk, new, other):
            buckets.entries[kept] = buckets.entries[place]
            kept += np.uint64(1)
        elif ints[other, STATE] == WAITING:
            ints[other, STATE] = BEATEN
    buckets.spans[bucket, END], ints[new, STATE] = kept, WAITING
    insert(buckets, bucket, new, summary_of(run.rule, labels, new))
    push(store.keys, store.items, store.counters, labels.real[new, TIME], new)
    store.counters[STORED] += 1
    return steps
