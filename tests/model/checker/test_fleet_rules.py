"""Two riders, one after the other or together; five minutes a leg, and ten from the yard."""

import math
from dataclasses import replace

import numpy as np
import pytest

from rdarp import Break, Depot, Instance, Result, VehicleType, check
from rdarp.model.result import BreakTaken, Rider, Route, Stop, Unserved

YARD = Depot(outbound=np.full(6, 10), inbound=np.full(6, 10))
IN_TURN, TOGETHER = (0, 1, 3, 2, 4, 5), (0, 1, 2, 3, 4, 5)


def day(bus=None, **fields):
    fleet = [
        VehicleType(name="Van", seats=1),
        VehicleType(name="Bus", **{"seats": 4} | (bus or {})),
    ]
    usual = {"travel": np.full((6, 6), 5), "earliest": 0, "latest": 200, "risk": 0, "fleet": fleet}
    return Instance(**usual | fields)


def route(nodes, times=None, kind="Bus", rest=None):
    return Route(tuple(map(Stop, nodes, times or range(50, 99, 5))), kind, rest)


def plan(*routes, cost=25, ride=5, **fields):
    figures = {"cost": cost, "max_risk": 0, "max_detour": ride / 15}
    return Result(status="feasible", routes=routes, **figures | fields)


def only_violation(instance, result):
    (violation,) = check(instance, result)
    return violation


def test_each_type_is_counted():
    two = plan(route((0, 1, 3, 5)), route((0, 2, 4, 5)), cost=30)
    assert check(day({"count": 2}), two) == []
    assert "uses 2 vehicles of type Bus, but the fleet has 1" in only_violation(day(), two)


def test_a_route_names_a_type_of_the_fleet_unless_there_is_only_one():
    unnamed, named = plan(route(IN_TURN, kind=None)), plan(route(IN_TURN, kind="Car"))
    assert "names no type, but the fleet's types are Van, Bus" in only_violation(day(), unnamed)
    assert "is of type Car" in only_violation(day(), named)
    assert "there is no fleet" in only_violation(day(fleet=(), vehicles=1, capacity=1), named)
    assert check(day(fleet=[VehicleType(seats=1)]), unnamed) == []


@pytest.mark.parametrize(
    ("seats", "places", "folded", "message"),
    [
        (2, 2, 0, None),
        (8, 2, 3, None),
        (1, 2, 0, "2 seats are taken"),
        (7, 2, 3, "8 seats are taken"),
        (9, 1, 0, "2 wheelchairs are aboard"),
    ],
)
def test_seats_and_wheelchair_places(seats, places, folded, message):
    bus = {"seats": seats, "wheelchairs": places, "seats_per_wheelchair": folded}
    instance = day(bus, load=2, wheelchairs=1)
    together = plan(route(TOGETHER), ride=10)
    assert check(instance, plan(route(IN_TURN))) == []
    assert (
        message in only_violation(instance, together) if message else not check(instance, together)
    )


def test_a_route_has_the_seats_of_its_own_type():
    assert "(Van): 2 seats" in only_violation(day(), plan(route(TOGETHER, kind="Van"), ride=10))


def test_without_a_fleet_a_wheelchair_takes_a_seat():
    together = plan(route(TOGETHER, kind=None), ride=10)
    plain = day(fleet=(), vehicles=1, capacity=2, wheelchairs=1)
    assert check(plain, together) == []
    assert "2 are aboard" in only_violation(replace(plain, capacity=1), together)


FROM_YARD = (50, 60, 65, 70, 75, 85)


def test_a_types_depot_stands_in_for_the_times_costs_and_arcs_of_the_usual_one():
    no_way_out = np.ones((6, 6))
    no_way_out[0], no_way_out[:, 5] = 0, 0
    instance = day({"depot": YARD}, allowed_arcs=no_way_out)
    assert check(instance, plan(route(IN_TURN, FROM_YARD), cost=35)) == []
    assert "cost is given as 25" in only_violation(instance, plan(route(IN_TURN, FROM_YARD)))
    for times in ((51, *FROM_YARD[1:]), (*FROM_YARD[:-1], 84)):
        assert "can arrive" in only_violation(instance, plan(route(IN_TURN, times), cost=35))


