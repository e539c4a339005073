"""Several loads, rides alone and caps together, against the brute force."""

from dataclasses import replace

import numpy as np
import pytest

import rdarp
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns, within
from rdarp.solver.core.feasibility import is_feasible
from rdarp.solver.core.network import build_network
from rdarp.solver.core.problem import with_depots
from rdarp.solver.core.vehicle import has_room_elementwise
from rdarp.solver.local.riders import first_breach
from rdarp.solver.pricing.interface import Fixing
from tests import fleet_oracle, order_oracle
from tests.fleet_days import laden_day, paid_day, sociable_day
from tests.solver.cases import fleet_of
from tests.solver.pricing.brute_force import (
    assert_exact,
    by_fragments,
    by_labels,
    prices_of,
    random_prices,
)
from tests.solver.test_fleets import PAIR, assert_solved

CAPS = (
    {"max_shared": 8},
    {"max_shared": 15},
    {"max_shared": 12, "max_risk": 20},
    {"max_risk": 25, "max_detour": 1.3},
    {"max_shared": 10, "max_risk": 25, "max_detour": 2},
    {"max_shared": 0},
)
SEEDS = range(24)


def capped_days(seeds=SEEDS):
    return [(sociable_day(seed), CAPS[seed % len(CAPS)]) for seed in seeds]


def test_the_cheapest_plan_under_several_loads():
    decided = dict.fromkeys(("stretchers", "ride_alone", "loads"), 0)
    for day in map(laden_day, SEEDS):
        assert_solved(day)
        for rule, none in zip(decided, (0, False, {}), strict=True):
            without = fleet_oracle.optimum(replace(day, **{rule: none}))
            decided[rule] += without != fleet_oracle.optimum(day)
    assert min(decided.values()) >= 2, decided


def test_the_cheapest_plan_under_caps_together():
    decided = dict.fromkeys(("max_risk", "max_detour", "max_shared"), 0)
    for day, caps in capped_days():
        assert_solved(day, **caps)
        for cap in caps:
            without = fleet_oracle.optimum(day, **caps | {cap: None})
            decided[cap] += without != fleet_oracle.optimum(day, **caps)
    assert min(decided.values()) >= 1, decided


def test_a_shared_time_that_is_met_exactly_and_one_that_is_just_missed():
    for day in (*map(sociable_day, SEEDS[:4]), *map(paid_day, SEEDS[:6])):
        if points := fleet_oracle.front(day, "shared"):
            assert_solved(day, max_shared=points[0][1])
            assert_solved(day, max_shared=max(0, points[0][1] - 1e-3))


def test_both_pricers_are_exact_and_fix_no_arc_that_is_needed():
    for seed, (day, caps) in enumerate([*capped_days(), *((laden_day(k), {}) for k in SEEDS[:8])]):
        routes_by_type = fleet_oracle.feasible_routes(day, **caps).values()
        for problem, feasible in zip(fleet_of(day, **caps).types, routes_by_type, strict=True):
            network = build_network(problem, Clock())
            routes = Columns.of_paths(problem, list(feasible))
            for draw, make in enumerate((by_fragments, by_labels, by_labels, by_labels)):
                prices, pricer = random_prices(network, seed + draw, draw > 1), make(network)
                true_prices = prices_of(routes, prices)
                assert_exact(pricer, prices, routes, true_prices)
            least = true_prices.min(initial=np.inf)
            arcs = pricer.narrowed(prices, Fixing(least, 10.0))[1]
            assert within(routes.stops[true_prices <= least + 10], arcs).all(), day
            # Labels state shared time exactly, so only a cap on exposure makes false routes.
            assert "max_risk" in caps or "shared" not in str(caps) or not pricer.suspects.size


@pytest.mark.parametrize(("seed", "draw"), [(70, 1), (73, 1), (229, 0), (491, 2)])
def test_a_cheaper_label_beats_none_whose_pair_may_share_longer(seed, draw):
    day, cap = sociable_day(seed), (10, 15, 20)[seed % 3]
    network = build_network(fleet_of(day, max_shared=cap).types[0], Clock())
    (feasible,) = fleet_oracle.feasible_routes(day, max_shared=cap).values()
    routes, prices = (
        Columns.of_paths(network.problem, list(feasible)),
        random_prices(network, draw, True),
    )
    prices.by_arc[:, 1:5] -= 30
    assert_exact(by_labels(network), prices, routes, prices_of(routes, prices))


def test_each_test_of_a_route_agrees_on_shared_time():
    for day, caps in capped_days(SEEDS[:12]):
        problem, (vehicle,) = fleet_of(day, **caps).types[0], fleet_oracle.vehicles(day)
        scratch = np.zeros((3, problem.nodes))
        for path in (path for paths in vehicle.paths.values() for path in paths):
            holds = vehicle.holds(path, **caps)
            assert is_feasible(problem, with_depots(problem, path)) == holds, (day, path)
            assert (not first_breach(problem, np.array(path), len(path), scratch)[1]) == holds


