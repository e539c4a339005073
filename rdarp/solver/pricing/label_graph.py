"""Reads routes, and bounds for arc fixing, off a finished labeling pass."""

import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.jit import kernel
from rdarp.solver.pricing.containers import EDGES, STORED
from rdarp.solver.pricing.dominance import Terms, advantage
from rdarp.solver.pricing.extension import NEXT, NODE, PARENT, PRICE, STATE
from rdarp.solver.pricing.labeling import BEATEN, FROM, TO, VIA, Store


@kernel
def trace_labels(whole: Ints, ends: Ints) -> Ints:
    """The stops of the routes that end in the labels `ends`."""
    lengths, width = np.ones(len(ends), np.int64), 2
    for row in range(len(ends)):
        label = ends[row]
        while label > 0:
            lengths[row], label = lengths[row] + 1, whole[label, PARENT]
        width = max(width, lengths[row])
    stops = np.empty((len(ends), width), np.int64)
    for row in range(len(ends)):
        label = ends[row]
        for position in range(width - 1, -1, -1):
            stops[row, position] = whole[label, NODE]
            if position < lengths[row]:
                label = whole[label, PARENT]
    return stops


@kernel
def least_by_arc(terms: Terms, store: Store, least: Floats) -> None:
    """Lower `least[i, j]` to a bound on the price of any route that uses that arc.

    Follow a route through an exact pass, moving to the dominating label whenever it is dominated.
    That walk uses the same arcs and reaches the depot, and the route's price is the final label's
    plus the slacks on the way. So the cheapest walk through an arc bounds all its routes.
    """
    real, whole, edges = store.labels.real, store.labels.whole, store.edges
    count = store.counters[STORED]
    through = np.empty(count)
    for label in range(count):
        through[label] = real[label, PRICE] if whole[label, NODE] == len(least) - 1 else np.inf
    changed = True
    while changed:
        changed = False
        for edge in range(store.counters[EDGES] - 1, -1, -1):
            source, target = edges[edge, FROM], edges[edge, TO]
            price = store.slacks[edge]
            while whole[target, STATE] == BEATEN:
                price += advantage(terms, store.labels, whole[target, NEXT], target)
                target = whole[target, NEXT]
            price += through[target]
            # Slacks are not negative; without this, rounding could circle a loop of them for ever.
            price = max(price, through[target])
            if price < through[source]:
                through[source], changed = price, True
            here, there = whole[source, NODE], edges[edge, VIA]
            least[here, there] = min(least[here, there], price)
