import numpy as np
import pytest

from rdarp import Break, Depot, Instance, Result, VehicleType
from rdarp.model.result import BreakTaken, Rider, Route, Stop


@pytest.fixture
def fleet_day():
    """A bus that serves a wheelchair party from 8:00 to 8:22, and a walker from 9:00 to 9:14.

    Legs take 10 minutes and 2 more to stop; those of the depot take 20.
    """

    def build(start=502.0, after=2, back=574.0):
        yard = Depot(
            outbound=[20.0] * 6, inbound=[20.0] * 6, name="North Yard", coordinates=(-87.0, 34.0)
        )
        bus = VehicleType(
            name="Bus",
            seats=9,
            wheelchairs=2,
            depot=yard,
            driver_break=Break(minutes=20, between=(360, 720)),
        )
        instance = Instance(
            travel=10 * (1 - np.eye(6)),
            earliest=[360, 480, 540, 360, 360, 360],
            latest=[1080, 510, 570, 1080, 1080, 1080],
            service=[0, 5, 1, 5, 1, 0],
            load=[2, 1],
            wheelchairs=[1, 0],
            stop_time=2,
            fleet=[VehicleType(name="Van", seats=4), bus],
            ids=["a", "b"],
            coordinates=np.tile([-86.8, 33.5], (6, 1)),
            geographic=True,
            clock_times=True,
        )
        stops = map(Stop, (0, 1, 3, 2, 4, 5), (458.0, 480.0, 497.0, 540.0, 553.0, back))
        return instance, Result(
            status="feasible",
            routes=(Route(tuple(stops), "Bus", BreakTaken(start, 20.0, after)),),
            riders=(
                Rider(1, "a", 1, 2, 2.0, 480, 497, 12, 12, 17 / 15, 0.0, wheelchairs=1),
                Rider(2, "b", 1, 1, 1.0, 540, 553, 12, 12, 13 / 15, 0.0),
            ),
        )

    return build


@pytest.fixture
def shuttles():
    """For each count, a vehicle that carries so many riders one after another."""

    def build(*counts, ids=()):
        n = sum(counts)
        instance = Instance(
            travel=np.ones((2 * n + 2, 2 * n + 2)),
            earliest=0,
            latest=1440,
            vehicles=len(counts),
            capacity=1,
            ids=ids,
            clock_times=True,
        )
        requests = iter(range(1, n + 1))
        routes = []
        for count in counts:
            own = [next(requests) for _ in range(count)]
            nodes = [0, *(node for request in own for node in (request, request + n)), 2 * n + 1]
            routes.append(Route(tuple(map(Stop, nodes, range(420, 1440)))))
        riders = tuple(
            Rider(stop.node, "", vehicle, 1, 1.0, stop.time, stop.time + 1, 1, 1, 0.1, 0.0)
            for vehicle, route in enumerate(routes, 1)
            for stop in route.stops[1:-1:2]
        )
        return instance, Result(status="optimal", routes=tuple(routes), riders=riders)

    return build
