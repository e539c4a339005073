"""Which requests can be removed from any route, and the most that their drop-offs can save.

Remove a request from a route. If no stop of it was a shortcut in time, the other stops keep their
times, so what is left is a route too, and no longer. Two rules follow. A label is dropped if its
last pick-up cost more than it brought, as the route without it is cheaper. And a label may dominate
one that carries a rider more. A drop-off saves nothing where reduced costs obey the triangle
inequality.
"""

import numpy as np

from rdarp.model.arrays import Flags, Floats
from rdarp.solver.core.jit import inner, kernel
from rdarp.solver.core.network import Network
from rdarp.solver.core.problem import require_reasons
from rdarp.solver.core.units import EPSILON
from rdarp.solver.pricing.extension import NODE, PARENT, Labels
from rdarp.solver.pricing.subset_duals import SubsetDuals, penalty_of

require_reasons(
    "the removal of a request",
    {
        "requests vehicles vehicle": "the run keeps its type, its times and its break",
        "stop_travel depot_legs allowed service": "the road past each stop exists and is no slower",
        "stop_driving": "the reduced costs of the arcs are compared",
        "earliest latest max_span detour_base max_shared": "the other stops keep their times",
        "outside_cost": "it is no part of a route",
        "load demand": "fewer are aboard",
        "risk max_risk max_cumulative": "nothing is removable under a limit on risk",
    },
)
# The tests are cubic, and cannot pause for the clock.
_MOST_REQUESTS = 250


def removable_requests(network: Network) -> Flags:
    """By request. A twin is not, as the order that twins keep has no gaps."""
    problem, family = network.problem, network.order.family
    if min(problem.max_risk, problem.max_cumulative) < np.inf or problem.requests > _MOST_REQUESTS:
        return np.zeros(len(family), dtype=np.bool_)
    n, plain = problem.requests, ~_is_shortcut(network)
    return plain[: n + 1] & plain[n:-1] & (np.bincount(family)[family] == 1)


@kernel
def _is_shortcut(network: Network) -> Flags:
    """By node: whether some way through it is quicker than the road past it, or there is none."""
    leg = network.leg
    found = np.zeros(len(leg), np.bool_)
    for node in range(1, len(leg) - 1):
        for before in range(len(leg)):
            for after in range(len(leg) if leg[before, node] < np.inf else 0):
                if leg[node, after] < np.inf and before != after:
                    through = leg[before, node] + leg[node, after]
                    found[node] |= network.roads[before, after] > through + EPSILON / 100
    return found


@kernel
def dropoff_savings(removable: Flags, unrestricted: Flags, by_arc: Floats) -> Floats:
    """By request: the most that its drop-off can take off a route's reduced cost, or infinity.

    `unrestricted` are the arcs that feasible routes use, before any fixing or branching.
    """
    requests, savings = len(removable) - 1, np.full(len(removable), np.inf)
    for request in range(1, requests + 1):
        if not removable[request]:
            continue
        dropoff, most = request + requests, 0.0
        onward = np.flatnonzero(by_arc[dropoff] < np.inf)
        for before in range(len(by_arc)):
            if by_arc[before, dropoff] < np.inf and before != request and most < np.inf:
                for after in onward:
                    if unrestricted[before, after]:
                        through = by_arc[before, dropoff] + by_arc[dropoff, after]
                        most = max(most, by_arc[before, after] - through)
        savings[request] = most
    return savings


@inner
def gain_by_removal(
    by_arc: Floats, savings: Floats, subsets: SubsetDuals, labels: Labels, label: int, node: int
) -> float:
    """The least by which a route gets cheaper without the request that `label` has just picked up,
    if it goes on to `node`. That pick-up may have spared it subset-row penalties."""
    ints, requests = labels.ints, len(savings) - 1
    pickup, source = ints[label, NODE], ints[label, PARENT]
    if pickup > requests or savings[pickup] == np.inf or node == pickup + requests:
        return -np.inf
    before = ints[source, NODE]
    gain = by_arc[before, pickup] + by_arc[pickup, node] - by_arc[before, node] - savings[pickup]
    for word in range(labels.halves.shape[1]):
        spared = labels.halves[source, word] & ~subsets.keeps[pickup, word]
        gain -= penalty_of(subsets, word, spared)
    return gain
