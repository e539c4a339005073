"""Pick-up and delivery on PyVRP, as its shipments. It has no ride limits.

PyVRP searches on one core, so each further core runs another seed, and the best plan counts.
On a tight fleet it often finds no feasible plan, so every other seed gets spare vehicles at a high
price, and its plan counts if it does without them.
"""

import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks.peers import Paths
from benchmarks.peers.ticks import TICKS_A_MINUTE, ticks, ticks_down, ticks_up
from rdarp.model.instance import Instance

_SPARE_VEHICLES, _PRICE_OF_A_VEHICLE = 5, 1000 * TICKS_A_MINUTE


def route(instance: Instance, seconds: float, threads: int) -> Paths:
    """The best feasible routes, or none."""
    with ProcessPoolExecutor(threads, multiprocessing.get_context("spawn")) as pool:
        others = [pool.submit(_search, instance, seconds, seed) for seed in range(1, threads)]
        found = [_search(instance, seconds, 0), *(other.result() for other in others)]
    return min(found)[1]


def _search(instance: Instance, seconds: float, seed: int) -> tuple[float, Paths]:
    data = _data(instance, spares=seed % 2 == 1)
    result = pyvrp.solve(data, MaxRuntime(seconds), seed, False, display=False)
    paths = [
        tuple(
            1 + step.idx + instance.requests * step.is_delivery()
            for step in tour
            if step.is_shipment()
        )
        for tour in result.best.routes()
    ]
    counts = result.is_feasible() and len(paths) <= instance.vehicles
    return (result.best.distance(), paths) if counts else (math.inf, [])


def _data(instance: Instance, spares: bool) -> pyvrp.ProblemData:
    n = instance.requests
    opens, closes = ticks_up(instance.earliest).tolist(), ticks_down(instance.latest).tolist()
    service = ticks_up(instance.service).tolist()
    # Loads are scaled as distances are, so that PyVRP's penalties keep their usual weight.
    shipments = [
        pyvrp.Shipment(
            i,
            i + n,
            *(times[node] for node in (i, i + n) for times in (opens, closes, service)),
            amount=[int(instance.load[i - 1]) * TICKS_A_MINUTE],
        )
        for i in range(1, n + 1)
    ]
    fleet = pyvrp.VehicleType(
        instance.vehicles + spares * _SPARE_VEHICLES,
        [instance.capacity * TICKS_A_MINUTE],
        fixed_cost=spares * _PRICE_OF_A_VEHICLE,
        tw_early=opens[0],
        tw_late=closes[-1],
    )
    places = [pyvrp.Location(x, y) for x, y in instance.coordinates[:-1]]
    travel = instance.travel[:-1, :-1].copy()
    travel[1:, 0] = instance.travel[1:-1, -1]
    matrices = [ticks(travel)], [ticks_up(travel)]
    return pyvrp.ProblemData(places, [], [pyvrp.Depot(0)], [fleet], *matrices, shipments=shipments)
