"""Pick-up and delivery on VROOM, as its shipments, at its deepest exploration.

It has no ride limits, and it stops when its search is over, which may be before the time is up.
"""

from datetime import timedelta

import vroom

from benchmarks.peers import Paths
from benchmarks.peers.ticks import ticks, ticks_down, ticks_up
from rdarp.model.instance import Instance


def route(instance: Instance, seconds: float, threads: int) -> Paths:
    """The best routes found; they may leave requests out."""
    n = instance.requests
    opens, closes = ticks_up(instance.earliest).tolist(), ticks_down(instance.latest).tolist()
    service = ticks_up(instance.service).tolist()
    problem = vroom.Input()
    problem.set_durations_matrix("car", ticks_up(instance.travel))
    problem.set_costs_matrix("car", ticks(instance.travel))
    shift = vroom.TimeWindow(opens[0], closes[-1])
    for number in range(instance.vehicles):
        problem.add_vehicle(
            vroom.Vehicle(number, 0, 2 * n + 1, capacity=[instance.capacity], time_window=shift)
        )
    for request in range(1, n + 1):
        pickup, delivery = (
            vroom.ShipmentStep(
                node,
                node,
                default_service=service[node],
                time_windows=[vroom.TimeWindow(opens[node], closes[node])],
            )
            for node in (request, request + n)
        )
        problem.add_shipment(pickup, delivery, vroom.Amount([int(instance.load[request - 1])]))
    steps = problem.solve(5, threads, timedelta(seconds=seconds)).routes
    stops = steps[steps["type"].isin(["pickup", "delivery"])]
    return [tuple(map(int, nodes)) for _, nodes in stops.groupby("vehicle_id")["location_index"]]
