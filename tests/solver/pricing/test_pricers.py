"""Each pricer, and each of its pruning rules, against the list of all feasible routes."""

import math
from dataclasses import replace

import numpy as np
import pytest

from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import arc_sums, within
from rdarp.solver.core.network import build_network
from rdarp.solver.core.outcome import Stopped
from rdarp.solver.core.problem import with_cap
from rdarp.solver.pricing import fragment_pricer, label_pricer
from rdarp.solver.pricing.candidates import Watch
from rdarp.solver.pricing.enumeration import enumerate_fragments
from rdarp.solver.pricing.fragment_pricer import FragmentPricer, under_cap
from tests.solver.cases import capped_case, problem_of
from tests.solver.pricing.brute_force import (
    CASES,
    all_routes,
    assert_exact,
    by_fragments,
    by_labels,
    random_prices,
)


@pytest.mark.parametrize("make", [by_fragments, by_labels])
def test_the_least_price_is_that_of_brute_force(make):
    watched = set()
    for case in CASES:
        network, routes = all_routes(*capped_case(*case))
        for draw in range(4):
            prices, pricer = random_prices(network, draw, make is by_labels), make(network)
            assert_exact(pricer, prices, routes, arc_sums(routes.stops, prices.by_arc))
            watched |= {limit for limit, value in vars(pricer.watch).items() if value < math.inf}
            if make is by_labels and pricer.suspects.surcharge.any():
                watched.add("suspects")
    assert watched == {"cumulative", "duration"} | ({"suspects"} if make is by_labels else set())


@pytest.mark.parametrize("measure", ["risk", "detour"])
def test_one_list_of_fragments_serves_every_tighter_cap(measure):
    for case in CASES[::3]:
        instance = capped_case(*case)[0]
        loose = build_network(problem_of(instance), Clock())
        fragments = enumerate_fragments(loose, measure, 10**5, Clock())
        for cap in (0.0, 6.0, 15.0) if measure == "risk" else (1.2, 1.6, 2.2):
            _, routes = all_routes(instance, {f"max_{measure}": cap})
            network = build_network(with_cap(loose.problem, measure, cap), Clock())
            kept = under_cap(fragments, network.problem, cap)
            prices = random_prices(network, case[0], False)
            pricer = FragmentPricer.of(network, kept, Watch(), Clock())
            assert_exact(pricer, prices, routes, arc_sums(routes.stops, prices.by_arc))


def test_arc_fixing_keeps_every_route_within_the_slack():
    removed = 0
    for case in CASES:
        network, routes = all_routes(*capped_case(*case))
        prices = random_prices(network, case[0], True)
        pricer, true_prices = by_labels(network), arc_sums(routes.stops, prices.by_arc)
        least = pricer.price(prices, 0).least
        for slack in (1e-6, 10.0, 40.0):
            _, arcs = pricer.narrowed(prices, least, slack, True)
            assert within(routes.stops[true_prices <= least + slack], arcs).all(), case
            removed += np.count_nonzero(network.problem.allowed & ~arcs)
    assert removed > 1000


@pytest.mark.parametrize("make", [by_fragments, lambda net: by_labels(net, enumeration_steps=999)])
def test_fragment_fixing_keeps_the_best_route_for_each_set_within_the_slack(make):
    for case in CASES[::2]:
        network, routes = all_routes(*capped_case(*case))
        prices, n = random_prices(network, case[0], False), network.problem.requests
        pricer, true_prices = make(network), arc_sums(routes.stops, prices.by_arc)
        least = pricer.price(prices, 0).least
        narrowed, _ = pricer.narrowed(prices, least, 25.0, True)
        for path, price in list(zip(routes.paths(), true_prices, strict=True))[::3]:
            if price <= least + 25.0:
                # A large prize on its requests, and a ban on the others, singles the set out.
                prize = np.where(np.isin(np.arange(2 * n + 2), path), -1e3, np.inf)
                prize[-1] = 0.0
                only = replace(prices, by_arc=prices.by_arc + prize, to_beat=-np.inf)
                assert narrowed.price(only, 0).least <= price - 1e3 * len(path) + 1e-6, case


def test_enumeration_gives_up_past_its_steps():
    network, _ = all_routes(*capped_case(0))
    assert enumerate_fragments(network, None, 3, Clock()) is None


def test_labels_that_would_outgrow_memory_stop_cleanly(monkeypatch):
    network, _ = all_routes(*capped_case(0))
    prices = random_prices(network, 0, False)
    for module in (label_pricer, fragment_pricer):
        monkeypatch.setattr(module, "FIRST_ROOM", 2)
    regrown = by_labels(network).price(prices, 0).least
    assert regrown == pytest.approx(by_fragments(network).price(prices, 0).least)
    for module, make in ((label_pricer, by_labels), (fragment_pricer, by_fragments)):
        monkeypatch.setattr(module, "MOST_BYTES", 1)
        with pytest.raises(Stopped, match="memory"):
            make(network).price(prices, 0)
