"""The pricing problem with time running backwards, so that forward labeling works from the end.

Arcs are reversed, pick-ups and drop-offs trade numbers, and so do the depots. A start of service at
t is one at -t. Each limit that is left bounds a difference of two such times, so the mirror's
routes are the network's, reversed, at the same reduced costs.
"""

import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.solver.core.network import Network
from rdarp.solver.core.problem import require_reasons
from rdarp.solver.pricing.subset_duals import SubsetDuals, while_in_reach

require_reasons(
    "backward labeling",
    {
        "requests vehicles outside_cost detour_base": "labels do not read them",
        "stop_travel stop_driving depot_legs service": "labels read the network's legs instead",
        "allowed earliest latest": "they are mirrored",
        "max_span load demand": "a ride is as long and takes as much room in both directions",
        "vehicle": "a run is as long, and one with a break or a cost of time has no mirror",
        "risk max_risk max_cumulative max_shared": "under these caps there is no mirror",
    },
)


def has_mirror(network: Network) -> bool:
    """An order among riders has none: a route that keeps it need not when it is reversed."""
    problem = network.problem
    return bool(
        min(problem.max_risk, problem.max_cumulative, problem.max_shared) == np.inf
        and not (problem.vehicle.break_minutes or problem.vehicle.cost_per_minute)
        and not network.order.orders_anyone
        and np.isfinite(problem.latest).all()
    )


def opposites(requests: int) -> Ints:
    """Each node's number in the mirror, and the other way round."""
    pickups = np.arange(1, requests + 1)
    return np.concatenate(([2 * requests + 1], pickups + requests, pickups, [0]))


def mirrored_arcs(by_arc: np.ndarray) -> np.ndarray:
    opposite = opposites(len(by_arc) // 2 - 1)
    return np.ascontiguousarray(by_arc.T[np.ix_(opposite, opposite)])


def mirrored_network(network: Network) -> Network:
    """Good for labeling only. Its legs hold the service at their ends, so stops have none."""
    problem, opposite = network.problem, opposites(network.problem.requests)
    return network._replace(
        problem=problem._replace(
            allowed=mirrored_arcs(problem.allowed),
            service=np.zeros_like(problem.service),
            earliest=-problem.latest[opposite],
            latest=-problem.earliest[opposite],
        ),
        leg=mirrored_arcs(network.leg),
        shortest=mirrored_arcs(network.shortest),
        roads=mirrored_arcs(network.roads),
    )


def mirrored_subsets(network: Network, subsets: SubsetDuals) -> SubsetDuals:
    """The cuts count at the mirror's drop-offs. A bit is cleared where none of those can follow."""
    problem, opposite = network.problem, opposites(network.problem.requests)
    backwards = network._replace(
        problem=problem._replace(earliest=-problem.latest, latest=-problem.earliest),
        shortest=np.ascontiguousarray(network.shortest.T),
    )
    counts, keeps, penalties = while_in_reach(backwards, subsets)
    return SubsetDuals(counts[opposite], keeps[opposite], penalties)


def penalties_spared(network: Network, subsets: SubsetDuals) -> Floats:
    """By request: the most that its pick-up can spare a route, by clearing the bits of cuts.

    That takes a cut which forgets it, and of which one request can come before it and one after.
    """
    n = network.problem.requests
    unlimited = subsets._replace(keeps=~np.zeros_like(subsets.keeps))
    after = while_in_reach(network, unlimited).keeps
    before = mirrored_subsets(network, unlimited).keeps
    cleared = (after & before[opposites(n)] & ~subsets.keeps)[: n + 1]
    flags = np.unpackbits(cleared.astype("<u8").view(np.uint8), axis=1, bitorder="little")
    return np.einsum("ij,j", flags[:, : len(subsets.penalties)], subsets.penalties)
