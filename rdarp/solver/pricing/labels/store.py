"""The arrays that one labeling pass fills."""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.jit import inner, kernel
from rdarp.solver.core.problem import Problem
from rdarp.solver.pricing.containers import EDGES, NONE, STORED
from rdarp.solver.pricing.extension import NODE, PARENT, Labels, new_labels
from rdarp.solver.pricing.resources import AT_THE_DEPOT, RUN_COLUMNS, first_resources

# Under a limit on runs, a guided beam groups labels by so many ages.
AGES = 12
# A label's STATE.
WAITING, EXTENDED, BEATEN = range(3)
# An edge says that label FROM, taken on to node VIA, is or is dominated by label TO.
FROM, VIA, TO = range(3)
# Room for the edges within a slack, and for all.
_EDGES_PER_LABEL, _ALL_EDGES_PER_LABEL = 3, 12
# Its place in the queue, and its edges.
BYTES_BESIDE_A_LABEL = 20 + 20 * _EDGES_PER_LABEL


class Store(NamedTuple):
    """Labels, chained from `heads` by a hash of node and riders, cheapest first; queued by time.

    `beam[node, kind]` holds the lowest reduced costs extended so far, rising; it is empty when
    exact. `waiting_at[rested, pickup]` is the label that stands there when the window opens.
    """

    labels: Labels
    heads: Ints
    keys: Floats
    items: Ints
    counters: Ints
    beam: Floats
    waiting_at: Ints
    choices: Ints
    edges: Ints
    slacks: Floats


def new_store(
    problem: Problem, slots: int, cut_words: int, room: int, beam: int, most_slack: float
) -> Store:
    """With room for so many labels of `slots` riders, and the first one queued."""
    n, room = problem.requests, room + 3 * problem.nodes
    each = _ALL_EDGES_PER_LABEL if most_slack == np.inf else _EDGES_PER_LABEL * (most_slack >= 0)
    edges = each * room + 3 * problem.nodes
    store = Store(
        labels=new_labels(problem, slots, room, cut_words),
        heads=np.full(1 << (room // 2).bit_length(), NONE, dtype=np.int32),
        keys=np.empty(room),
        items=np.empty(room, dtype=np.int64),
        counters=np.array([1, 1, 0]),
        beam=np.full((problem.nodes - 1, 2 * max(slots + 2, AGES), beam), np.inf),
        waiting_at=np.full((2, n + 1), NONE),
        choices=np.empty(n + 1, dtype=np.int64),
        edges=np.empty((edges, 3), dtype=np.int32),
        slacks=np.empty(edges),
    )
    store.keys[0] = store.items[0] = 0
    store.labels.real[0, :RUN_COLUMNS] = first_resources(problem)
    return store


@inner
def is_full(store: Store) -> bool:
    """Whether extending one more label could overrun the arrays."""
    most_new = (AT_THE_DEPOT + 1) * len(store.choices)
    return store.counters[STORED] + most_new > len(store.keys) or (
        store.counters[EDGES] + most_new > len(store.edges)
    )


@kernel
def trace_labels(ints: Ints, ends: Ints) -> Ints:
    """The stops of the routes that end in the labels `ends`."""
    lengths, width = np.ones(len(ends), np.int64), 2
    for row in range(len(ends)):
        label = ends[row]
        while label > 0:
            lengths[row], label = lengths[row] + 1, ints[label, PARENT]
        width = max(width, lengths[row])
    stops = np.empty((len(ends), width), np.int64)
    for row in range(len(ends)):
        label = ends[row]
        for position in range(width - 1, -1, -1):
            stops[row, position] = ints[label, NODE]
            if position < lengths[row]:
                label = ints[label, PARENT]
    return stops