@pytest.mark.parametrize(("way", "arc"), [("outbound", "0 to node 1"), ("inbound", "4 to node 5")])
def test_a_depot_may_lack_a_road(way, arc):
    instance = day({"depot": replace(YARD, **{way: np.full(6, math.inf)})})
    assert f"{arc} is forbidden" in check(instance, plan(route(IN_TURN, FROM_YARD), cost=35))[0]


def test_a_shift_replaces_the_depots_windows():
    result = plan(route(IN_TURN))
    assert check(day({"shift": (50, 75)}, latest=[9, 200, 200, 200, 200, 9]), result) == []
    assert "outside the shift 51-99" in only_violation(day({"shift": (51, 99)}), result)
    assert "outside the shift 0-74" in only_violation(day({"shift": (0, 74)}), result)


def test_a_types_longest_run_replaces_the_instances():
    result = plan(route(IN_TURN))
    assert check(day({"max_duration": 25}, max_duration=10), result) == []
    assert "duration is 25" in only_violation(day({"max_duration": 24}), result)
    assert "duration is 25" in only_violation(day(max_duration=24), result)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cost": 25}, "cost is given as 25"),
        ({"driving": 32}, "driving is given as 32"),
        ({"vehicle_cost": 0}, "vehicle_cost is given as 0"),
        ({"options": {"max_cost": 31}}, "the cost is 32"),
        ({"riders": (Rider(1, "1", 1, 1, 0, 55, 60, 5, 5, 1 / 3, 0, 1),)}, "wheelchairs is given"),
    ],
)
def test_the_cost_and_its_parts(changes, message):
    result = plan(route(IN_TURN), cost=32, driving=25, vehicle_cost=7)
    assert check(day({"cost": 7}), result) == []
    assert message in only_violation(day({"cost": 7}), replace(result, **changes))


@pytest.mark.parametrize(
    ("depot", "places", "times"),
    [
        (None, None, (0, 7, 14, 21, 28, 33)),
        (None, "dabbcd", (0, 7, 14, 19, 26, 31)),
        (None, "aabcde", (0, 5, 12, 19, 26, 31)),
        (YARD, "aabcde", (0, 12, 19, 26, 33, 43)),
        (replace(YARD, place="a"), "dabced", (0, 10, 17, 24, 31, 41)),
    ],
)
def test_stop_time_is_time_not_cost_on_reaching_a_riders_stop_from_elsewhere(depot, places, times):
    instance = day({"depot": depot}, stop_time=2, places=places and list(places))
    cost = 35 if depot else 25
    assert check(instance, plan(route(IN_TURN, times), cost=cost, ride=7)) == []
    for leg in range(1, 6):
        hurried = [time - 1e-4 * (stop >= leg) for stop, time in enumerate(times)]
        result = plan(route(IN_TURN, hurried), cost=cost, ride=7)
        assert "can arrive" in only_violation(instance, result)


def test_without_places_a_leg_of_0_has_no_stop_time_and_the_direct_time_has_it():
    travel = np.full((6, 6), 20)
    travel[3, 2] = 0
    instance = day(travel=travel, stop_time=2)
    rider = Rider(1, "1", 1, 1, 0, pickup=22, dropoff=44, ride=22, direct=22, detour=1, exposure=0)
    result = plan(route(IN_TURN, (0, 22, 44, 44, 66, 86)), cost=80, max_detour=1, riders=(rider,))
    assert check(instance, result) == []
    misstated = replace(result, riders=(replace(rider, direct=20),))
    assert "direct is given as 20" in only_violation(instance, misstated)


LUNCH = Break(minutes=10, between=(30, 100))
PAUSED = (50, 55, 60, 75, 80, 85)


