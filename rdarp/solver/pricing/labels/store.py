"""The arrays that one labeling pass fills."""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.jit import inner, kernel
from rdarp.solver.core.problem import Problem
from rdarp.solver.pricing.containers import EDGES, NONE, STORED
from rdarp.solver.pricing.extension import NODE, PARENT, PARKED, Labels, new_labels
from rdarp.solver.pricing.labels.buckets import (
    BYTES_IN_BUCKETS,
    Buckets,
    has_overflowed,
    new_buckets,
)
from rdarp.solver.pricing.resources import AT_THE_DEPOT, RUN_COLUMNS, first_resources
from rdarp.solver.pricing.scratch import scratch

# Under a limit on runs, a guided beam groups labels by so many ages.
AGES = 12
# A label's STATE.
WAITING, EXTENDED, BEATEN = range(3)
# An edge says that label FROM, taken on to node VIA, is or is dominated by label TO.
FROM, VIA, TO = range(3)
# Room for the edges within a slack, and for all.
_EDGES_PER_LABEL, _ALL_EDGES_PER_LABEL = 3, 12
BYTES_OF_EDGES = 20 * _EDGES_PER_LABEL


class Store(NamedTuple):
    """Labels, in `buckets` for dominance, and queued by time.

    `beam[node, kind]` holds the lowest reduced costs extended so far, rising; it is empty when
    exact. `waiting_at[rested, pickup]` is the label that stands there when the window opens.
    """

    labels: Labels
    buckets: Buckets
    keys: Floats
    items: Ints
    counters: Ints
    beam: Floats
    waiting_at: Ints
    choices: Ints
    edges: Ints
    slacks: Floats


def bytes_a_label(problem: Problem, slots: int, cut_words: int = 0) -> int:
    """With its places in the queue and in a bucket."""
    own = sum(array.nbytes for array in new_labels(problem, slots, 1, cut_words))
    return own + 16 + BYTES_IN_BUCKETS


def new_store(
    problem: Problem, slots: int, cut_words: int, room: int, beam: int, most_slack: float
) -> Store:
    """With room for so many labels of `slots` riders, and the first one queued."""
    n, room = problem.requests, room + 3 * problem.nodes
    each = _ALL_EDGES_PER_LABEL if most_slack == np.inf else _EDGES_PER_LABEL * (most_slack >= 0)
    edges = each * room + 3 * problem.nodes
    empty = scratch(room * bytes_a_label(problem, slots, cut_words) + 20 * edges)
    store = Store(
        labels=new_labels(problem, slots, room, cut_words, empty),
        buckets=new_buckets(room, empty),
        keys=empty((room,), np.float64),
        items=empty((room,), np.int64),
        counters=np.array([1, 1, 0]),
        beam=np.full((problem.nodes - 1, 2 * max(slots + 2, AGES), beam), np.inf),
        waiting_at=np.full((2, n + 1), NONE),
        choices=np.empty(n + 1, dtype=np.int64),
        edges=empty((edges, 3), np.int32),
        slacks=empty((edges,), np.float64),
    )
    store.keys[0] = store.items[0] = 0
    store.labels.real[0, :RUN_COLUMNS] = first_resources(problem)
    return store


@inner
def is_full(store: Store) -> bool:
    """Whether extending one more label could overrun the arrays."""
    most_new = (AT_THE_DEPOT + 1) * len(store.choices)
    return (
        store.counters[STORED] + most_new > len(store.keys)
        or store.counters[EDGES] + most_new > len(store.edges)
        or has_overflowed(store.buckets)
    )


@kernel
def trace_labels(ints: Ints, ends: Ints) -> Ints:
    """The stops of the routes that end in the labels `ends`."""
    lengths, width = np.ones(len(ends), np.int64), 2
    for row in range(len(ends)):
        label = ends[row]
        while label > 0:
            lengths[row], label = lengths[row] + 1, _stop_before(ints, label)
        width = max(width, lengths[row])
    stops = np.empty((len(ends), width), np.int64)
    for row in range(len(ends)):
        label = ends[row]
        for position in range(width - 1, -1, -1):
            stops[row, position] = ints[label, NODE]
            if position < lengths[row]:
                label = _stop_before(ints, label)
    return stops


@inner
def _stop_before(ints: Ints, label: int) -> int:
    parent = ints[label, PARENT]
    return ints[parent, PARENT] if ints[parent, PARKED] else parent
