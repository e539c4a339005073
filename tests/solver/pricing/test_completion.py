"""Completion bounds, and pricing under a cost by the hour, against the list of all routes."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from rdarp.model.fleet import Break
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns, within
from rdarp.solver.core.network import build_network
from rdarp.solver.core.problem import with_depots
from rdarp.solver.pricing.interface import Fixing
from rdarp.solver.pricing.labels import completion, guided
from rdarp.solver.pricing.labels.efforts import EXACT, Effort
from rdarp.solver.pricing.labels.guided import GuidedPricer
from rdarp.solver.pricing.resources import limits_of
from tests import fleet_days, fleet_oracle
from tests.solver.cases import fleet_of
from tests.solver.pricing.brute_force import (
    assert_exact,
    by_fragments,
    by_labels,
    prices_of,
    random_prices,
)
from tests.solver.pricing.test_fewer_riders import town


def by_guide(network, efforts=(EXACT,)):
    pricer = GuidedPricer.of(network, Clock(), efforts=efforts)
    pricer.limits.in_force = limits_of(network.problem)
    return pricer


@cache
def paid_types():
    """Each type of each small paid day, with all of its routes."""
    found = []
    for seed in range(30):
        day = fleet_days.paid_day(seed)
        paths = fleet_oracle.feasible_routes(day).values()
        for problem, feasible in zip(fleet_of(day).types, paths, strict=True):
            found.append(
                (build_network(problem, Clock()), Columns.of_paths(problem, list(feasible)))
            )
    return found


def long_day(seed, per_hour):
    """Ten riders over a day that outlasts a run."""
    day, rng = town(seed, 10), np.random.default_rng(seed)
    opens = np.r_[0, np.tile(rng.uniform(0, 150, 10), 2), 0]
    kind = replace(day.fleet[0], max_duration=75, cost_per_hour=per_hour)
    day = replace(
        day, earliest=opens, latest=opens + np.r_[300, [20] * 10, [60] * 10, 300], fleet=[kind]
    )
    return build_network(fleet_of(day).types[0], Clock())


@pytest.mark.parametrize("make", [by_fragments, by_labels, by_guide])
def test_paid_routes_are_priced_and_fixed_as_by_brute_force(make):
    by_the_hour = 0
    for number, (network, routes) in enumerate(paid_types()):
        pricer = make(network)
        by_the_hour += bool(network.problem.vehicle.cost_per_minute and len(routes))
        # The guide keeps its first graph, so later draws find it stale.
        for draw in range(3):
            prices = random_prices(network, 3 * number + draw, False, cuts=draw)
            true_prices = prices_of(routes, prices, network.problem)
            assert_exact(pricer, prices, routes, true_prices)
        least = true_prices.min(initial=np.inf)
        narrowed, arcs = pricer.narrowed(prices, Fixing(least, 8.0))
        assert_exact(narrowed, prices, routes, true_prices)
        if make is not by_fragments:
            assert within(routes.stops[true_prices <= least + 8], arcs).all(), number
    assert by_the_hour > 20


@pytest.mark.parametrize("per_hour", [0, 45])
def test_on_longer_days_the_bounds_spare_labels_and_lose_no_route(per_hour):
    labels = np.zeros(2)
    for seed in range(20):
        network = long_day(seed, per_hour)
        plain, guide = by_labels(network), by_guide(network, (Effort(beam=1), EXACT))
        plain.limits.in_force = guide.limits.in_force
        for draw in range(4):
            prices = random_prices(network, 4 * seed + draw, draw == 3, cuts=draw % 2 * 4)
            least = min(0.0, plain.price(prices, 0).least)
            assert guide.floor(prices, Clock()) == pytest.approx(least, abs=1e-6), (seed, draw)
            assert guide.price(prices, 1).least == pytest.approx(least, abs=1e-6), (seed, draw)
            labels += plain.pace.exact_labels, guide.pace.exact_labels
    assert labels[1] < 0.5 * labels[0]


def waiting_day(seed, per_hour, driver_break):
    """Five riders with narrow windows far apart, so that most empty legs end in a wait."""
    day, rng = town(seed, 5), np.random.default_rng(seed)
    opens = np.r_[0, np.tile(rng.uniform(20, 220, 5), 2), 0]
    kind = replace(
        day.fleet[0], max_duration=170, cost_per_hour=per_hour, driver_break=driver_break
    )
    latest = opens + np.r_[400, [10] * 5, [35] * 5, 400]
    return replace(day, earliest=opens, latest=latest, fleet=[kind])


@pytest.mark.parametrize("per_hour", [0, 6])
@pytest.mark.parametrize("driver_break", [None, Break(minutes=25, between=(100, 110))])
def test_parked_labels_lose_no_route(per_hour, driver_break):
    parked = 0
    for seed in range(25):
        day = waiting_day(seed, per_hour, driver_break)
        problem, (paths,) = fleet_of(day).types[0], fleet_oracle.feasible_routes(day).values()
        network, routes = build_network(problem, Clock()), Columns.of_paths(problem, list(paths))
        guide = by_guide(network)
        for draw in range(3):
            prices = random_prices(network, 3 * seed + draw, draw == 1, cuts=draw)
            true_prices = prices_of(routes, prices, problem)
            assert_exact(guide, prices, routes, true_prices)
        least = true_prices.min(initial=np.inf)
        arcs = guide.narrowed(prices, Fixing(least, 20.0))[1]
        assert within(routes.stops[true_prices <= least + 20], arcs).all(), seed
        graph = guide.latest.graph
        origins = np.repeat(graph.nodes, np.diff(graph.starts))
        parked += (origins == graph.nodes[graph.targets]).any()
    assert parked > 20


def test_deadlines_rule_out_a_lone_late_trip_and_follow_the_labels():
    finishes, times = np.r_[np.linspace(600, 1000, 2000), 1400], np.linspace(600, 1400, 2049)
    evenly = completion._deadlines(finishes, times, np.zeros(0))
    asked = completion._deadlines(finishes, times, np.linspace(700, 720, 500))
    for deadlines in (evenly, asked):
        assert deadlines[-1] == np.inf and 1400 in deadlines
        assert np.isin(deadlines[deadlines < np.inf], finishes).all()
    assert ((asked > 700) & (asked < 721)).sum() > 3 * ((evenly > 700) & (evenly < 721)).sum()


def test_few_deadlines_lose_no_route(monkeypatch):
    """With only two of its finishes ruled out, a day of ten is as coarse as a real one."""
    choose = completion._deadlines

    def coarse(*arguments):
        deadlines = choose(*arguments)
        return np.repeat([*deadlines[[3, 9]], np.inf], [1, 1, len(deadlines) - 2])

    monkeypatch.setattr(completion, "_deadlines", coarse)
    for seed in range(10):
        network = long_day(seed, 45)
        plain, guide = by_labels(network), by_guide(network)
        plain.limits.in_force, prices = guide.limits.in_force, random_prices(network, seed, False)
        assert guide.price(prices, 0).least == pytest.approx(min(0.0, plain.price(prices, 0).least))


def test_a_round_is_exact_only_if_its_exact_pass_has_room(monkeypatch):
    network = long_day(1, 45)
    plain, guide = by_labels(network), by_guide(network, (Effort(beam=1), EXACT))
    plain.limits.in_force, prices = guide.limits.in_force, random_prices(network, 0, False)
    least = plain.price(prices, 0).least
    priced = guide.price(prices, 0)
    assert priced.exact and priced.least == pytest.approx(least)
    monkeypatch.setattr(guided.GuidedPricer, "_label_within", _without_room_to_be_exact)
    assert not guide.price(prices, 0).exact


def _without_room_to_be_exact(pricer, room, costs, effort, run):
    if effort.exact and len(run.completion.bounds):
        return None
    return guided.LabelPricer._label_within(pricer, room, costs, effort, run)


def test_a_graph_is_not_used_for_arcs_that_it_lacks():
    for seed in range(10):
        network = long_day(seed, 45)
        plain, guide = by_labels(network), by_guide(network)
        plain.limits.in_force = guide.limits.in_force
        prices = random_prices(network, seed, False)
        best = plain.price(prices, 0)
        fewer = replace(prices, by_arc=prices.by_arc.copy())
        stops = with_depots(network.problem, best.columns.paths()[0])
        fewer.by_arc[stops[:-1], stops[1:]] = np.inf
        guide.price(fewer, 0)
        assert guide.price(prices, 0).least == pytest.approx(min(0.0, best.least)), seed
