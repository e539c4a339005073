"""Which served requests a label remembers, so that its route stays elementary."""

import numpy as np

from rdarp.model.arrays import Flags, Floats
from rdarp.solver.core.network import Network
from rdarp.solver.core.problem import Path
from rdarp.solver.core.units import EPSILON

_NEIGHBOURS = 6
# How many times over a request's ride fits in its window: where that is usual for memory to be cut
# short, and where a route could cycle too long without it.
_ROOMY, _TOO_ROOMY = 12, 200


class NgMemory:
    """`remembers[i, r]` says that a label at node i keeps request r in mind.

    Windows mostly rule out serving a request twice. Where they are wide, a `forgetful` stop
    remembers only its neighbours (the ng-routes of Baldacci et al., 2011). That relaxes pricing,
    so routes with cycles may enter the master, until its solution uses one.
    """

    def __init__(self, network: Network, forgetful: bool = False) -> None:
        self._requests = network.problem.requests
        self.remembers = np.ones((len(network.leg), self._requests + 1), dtype=np.bool_)
        self._on_second_rides = np.zeros_like(self.remembers)
        if forgetful:
            self._keep_neighbours(network)

    def forbid_cycles(self, paths: list[Path]) -> None:
        """Have the stops of each cycle remember the request that it serves twice."""
        for path in paths:
            seen: dict[int, int] = {}
            for position, node in enumerate(path):
                if node in seen and node <= self._requests:
                    self.remembers[list(path[seen[node] : position]), node] = True
                elif node in seen:
                    ride = path[seen[node - self._requests] : position + 1]
                    self._on_second_rides[list(ride), node - self._requests] = True
                seen[node] = position

    @property
    def remembers_backwards(self) -> Flags:
        """A backward label meets a forbidden cycle at its last drop-off, so it remembers more."""
        return self.remembers | self._on_second_rides

    def shortened(self, revisit_by: Floats) -> Floats:
        """The times until which requests must be remembered: none where they need not be."""
        return revisit_by if self.remembers.all() else np.where(self.remembers, revisit_by, -np.inf)

    def _keep_neighbours(self, network: Network) -> None:
        problem, n = network.problem, self._requests
        pickups = slice(1, n + 1)
        rides = network.shortest.diagonal(n)[pickups]
        roominess = (problem.latest - problem.earliest)[pickups] / (rides + EPSILON)
        if n > _NEIGHBOURS and np.median(roominess) > _ROOMY:
            return_trip = network.shortest[:, pickups] + network.shortest[n + 1 : -1].T
            nearest = np.partition(return_trip, _NEIGHBOURS, axis=1)[:, _NEIGHBOURS, None]
            self.remembers[:, 1:] = (return_trip <= nearest) | (roominess > _TOO_ROOMY)
            np.fill_diagonal(self.remembers, True)
            np.fill_diagonal(self.remembers[n:], True)


def revisit_times(network: Network) -> Floats:
    """The time at each node after which each request's pick-up is out of reach."""
    pickups = slice(network.problem.requests + 1)
    return network.problem.latest[pickups] - network.shortest[:, pickups] + 4 * EPSILON
