"""The causes for the unserved, where vehicles differ and trips are linked."""

from dataclasses import replace

import numpy as np
import pytest

import rdarp
from rdarp import Break, Depot, VehicleType
from rdarp.solver.core.fleet import Tour
from rdarp.solver.core.preparation import prepare
from rdarp.solver.unserved.diagnosis import explain_unserved
from rdarp.solver.unserved.impossible import impossible_requests
from tests import fleet_oracle
from tests.fleet_days import SEEDS, short_day

VAN = VehicleType(name="Van", seats=2)
BUS = VehicleType(name="Bus", seats=6, wheelchairs=1, seats_per_wheelchair=3)
AMBULANCE = VehicleType(name="Ambulance", seats=2, stretchers=1, capacities={"dogs": 1})
LATE_BUS = replace(BUS, shift=(100, 999))


def town(fleet, requests=1, **fields):
    """Every leg takes 20 minutes, and every pick-up is due within the first 40."""
    nodes = 2 * requests + 2
    latest = [999, *[40] * requests, *[999] * (requests + 1)]
    usual = {"travel": 20 * (1 - np.eye(nodes)), "earliest": 0, "latest": latest}
    return rdarp.Instance(fleet=fleet, **usual | fields)


def impossible(instance, cap=None):
    fleet = prepare(instance)
    return impossible_requests(instance, fleet.capped("detour", cap))


def resting(first, last, **fields):
    return replace(VAN, driver_break=Break(minutes=30, between=(first, last)), **fields)


@pytest.mark.parametrize(
    ("fleet", "fields", "cause", "words"),
    [
        ([VAN], {"stretchers": 1}, "stretcher", "no vehicle takes a stretcher"),
        ([AMBULANCE], {"stretchers": 1, "load": 4}, "capacity", "party of 4 with a stretcher"),
        ([VAN, AMBULANCE], {"loads": {"dogs": 2}}, "capacity", "takes 2 of the load dogs"),
        ([VAN], {"wheelchairs": 1}, "wheelchair", "no vehicle takes a wheelchair"),
        ([VAN, BUS], {"wheelchairs": 2, "load": 2}, "wheelchair", "takes 2 wheelchairs"),
        ([VAN, BUS], {"wheelchairs": 1, "load": 5}, "capacity", "party of 5 with a wheelchair"),
        ([VAN, BUS], {"load": 7}, "capacity", "the largest vehicle's capacity of 6"),
        ([VAN, LATE_BUS], {"wheelchairs": 1}, "wheelchair", "a wheelchair at that hour (Bus: "),
        ([VAN, LATE_BUS], {"load": 3}, "capacity", "seats its party of 3 at that hour"),
        ([VAN, LATE_BUS], {"wheelchairs": 1, "max_ride": 9}, "ride limit", "takes 20 minutes"),
        ([replace(VAN, shift=(0, 59)), LATE_BUS], {}, "window", "the shift ends at 59; Bus: "),
        ([replace(VAN, max_duration=59)], {}, "window", "at least 60 minutes"),
        ([resting(15, 35)], {}, "window", "no time for the driver's break of 30 minutes"),
        ([resting(40, 50, max_duration=89)], {}, "window", "the driver's break"),
        ([VAN], {"stop_time": 2, "max_ride": 21}, "ride limit", "direct trip takes 22 minutes"),
        (
            [replace(VAN, depot=Depot(outbound=[41] * 4, inbound=[0] * 4))],
            {},
            "window",
            "reach its pick-up before 41",
        ),
        (
            [BUS],
            {"service": [0, 8, 5, 0], "latest": [99, 99, 45, 99]},
            "window",
            "before 48, and the window closes at 45, counting its 8 minutes to board",
        ),
    ],
)
def test_each_proved_cause(fleet, fields, cause, words):
    (left,) = impossible(town(fleet, **fields))
    assert left.cause == cause and words in left.reason