@pytest.mark.parametrize(
    ("bus", "times", "taken", "message"),
    [
        ({}, PAUSED, (60, 10, 2), None),
        ({}, PAUSED, (65, 10, 2), None),
        ({}, (40, 55, 60, 65, 70, 75), (42, 10, 0), None),
        ({}, (50, 55, 60, 65, 70, 85), (70, 10, 4), None),
        ({"shift": (40, 75), "max_duration": 25}, None, (40, 10, -1), None),
        ({"shift": (50, 85), "max_duration": 25}, None, (75, 10, 5), None),
        ({}, PAUSED, None, "break of 10 minutes is missing"),
        ({"driver_break": None}, PAUSED, (60, 10, 2), "driver has none"),
        ({}, PAUSED, (60, 9, 2), "lasts 9 minutes"),
        ({}, PAUSED, (60, math.nan, 2), "not a finite number"),
        ({}, PAUSED, (60, 10, 6), "follows stop 6"),
        ({}, PAUSED, (60, 10, -2), "follows stop -2"),
        ({}, PAUSED, (59, 10, 2), "before the vehicle is free at 60"),
        ({}, PAUSED, (66, 10, 2), "last until 76"),
        ({}, (50, 55, 60, 74, 79, 84), (60, 10, 2), "last until 75"),
        ({"max_duration": 34}, PAUSED, (60, 10, 2), "duration is 35"),
        ({}, None, (29, 10, -1), "starts at 29, outside 30-100"),
        ({}, None, (101, 10, 5), "starts at 101, outside 30-100"),
        ({}, None, (41, 10, -1), "after the vehicle leaves at 50"),
        ({}, None, (74, 10, 5), "before the vehicle returns at 75"),
        ({"shift": (41, 99)}, None, (40, 10, -1), "outside the shift 41-99"),
        ({"shift": (0, 84)}, None, (75, 10, 5), "outside the shift 0-84"),
    ],
)
def test_the_break(bus, times, taken, message):
    instance = day({"driver_break": LUNCH} | bus)
    result = plan(route(IN_TURN, times, rest=taken and BreakTaken(*taken)))
    assert message in only_violation(instance, result) if message else not check(instance, result)


def test_the_break_needs_an_empty_vehicle_that_has_finished_its_service():
    loaded = plan(route(IN_TURN, (50, 55, 70, 75, 80, 85), rest=BreakTaken(55, 10, 1)), ride=15)
    assert "riders are aboard" in only_violation(day({"driver_break": LUNCH}), loaded)
    slow = day({"driver_break": LUNCH}, service=[0, 0, 0, 1, 0, 0])
    early = plan(route(IN_TURN, (50, 55, 60, 76, 81, 86), rest=BreakTaken(60, 10, 2)))
    assert "is free at 61" in only_violation(slow, early)


def test_linked_trips_are_served_all_or_none():
    left = [Unserved(request, str(request), "fleet", "") for request in (1, 2)]
    allowed = {"options": {"allow_unserved": True}}
    half = plan(route((0, 1, 3, 5)), cost=15, unserved=left[1:], **allowed)
    assert check(day(linked=["", ""]), half) == check(day(linked=["Ada", "Bo"]), half) == []
    instance = day(linked=["Ada", "Ada"])
    assert "trips of Ada are linked, but the plan serves 1 and not 2" in only_violation(
        instance, half
    )
    assert check(instance, plan(cost=0, ride=0, unserved=left, **allowed)) == []
    apart = plan(route((0, 1, 3, 5)), route((0, 2, 4, 5), kind="Van"), cost=30)
    assert check(instance, apart) == []


@pytest.mark.parametrize(
    ("enough", "too_little", "fields", "message"),
    [
        ({"seats": 0, "stretchers": 2}, {"stretchers": 1}, {"stretchers": 1}, "2 stretchers are"),
        (
            {"capacities": {"dogs": 3}},
            {"capacities": {"dogs": 2}},
            {"loads": {"dogs": [1, 2]}},
            "the load of dogs is 3 after the pick-up of request 2",
        ),
    ],
)
def test_stretchers_and_further_loads(enough, too_little, fields, message):
    together = plan(route(TOGETHER), ride=10)
    assert check(day(enough, **fields), together) == []
    assert check(day(too_little, **fields), plan(route(IN_TURN))) == []
    assert message in only_violation(day(too_little, **fields), together)
    assert len(check(day(too_little, **fields), plan(route(IN_TURN, kind="Van")))) == 2


@pytest.mark.parametrize("alone", [[True, False], [False, True]])
def test_nobody_joins_or_is_joined_by_one_who_rides_alone(alone):
    instance = day(ride_alone=alone, load=2)
    assert check(instance, plan(route(IN_TURN))) == []
    message = f"request {1 + alone.index(True)} is to ride alone, but has company"
    assert message in only_violation(instance, plan(route(TOGETHER), ride=10))


def test_the_cap_on_shared_time():
    together = plan(route(TOGETHER), ride=10, options={"max_shared": 5})
    assert together.max_shared == 5 and plan(route(IN_TURN)).max_shared == 0
    assert check(day(), together) == []
    violation = only_violation(day(), replace(together, options={"max_shared": 4.99}))
    assert violation == "requests 1 and 2: shared time is 5.000000, over the limit 4.99"
