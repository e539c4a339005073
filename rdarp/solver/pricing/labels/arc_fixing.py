"""Reads bounds for reduced-cost arc fixing off a finished labeling pass."""

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.jit import kernel
from rdarp.solver.pricing.containers import EDGES, SLICE, STORED
from rdarp.solver.pricing.extension import BEATEN_BY, NODE, STATE
from rdarp.solver.pricing.labels.dominance import Rule, advantage
from rdarp.solver.pricing.labels.store import BEATEN, FROM, TO, VIA, Store
from rdarp.solver.pricing.resources import REDUCED_COST


def least_by_arc(rule: Rule, store: Store, clock: Clock) -> Floats:
    """For each arc, a bound on the reduced cost of any route that uses it.

    Follow a route through an exact pass, moving to the dominating label whenever it is dominated.
    That walk uses the same arcs and reaches the depot, and the route costs at least the final
    label plus the slacks on the way. So the cheapest walk through an arc bounds all its routes.
    """
    labels, count, nodes = store.labels, store.counters[STORED], len(rule.revisit_by)
    through = np.where(
        labels.ints[:count, NODE] == nodes - 1, labels.real[:count, REDUCED_COST], np.inf
    )
    least, changed = np.full((nodes, nodes), np.inf), True
    while changed:
        changed = False
        for end in range(store.counters[EDGES], 0, -SLICE):
            clock.check()
            changed |= _walk_back(rule, store, max(0, end - SLICE), end, through, least)
    return least


@kernel
def _walk_back(
    rule: Rule, store: Store, first: int, end: int, through: Floats, least: Floats
) -> bool:
    """Lower the cheapest walk `through` each label by these edges; false if none fell."""
    ints, edges, changed = store.labels.ints, store.edges, False
    for edge in range(end - 1, first - 1, -1):
        source, target, cost = edges[edge, FROM], edges[edge, TO], store.slacks[edge]
        while ints[target, STATE] == BEATEN:
            cost += advantage(rule, store.labels, ints[target, BEATEN_BY], target)
            target = ints[target, BEATEN_BY]
        cost += through[target]
        if cost < through[source]:
            through[source], changed = cost, True
        here, there = ints[source, NODE], edges[edge, VIA]
        least[here, there] = min(least[here, there], cost)
    return changed
