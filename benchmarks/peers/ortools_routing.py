"""Plain dial-a-ride on OR-Tools' routing solver, as a baseline for the heuristic.

The model is given what a careful user would give it: matrices that stay in C++, narrowed windows,
arcs that no plan can use taken out, a start that may leave requests out, and guided local search.
That search uses one core, however many it is offered.
"""

import math

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.peers import Paths
from benchmarks.peers.ticks import TICKS_A_MINUTE, ticks, ticks_down, ticks_up
from rdarp.model.instance import Instance

_UNSERVED_PENALTY = 10_000 * TICKS_A_MINUTE


def route(instance: Instance, seconds: float, threads: int) -> Paths:
    """The best routes found, without depots; they may leave requests out. Assumes metric times."""
    n, fleet = instance.requests, instance.vehicles
    manager = pywrapcp.RoutingIndexManager(2 * n + 2, fleet, [0] * fleet, [2 * n + 1] * fleet)
    model = pywrapcp.RoutingModel(manager)
    cost = ticks(instance.travel)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(cost.tolist()))
    loads = model.RegisterUnaryTransitVector(np.r_[0, instance.load, -instance.load, 0].tolist())
    model.AddDimension(loads, 0, instance.capacity, True, "load")
    _add_times(instance, manager, model)

    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    )
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    parameters.time_limit.FromMilliseconds(round(1000 * seconds))
    solution = model.SolveWithParameters(parameters)
    paths = []
    for vehicle in range(fleet if solution else 0):
        index, path = solution.Value(model.NextVar(model.Start(vehicle))), []
        while not model.IsEnd(index):
            path.append(manager.IndexToNode(index))
            index = solution.Value(model.NextVar(index))
        if path:
            paths.append(tuple(path))
    return paths


def _add_times(
    instance: Instance, manager: pywrapcp.RoutingIndexManager, model: pywrapcp.RoutingModel
) -> None:
    """Windows, route duration, and each request as an optional pair with a ride limit."""
    n = instance.requests
    pickups = np.arange(1, n + 1)
    dropoffs = pickups + n
    gaps = ticks_up(instance.service[:, None] + instance.travel)
    opens, closes = ticks_up(instance.earliest), ticks_down(instance.latest)
    horizon = int(closes.max())
    span = ticks_down(np.minimum(instance.max_ride + instance.service[pickups], horizon))
    direct = gaps[pickups, dropoffs]
    opens[pickups] = np.maximum(opens[pickups], opens[dropoffs] - span)
    closes[pickups] = np.minimum(closes[pickups], closes[dropoffs] - direct)
    opens[dropoffs] = np.maximum(opens[dropoffs], opens[pickups] + direct)
    closes[dropoffs] = np.minimum(closes[dropoffs], closes[pickups] + span)

    model.AddDimension(model.RegisterTransitMatrix(gaps.tolist()), horizon, horizon, False, "time")
    time = model.GetDimensionOrDie("time")
    for vehicle in range(instance.vehicles):
        time.CumulVar(model.Start(vehicle)).SetRange(int(opens[0]), int(closes[0]))
        time.CumulVar(model.End(vehicle)).SetRange(int(opens[-1]), int(closes[-1]))
        if instance.max_duration < math.inf:
            time.SetSpanUpperBoundForVehicle(int(instance.max_duration * TICKS_A_MINUTE), vehicle)
    index = [manager.NodeToIndex(node) for node in range(2 * n + 1)]
    for node in range(1, 2 * n + 1):
        time.CumulVar(index[node]).SetRange(int(opens[node]), int(closes[node]))
        too_late = 1 + np.flatnonzero(opens[node] + gaps[node, 1:-1] > closes[1:-1])
        # A stop that is its own successor is one left out.
        model.NextVar(index[node]).RemoveValues([index[to] for to in too_late if to != node])
        model.AddDisjunction([index[node]], _UNSERVED_PENALTY)
    solver = model.solver()
    for request in range(1, n + 1):
        board, alight = index[request], index[request + n]
        model.AddPickupAndDelivery(board, alight)
        solver.Add(model.VehicleVar(board) == model.VehicleVar(alight))
        solver.Add(time.CumulVar(board) <= time.CumulVar(alight))
        # Unlike a side constraint, a limit given this way is known to the search's filters.
        limit = int(span[request - 1])
        time.SetPickupToDeliveryLimitFunctionForPair(lambda *_, limit=limit: limit, request - 1)
