"""A solver that dropped any rule would disagree with the brute force on some day of `SEEDS`."""

import math
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from rdarp import Break, Instance, Result, VehicleType, check
from rdarp.model.result import BreakTaken, Route, Stop
from tests import fleet_oracle, oracle
from tests.fleet_days import SEEDS, random_day, short_day
from tests.fleet_oracle import Vehicle, best_plan, feasible_routes, front, most_served, optimum


def at_least(count, decides, make=random_day):
    return len(list(islice(filter(decides, map(make, SEEDS)), count))) == count


def in_every_type(**changes):
    return lambda day: replace(day, fleet=[replace(kind, **changes) for kind in day.fleet])


def with_breaks_between(change):
    def changed(kind):
        rest = kind.driver_break
        return replace(kind, driver_break=rest and replace(rest, between=change(*rest.between)))

    return lambda day: replace(day, fleet=[changed(kind) for kind in day.fleet])


WITHOUT = {
    "count": in_every_type(count=5),
    "seats": in_every_type(seats=99),
    "wheelchair places": in_every_type(wheelchairs=9),
    "seats_per_wheelchair": in_every_type(seats_per_wheelchair=0),
    "depot": in_every_type(depot=None),
    "shift": in_every_type(shift=None),
    "max_duration": in_every_type(max_duration=None),
    "break": in_every_type(driver_break=None),
    "the break's first start": with_breaks_between(lambda first, last: (-999, last)),
    "the break's last start": with_breaks_between(lambda first, last: (first, math.inf)),
    "stop_time": lambda day: replace(day, stop_time=0),
    "shared places": lambda day: replace(day, places=range(len(day.travel))),
    "places": lambda day: replace(day, places=None),
    "allowed_arcs": lambda day: replace(day, allowed_arcs=None),
}


@pytest.mark.parametrize("rule", WITHOUT)
def test_each_rule_decides_some_optimum(rule):
    assert at_least(2, lambda day: optimum(WITHOUT[rule](day)) != pytest.approx(optimum(day)))


def test_the_vehicles_cost_decides_which_plan_is_best():
    def decides(day):
        if not (best := best_plan(day)):
            return False
        driving = best[0] - sum(vehicle.kind.cost for vehicle, _ in best[1])
        return driving > optimum(in_every_type(cost=0)(day)) + 1e-6

    assert at_least(3, decides)


BREAK_POSITIONS = {
    "also with riders aboard": lambda usual: list(range(-1, usual[-1] + 1)),
    "not before the run": lambda usual: usual[1:],
    "not on the first leg": lambda usual: usual[:1] + usual[2:],
    "not between riders": lambda usual: usual[:2] + usual[-2:],
    "not on the last leg": lambda usual: usual[:-2] + usual[-1:],
    "not after the run": lambda usual: usual[:-1],
}


@pytest.mark.parametrize("where", BREAK_POSITIONS)
def test_each_position_of_the_break_decides_some_optimum(where, monkeypatch):
    usual = Vehicle.break_positions

    def mistaken(vehicle, path):
        positions = usual(vehicle, path)
        return BREAK_POSITIONS[where](positions) if vehicle.kind.driver_break else positions

    def decides(day):
        right = optimum(day)
        with monkeypatch.context() as patch:
            patch.setattr(Vehicle, "break_positions", mistaken)
            return optimum(replace(day)) != pytest.approx(right)

    assert at_least(1, decides)


def test_links_decide_how_many_are_served():
    assert at_least(5, lambda d: most_served(d) < most_served(replace(d, linked=None)), short_day)


def test_most_days_have_a_plan_and_many_trade_cost_for_each_measure():
    assert 0.75 < np.mean([optimum(random_day(seed)) is not None for seed in SEEDS]) < 1
    for measure in ("risk", "detour"):
        assert at_least(10, lambda day, measure=measure: len(front(day, measure)) > 1)


def test_the_optimum_under_each_cap_of_the_front_is_that_points_cost():
    for day in map(random_day, SEEDS[:15]):
        for measure in ("risk", "detour"):
            for cost, value in front(day, measure):
                assert optimum(day, **{f"max_{measure}": value}) == pytest.approx(cost)


def test_without_a_fleet_the_two_brute_forces_agree():
    for day in map(oracle.random_instance, range(10)):
        assert feasible_routes(day)["1"] == pytest.approx(oracle.feasible_routes(day))
        assert np.array(front(day, "risk")) == pytest.approx(np.array(oracle.front(day, "risk")))


def test_a_day_worked_by_hand():
    """Legs to a stop take 7, so the break at 14 can only follow a first rider who rode alone."""
    bus = {"seats": 3, "wheelchairs": 1, "seats_per_wheelchair": 2, "cost": 9, "shift": (0, 45)}
    bus = VehicleType(driver_break=Break(minutes=10, between=(14, 14)), **bus)
    day = Instance(
        travel=np.full((6, 6), 5),
        earliest=0,
        latest=99,
        wheelchairs=[1, 0],
        stop_time=2,
        fleet=[bus, VehicleType(name="Van", seats=3)],
    )
    assert feasible_routes(day) == {
        "1": {(1, 3): 24, (2, 4): 24, (1, 3, 2, 4): 34, (2, 4, 1, 3): 34},
        "Van": {(2, 4): 15},
    }
    assert optimum(day) == 34
    assert optimum(replace(day, fleet=[replace(bus, shift=(0, 42)), day.fleet[1]])) == 39


def as_route(day, vehicle, path):
    for position in vehicle.break_positions(path):
        if times := vehicle.schedule(path, position, "risk")[1]:
            break
    stops, taken = tuple(map(Stop, (0, *path, vehicle.end), times)), None
    if rest := vehicle.kind.driver_break:
        free = vehicle.opens[0]
        if position != fleet_oracle.BEFORE_THE_RUN:
            free = times[position] + day.service[stops[position].node]
        taken = BreakTaken(max(free, rest.between[0]), rest.minutes, position)
    return Route(stops, vehicle.kind.name, taken)


def test_the_checker_finds_nothing_wrong_with_the_best_plans_but_their_unstated_measures():
    for day in map(random_day, SEEDS):
        if best := best_plan(day):
            routes = tuple(as_route(day, *run) for run in best[1])
            faults = check(day, Result(status="feasible", cost=best[0], routes=routes))
            assert [fault.split()[0] for fault in faults] == ["max_risk", "max_detour"]
