"""Crowds at a few places, against a brute force that knows of no order among riders."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import rdarp
from rdarp.solver.answer.pareto import Sweep
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.options import Options
from rdarp.solver.core.symmetry import rider_order
from rdarp.solver.methods.auto.method import Auto
from rdarp.solver.search.tuning import Tuning
from tests import oracle
from tests.solver.cases import fleet_of


@cache
def crowd(seed):
    """Four riders who share places, and who mostly, but not always, share all else."""
    rng = np.random.default_rng([seed, 7])
    places = np.r_[
        0, rng.integers(1, rng.choice([2, 3, 5]), 4), rng.integers(5, rng.choice([6, 7, 9]), 4), 0
    ]
    travel = rng.integers(2, 22, (9, 9)) * (1 - np.eye(9))

    def mostly(usual, *others):
        return np.where(rng.random(4) < 0.8, usual, rng.choice(others, 4))

    opens = np.r_[0, mostly(20, 10, 30), mostly(0, 50, 60), 0]
    return rdarp.Instance(
        travel=travel[np.ix_(places, places)],
        earliest=opens,
        latest=np.r_[300, opens[1:5] + mostly(15, 2, 40), mostly(120, 60, 70), 300],
        service=np.r_[0, mostly(2, 2, 4), mostly(2, 2, 4), 0],
        load=mostly(1, 2),
        risk=mostly(1, 0.2, 3),
        max_ride=mostly(rng.integers(20, 45), 18, 60),
        vehicles=2,
        capacity=int(rng.integers(3, 5)),
    )


@pytest.mark.parametrize("steps", [0, 30_000])
def test_ordering_alike_riders_keeps_the_optimum_under_every_cap(steps):
    ordered = twinned = 0
    for seed in range(60):
        day, measure = crowd(seed), ("risk", "detour")[seed % 2]
        cap = (None, None, 25.0, 1.7)[seed % 4]
        tuning = Tuning(uses_plans=False, enumeration_steps=steps)
        outcome = Auto(fleet_of(day), Options(measure=measure), Clock(60), tuning).least_cost(cap)
        optimum = oracle.optimum(day, **{f"max_{measure}": cap})
        assert outcome.proved and outcome.bound == pytest.approx(optimum), seed
        order = rider_order(fleet_of(day), None)
        ordered, twinned = ordered + order.orders_anyone, twinned + order.elder.any()
    assert ordered > 40 and twinned > 5


@pytest.mark.parametrize("measure", ["risk", "detour"])
def test_the_order_of_a_front_holds_under_all_its_caps(measure):
    for seed in range(12):
        sweep, options = Sweep(1e-5), Options(measure=measure, step=1e-5)
        sweep.exactly(Auto(fleet_of(crowd(seed)), options, Clock(60), Tuning(uses_plans=False)))
        found = [(point.cost, point.measure) for point in sweep.front()]
        assert found == [pytest.approx(point) for point in oracle.front(crowd(seed), measure)], seed


def alike(riders, window, **fields):
    places = np.r_[0, [10] * riders, [45] * riders, 0]
    return rdarp.Instance(
        travel=abs(places[:, None] - places),
        earliest=np.r_[0, [100] * riders, [0] * riders, 0],
        latest=np.r_[999, [100 + window] * riders, [999] * riders, 999],
        **{"service": 1, "max_ride": 60, "vehicles": 1, "capacity": 16} | fields,
    )


def test_twins_are_proved_at_once():
    assert rdarp.solve(alike(8, 30), time_limit=60).cost == 90
    assert rdarp.solve(alike(8, 10, service=2), time_limit=60).status == "infeasible"
    many = rdarp.solve(alike(30, 30, vehicles=6, capacity=8), time_limit=60)
    assert (many.status, many.cost) == ("optimal", 4 * 90)


def test_riders_of_different_scores_are_alike_only_while_exposure_is_free():
    day = alike(2, 30, risk=[1, 2])
    assert rider_order(fleet_of(day), None).orders_anyone
    assert not rider_order(fleet_of(day), "risk").orders_anyone
    assert not rider_order(fleet_of(day, max_risk=99), None).orders_anyone
    assert not rider_order(fleet_of(replace(day, max_cumulative_risk=999)), None).orders_anyone


def with_one_change(field, entry, by):
    """Three twins, with one field changed. A leg changes only for the second of two types."""
    fleet = fleet_of(alike(3, 30))
    problem = fleet.types[0]
    values = getattr(problem, field).copy()
    values[entry] = False if by is None else values[entry] + by
    changed = problem._replace(**{field: values})
    return replace(fleet, types=(problem if values.ndim > 1 else changed, changed))


@pytest.mark.parametrize(
    ("field", "entry", "by"),
    [
        ("demand", 2, 1),
        ("max_span", 2, -1),
        ("detour_base", 2, -1),
        ("earliest", [2, 4], 1),
        ("latest", [2, 4], 1),
        ("service", [2, 5], 1),
        ("stop_travel", np.s_[[2, 5], [6, 3]], 1),
        ("stop_travel", np.s_[[6, 3], [2, 5]], 1),
        ("stop_driving", np.s_[[2, 5], [6, 3]], 1),
        ("depot_legs", np.s_[..., [2, 5]], 1),
        ("allowed", np.s_[[2, 5], [6, 3]], None),
    ],
)
def test_a_rider_may_alight_before_an_earlier_one_if_anything_bars_their_swap(field, entry, by):
    assert rider_order(with_one_change("load", 1, 0), "detour").first_out[1, 2]
    assert not rider_order(with_one_change(field, entry, by), "detour").first_out[1, 2]


def test_riders_whose_taxis_differ_in_price_are_no_twins():
    for prices, elder in (([50, 50], 1), ([50, 60], 0)):
        assert rider_order(fleet_of(alike(2, 30, outside_cost=prices)), None).elder[2] == elder
