"""Bounds on the cost of any plan that take no search. The floor and the ceiling copy no matrix."""

import numpy as np

from rdarp.solver.core.cost import arc_cost_elementwise, arc_costs
from rdarp.solver.core.fleet import Fleet
from rdarp.solver.core.legs import DRIVING, HOME, OUT


def cost_floor(fleet: Fleet) -> float:
    """Each stop is left once, unless its request goes outside, and a depot at least once."""
    problem = fleet.relaxed_type
    vehicle, allowed, depot = problem.vehicle, problem.allowed, problem.depot_legs[:, DRIVING]
    least = problem.stop_driving[:-1, :-1].min(axis=1, where=allowed[:-1, :-1], initial=np.inf)
    least = np.minimum(least, np.where(allowed[:, -1], depot[HOME], np.inf)[:-1])
    least[0] = depot[OUT].min(where=allowed[0], initial=np.inf)
    reached = least < np.inf
    driving, costs = least[reached], np.full(len(least), np.inf)
    costs[reached] = arc_cost_elementwise(vehicle, driving, False)
    costs[reached] += vehicle.cost_per_minute * (driving + problem.service[:-1][reached])
    outside = problem.outside_cost[1:]
    requests = np.minimum(costs[1:].reshape(2, -1).sum(axis=0), outside).sum()
    return float(requests + (costs[0] + vehicle.fixed_cost if np.isinf(outside).any() else 0.0))


def cost_step(fleet: Fleet) -> float:
    """The user's unit of cost, if every plan costs a whole number of them, and else 0."""
    unit = fleet.units.of("cost")
    if any(problem.vehicle.cost_per_minute for problem in fleet.types):
        return 0.0
    for costs in (fleet.outside_cost, *map(arc_costs, fleet.types)):
        if (costs[costs < np.inf] * unit % 1).any():
            return 0.0
    return 1 / unit


def cost_ceiling(fleet: Fleet) -> float:
    """Each stop is left by its longest leg, and every vehicle is out for its whole shift."""
    relaxed = fleet.relaxed_type
    between = relaxed.stop_driving.max(axis=1, where=relaxed.allowed, initial=0.0)
    stops, runs = [], 0.0
    for problem in fleet.types:
        vehicle, depot = problem.vehicle, problem.depot_legs[:, DRIVING]
        stops.append(arc_cost_elementwise(vehicle, np.maximum(between, depot[HOME])[1:-1], False))
        minutes = min(vehicle.max_duration, max(0.0, vehicle.end_closes - vehicle.start_opens))
        leaving = arc_cost_elementwise(vehicle, depot[OUT].max(), True)
        runs += problem.vehicles * (leaving + vehicle.cost_per_minute * minutes)
    outside = fleet.outside_cost[fleet.outside_cost < np.inf].sum()
    return float(np.max(stops, axis=0).sum() + runs + outside)
