"""Every case starts from the paper's worked example: two riders, and five minutes a leg."""

import math
from dataclasses import replace

import numpy as np
import pytest

from rdarp import Front, Instance, Result, check
from rdarp.model.result import Rider, Route, Stop, Unserved

INSTANCE = Instance(travel=np.full((6, 6), 5), earliest=0, latest=99, vehicles=2, capacity=2)


def route(*nodes, times=None):
    return Route(tuple(map(Stop, nodes, times or range(0, 5 * len(nodes), 5))))


def rider(request, **changes):
    figures = {"pickup": 5 * request, "dropoff": 5 * request + 10, "ride": 10, "direct": 5}
    figures |= {"detour": 10 / 15, "exposure": 5}
    return Rider(request, str(request), vehicle=1, load=1, risk=1, **figures | changes)


SHARED = Result(
    status="optimal",
    cost=25,
    bound=25,
    max_risk=5,
    max_detour=10 / 15,
    routes=(route(0, 1, 2, 3, 4, 5),),
    riders=(rider(1), rider(2)),
)
APART = Result(
    status="feasible",
    cost=30,
    max_risk=0,
    max_detour=5 / 15,
    routes=(route(0, 1, 3, 5), route(0, 2, 4, 5)),
)


def only_violation(instance, result):
    (violation,) = check(instance, result)
    return violation


def test_the_papers_example_of_exposure_gives_5_each_and_20_in_all():
    assert check(replace(INSTANCE, max_cumulative_risk=20), SHARED) == []
    tighter = replace(INSTANCE, max_cumulative_risk=19)
    assert "cumulative risk is 20.0" in only_violation(tighter, SHARED)
    assert check(INSTANCE, replace(SHARED, options={"max_risk": 4.9})) == [
        f"request {request}: exposure is 5.000000, over the limit 4.9" for request in (1, 2)
    ]


def test_the_papers_example_of_detour_gives_10_minutes_aboard_each():
    assert check(INSTANCE, replace(SHARED, options={"max_detour": 10 / 15})) == []
    assert check(INSTANCE, replace(SHARED, options={"max_detour": 0.6})) == [
        f"request {request}: detour is 0.666667, over the limit 0.6" for request in (1, 2)
    ]


def test_exposure_is_to_the_risk_of_the_others():
    riders = (rider(1, exposure=15), rider(2, exposure=0))
    assert check(replace(INSTANCE, risk=[0, 3]), replace(SHARED, max_risk=15, riders=riders)) == []


def test_the_ride_limit_leaves_out_the_service_at_the_pick_up():
    instance = replace(INSTANCE, travel=np.full((6, 6), 3), service=2, max_ride=8)
    result = replace(SHARED, cost=15, bound=15, riders=())
    assert check(instance, result) == []
    assert "ride is 8.0" in only_violation(replace(instance, max_ride=[8, 7.9]), result)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"earliest": [0, 0, 10.001, 0, 0, 0]}, "outside its window"),
        ({"latest": [99, 99, 99, 99, 99, 24.999]}, "outside its window"),
        ({"service": [0.001, 0, 0, 0, 0, 0]}, "before the vehicle can arrive"),
        ({"capacity": 1}, "2 are aboard"),
        ({"load": [1, 2]}, "3 are aboard"),
        ({"max_ride": [9.999, 10]}, "request 1: ride"),
        ({"max_duration": 24.999}, "duration is 25"),
        ({"allowed_arcs": np.arange(36).reshape(6, 6) != 8}, "node 1 to node 2 is forbidden"),
    ],
)
def test_each_broken_limit_is_found(changes, message):
    assert message in only_violation(replace(INSTANCE, **changes), SHARED)


def test_the_fleet_is_counted():
    assert check(INSTANCE, APART) == []
    assert "uses 2 vehicles" in only_violation(replace(INSTANCE, vehicles=1), APART)


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        ([route(1, 2, 3, 4, 5)], "does not run from node 0"),
        ([route(0, 1, 2, 3, 4)], "does not run from node 0"),
        ([route()], "does not run from node 0"),
        ([route(0, 1, 3, 0, 2, 4, 5)], "no pick-up or drop-off"),
        ([route(0, 1, 3, 9, 2, 4, 5)], "no pick-up or drop-off"),
        ([route(0, 3, 1, 2, 4, 5)], "before its pick-up"),
        ([route(0, 1, 4, 5), route(0, 2, 3, 5)], "never drops off request 1"),
        ([route(0, 1, 3, 5)], "visited 0 times"),
        ([route(0, 1, 3, 5), route(0, 1, 2, 3, 4, 5)], "visited 2 times"),
        ([route(0, 1, 2, 3, 4, 5, times=[0, 5, math.nan, 15, 20, 25])], "not a finite number"),
    ],
)
def test_each_fault_in_the_stops_is_found(routes, message):
    assert message in "\n".join(check(INSTANCE, replace(SHARED, routes=tuple(routes))))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cost": 24.99}, "cost is given as 24.99"),
        ({"cost": math.nan}, "cost is given as nan"),
        ({"max_risk": 4}, "max_risk is given as 4"),
        ({"max_detour": None}, "max_detour is given as None"),
        ({"bound": 24}, "the bound of an optimal plan"),
        ({"status": "feasible", "bound": 26}, "the bound is 26"),
        ({"status": "infeasible"}, "yet there are routes"),
        ({"riders": (rider(1, exposure=4),)}, "request 1: exposure is given as 4"),
        ({"options": {"max_cost": 24}}, "the cost is 25"),
    ],
)
def test_each_false_claim_is_found(changes, message):
    assert message in only_violation(INSTANCE, replace(SHARED, **changes))


def test_a_request_may_be_left_out_only_if_the_options_allow_it():
    left = (Unserved(2, "2", "fleet", "no vehicle is free"),)
    result = replace(APART, cost=15, routes=APART.routes[:1], unserved=left)
    assert "options do not allow" in only_violation(INSTANCE, result)
    assert check(INSTANCE, replace(result, options={"allow_unserved": True})) == []


def test_a_front_must_be_ordered_and_each_point_must_hold():
    def front(*points):
        return Front(status="feasible", points=points)

    assert check(INSTANCE, front(SHARED, APART)) == []
    assert "cost must rise" in only_violation(INSTANCE, front(APART, SHARED))
    assert "cost must rise" in only_violation(INSTANCE, front(SHARED, SHARED))
    assert "point 2: cost" in only_violation(INSTANCE, front(SHARED, replace(APART, cost=31)))
    assert "has no plan" in only_violation(INSTANCE, front(Result(status="unknown")))


def test_a_listed_rider_must_be_on_a_route():
    assert "is on no route" in only_violation(INSTANCE, replace(SHARED, riders=(rider(3),)))