def test_figures_are_in_the_users_units():
    day = town([VAN], travel=1200 * (1 - np.eye(4)), earliest=30_000, latest=[4e4, 31e3, 4e4, 4e4])
    assert "before 31200, and the window closes at 31000" in impossible(day)[0].reason


def test_no_request_that_some_type_can_serve_is_called_impossible():
    causes = set()
    for seed in SEEDS[:40]:
        day, cap = replace(short_day(seed), linked=None), [None, 1.1][seed % 2]
        named = impossible(day, cap)
        servable = fleet_oracle.on_some_route(day, max_detour=cap)
        assert not servable.intersection(left.request for left in named), seed
        causes |= {left.cause for left in named}
    assert causes >= {"window", "capacity", "wheelchair", "cap"}


def test_a_day_of_one_request_is_called_impossible_whenever_it_is():
    draw, breaks = np.random.default_rng(0), 0
    for _ in range(80):
        first, start = draw.integers(0, 120, 2)
        kind = resting(first, first + 10, shift=(0, 160), max_duration=draw.choice([70, 100]))
        day = town([kind], earliest=[0, start, 0, 0], latest=[0, start + 10, 999, 0], service=2)
        named = impossible(day)
        assert bool(named) == (fleet_oracle.optimum(day) is None)
        breaks += any("break" in left.reason for left in named)
    assert breaks > 10


@pytest.mark.parametrize(
    ("fleet", "fields", "cause", "words"),
    [
        ([BUS, VAN], {"wheelchairs": 1}, "wheelchair", "that takes a wheelchair has room"),
        ([BUS, VAN], {"wheelchairs": [0, 1], "max_ride": 25}, "wheelchair", "at that hour"),
        ([BUS, VAN], {"wheelchairs": 1, "load": 4}, "wheelchair", "at that hour"),
        ([AMBULANCE, VAN], {"stretchers": 1}, "stretcher", "that takes a stretcher has room"),
        ([AMBULANCE], {"loads": {"dogs": 1}}, "capacity", "enough free of dogs"),
        ([BUS], {"ride_alone": [0, 1]}, "ride alone", "but not alone"),
        ([BUS], {"ride_alone": [1, 0]}, "ride alone", "with one who rides alone"),
        ([BUS, VAN], {"load": 4}, "capacity", "seats free for 4"),
        ([BUS], {"wheelchairs": [1, 0], "load": [1, 4]}, "capacity", "seats free for 4"),
        ([BUS], {"service": [0, 0, 30, 0, 0, 0], "max_ride": 45}, "window", "30 minutes to board"),
        ([BUS, VehicleType(seats=1, shift=(99, 999))], {"max_ride": 25}, "fleet", "of 2"),
        ([resting(40, 40)], {}, "fleet", "but for a driver's break"),
    ],
)
def test_what_keeps_a_second_rider_out(fleet, fields, cause, words):
    day = town(fleet, 2, **fields)
    (left,) = explain_unserved(day, prepare(day), [Tour((1, 3))])
    assert left.cause == cause and words in left.reason


def test_a_trip_linked_to_an_impossible_one_is_left_out_with_proof():
    day = town([replace(VAN, count=3)], 3, linked=["Ada", "", "Ada"], wheelchairs=[0, 0, 1])
    result = rdarp.solve(day, allow_unserved=True)
    assert result.status == "optimal" and [rider.request for rider in result.riders] == [2]
    assert [left.cause for left in result.unserved] == ["linked", "wheelchair"]
    assert "its rider's trip 3 cannot be served" in result.unserved[0].reason
    refused = rdarp.solve(day)
    assert refused.reason == "request 3 cannot be served: no vehicle takes a wheelchair"
    assert [left.request for left in refused.unserved] == [3]


def test_trips_that_fit_singly_but_not_together_are_linked():
    day = town([replace(VAN, seats=1)], 2, linked=["Ada", "Ada"])
    result = rdarp.solve(day, allow_unserved=True, time_limit=0.1)
    assert [left.cause for left in result.unserved] == ["linked", "linked"]