@pytest.mark.parametrize(
    ("measure", "caps"),
    [("risk", {"max_shared": 15, "max_detour": 2}), ("detour", {"max_risk": 25})],
)
def test_fronts_and_budgets_keep_the_other_caps(measure, caps):
    for day in map(sociable_day, SEEDS[:4]):
        front = rdarp.pareto_front(day, measure=measure, step=1e-4, **caps)
        points = [(point.cost, getattr(point, f"max_{measure}")) for point in front.points]
        true = fleet_oracle.front(day, measure, **caps)
        assert front.complete and np.array(points) == pytest.approx(np.array(true), abs=1e-5)
        assert all(caps.items() <= point.options.items() for point in front.points)
        for cost, least in true[:1]:
            result = rdarp.solve(day, max_cost=cost, measure=measure, **caps)
            assert getattr(result, f"max_{measure}") == pytest.approx(least, abs=1e-5)


def test_a_riders_order_is_kept_with_the_other_rules():
    for seed in SEEDS[:6]:
        day, caps = order_oracle.errands_day(seed), CAPS[seed]
        day = replace(day, ride_alone=np.arange(day.requests) == seed)
        result = rdarp.solve(day, **caps)
        assert result.status in ("optimal", "infeasible") and rdarp.check(day, result) == []
        assert result.cost == pytest.approx(order_oracle.optimum(day, **caps)), day


def test_the_heuristic_keeps_the_rules_and_mostly_finds_the_best():
    found = []
    for day, caps in (*capped_days(SEEDS[:6]), *((laden_day(seed), {}) for seed in SEEDS[:6])):
        result = rdarp.solve(day, method="heuristic", **caps)
        assert rdarp.check(day, result) == []
        found.append(result.cost == pytest.approx(fleet_oracle.optimum(day, **caps)))
    assert np.mean(found) > 0.8


@pytest.mark.parametrize("method", ["paper", "arc"])
def test_the_papers_methods_keep_both_caps_and_refuse_the_rest(method):
    for day in map(sociable_day, SEEDS[:3]):
        assert_solved(replace(day, vehicle_cost=0, stop_time=0), method, **CAPS[3])
    with_bags = {"loads": {"bags": 1}, "fleet": [rdarp.VehicleType(capacities={"bags": 1})]}
    for fields, caps, feature in (
        ({}, {"max_shared": 5}, "max_shared"),
        ({"ride_alone": True}, {}, "ride_alone"),
        ({"stretchers": 1}, {}, "stretchers"),
        (with_bags, {}, "further loads"),
    ):
        with pytest.raises(rdarp.InputError, match=f"{method} does not model {feature}"):
            rdarp.solve(replace(PAIR, **fields), method=method, **caps)


def test_a_front_takes_no_cap_on_its_own_measure():
    with pytest.raises(rdarp.InputError, match="takes no max_risk"):
        rdarp.pareto_front(PAIR, max_risk=5)


def test_only_a_plan_that_uses_the_rules_stores_them(tmp_path):
    day, path = replace(PAIR, capacity=2), tmp_path / "plan.json"
    for fields, caps, key in (
        ({"ride_alone": True}, {}, "ride_alone"),
        ({}, {"max_shared": 5}, "max_shared"),
    ):
        rdarp.save(rdarp.solve(day), path)
        assert key not in path.read_text() and '"format": 1' in path.read_text()
        rdarp.save(result := rdarp.solve(replace(day, **fields), **caps), path)
        assert key in path.read_text() and '"format": 3' in path.read_text()
        assert rdarp.load(path) == result


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"wheelchairs": 1, "stretchers": 1}, "1 wheelchairs and 1 stretchers, more than its load"),
        ({"loads": {"bags": 1}}, "no vehicle type's capacities name it"),
        ({"loads": [1, 2]}, "loads must be a mapping"),
        ({"ride_alone": [2, 0]}, "ride_alone must hold only 0 and 1"),
    ],
)
def test_unsound_loads_are_refused(fields, message):
    with pytest.raises(rdarp.InputError, match=message):
        replace(PAIR, **fields)


def test_large_vehicles_that_all_fold_differently_fit_the_solvers_word():
    fleet = [
        rdarp.VehicleType(seats=40, wheelchairs=4, seats_per_wheelchair=k, stretchers=1)
        for k in range(5)
    ]
    load, k = np.full(200, 3), np.arange(200)
    needs = {"wheelchairs": k % 3, "stretchers": k % 2, "ride_alone": k % 7 == 0}
    day = rdarp.Instance(
        travel=np.ones((402, 402)), earliest=0, latest=9, fleet=fleet, load=load, **needs
    )
    rng = np.random.default_rng(0)
    for problem, kind in zip(fleet_of(day).types, day.vehicle_types, strict=True):
        for aboard in (rng.choice(200, size, replace=False) + 1 for size in [1, 2, 3] * 30):
            fits = has_room_elementwise(problem.vehicle, problem.demand[aboard].cumsum()).all()
            assert fits == fleet_oracle.have_room(day, kind, aboard)


def test_loads_that_outgrow_the_solvers_word_are_refused():
    loads = {f"load {k}": [10**6, 10**6 + k] for k in range(3)}
    kind = rdarp.VehicleType(seats=2, capacities=dict.fromkeys(loads, 1_500_000))
    with pytest.raises(rdarp.InputError, match="count them in larger units"):
        rdarp.solve(replace(PAIR, loads=loads, fleet=[kind]))
