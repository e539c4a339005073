"""Completion bounds, and pricing under a cost by the hour, against the list of all routes."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns, within
from rdarp.solver.core.network import build_network
from rdarp.solver.core.problem import with_depots
from rdarp.solver.pricing.interface import Fixing
from rdarp.solver.pricing.labels import guided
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
