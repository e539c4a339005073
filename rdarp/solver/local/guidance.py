"""Costs that draw the search towards the arcs of a master's fractional solution.

On a day of full runs, the cost of a move says little of the plans that it leads to. The relaxation
has seen those: the chains of stops that it uses fit the rest of the day. A search under these costs
need not keep to them, and has no more to do than under the true ones.
"""

from dataclasses import replace

from rdarp.model.arrays import Floats
from rdarp.solver.core.fleet import Fleet
from rdarp.solver.core.legs import DRIVING, HOME, OUT
from rdarp.solver.core.problem import Problem, read_only

# An arc with a tenth of the flow is spared half of the toll.
_POWER = 0.3
# The toll is charged as driving, which therefore costs at least this share of a run's time.
_LEAST_DRIVING_RATE = 0.25


def guided_fleet(fleet: Fleet, flow: Floats, toll: float) -> Fleet:
    """Each arc without `flow` costs `toll` more, as does each stop of a taxi that is not used."""
    rates = [_driving_rate(problem) for problem in fleet.types]
    if not max(rates):
        return fleet
    minutes = _tolls(flow, toll / max(rates))
    driving = read_only(fleet.types[0].stop_driving + minutes)
    served = flow[:, : fleet.requests + 1].sum(axis=0)
    outside = fleet.outside_cost + 2 * _tolls(1 - served, toll)
    types = []
    for problem, rate in zip(fleet.types, rates, strict=True):
        legs = problem.depot_legs.copy()
        legs[OUT, DRIVING] += minutes[0]
        legs[HOME, DRIVING] += minutes[:, -1]
        tolled = problem._replace(stop_driving=driving, depot_legs=legs, outside_cost=outside)
        types.append(tolled.with_vehicle(cost_per_driving_minute=rate))
    return replace(fleet, types=tuple(types))


def _driving_rate(problem: Problem) -> float:
    vehicle = problem.vehicle
    return max(vehicle.cost_per_driving_minute, _LEAST_DRIVING_RATE * vehicle.cost_per_minute)


def _tolls(flow: Floats, toll: float) -> Floats:
    return toll * (1 - flow.clip(0.0, 1.0) ** _POWER)
