"""Each pricer, and each of its pruning rules, against the list of all feasible routes."""

import math

import numpy as np
import pytest

from rdarp import Instance
from rdarp.solver.core.clock import Clock, Stopped
from rdarp.solver.core.columns import Columns, arc_sums, within
from rdarp.solver.core.network import build_network
from rdarp.solver.core.problem import build_problem, with_cap
from rdarp.solver.pricing import fragment_pricer, label_pricer
from rdarp.solver.pricing.candidates import Watch
from rdarp.solver.pricing.enumeration import enumerate_fragments
from rdarp.solver.pricing.fragment_pricer import FragmentPricer, under_cap
from rdarp.solver.pricing.interface import Prices
from rdarp.solver.pricing.label_pricer import Effort, LabelPricer
from rdarp.solver.pricing.published import route_exposures
from rdarp.solver.pricing.suspects import Suspects
from tests import oracle
from tests.solver.cases import capped_case

CASES = [(seed, 4, 1.0) for seed in range(90)] + [(seed, 5, 0.4) for seed in range(90, 150)]


def by_fragments(network):
    fragments = enumerate_fragments(network, None, 10**5, Clock())
    return FragmentPricer.of(network, fragments, Watch(), Clock())


def by_labels(network, effort=None, **more):
    suspects = Suspects(len(network.leg))
    return LabelPricer(network, (effort or Effort(),), suspects, Watch(), Clock(), **more)


def random_prices(network, seed, any_arc):
    """Duals on requests; with `any_arc` also on arcs, as cuts and branching rows give."""
    rng, problem = np.random.default_rng(seed), network.problem
    by_arc = problem.travel.copy()
    by_arc[:, 1 : problem.requests + 1] -= rng.uniform(0, 60, problem.requests)
    if any_arc:
        by_arc += rng.uniform(-15, 15, by_arc.shape)
    by_arc[~problem.allowed] = np.inf
    return Prices(by_arc, np.zeros(problem.requests + 1), 0.0)


def all_routes(instance, caps):
    network = build_network(build_problem(instance, **caps), Clock())
    return network, Columns.of_paths(
        network.problem, list(oracle.feasible_routes(instance, **caps))
    )


def assert_exact(pricer, prices, routes, true_prices):
    """Asked to beat the true least price it must prove that nothing does; asked for a hair more,
    it must find such a route."""
    least = true_prices.min(initial=np.inf)
    assert pricer.price(prices._replace(to_beat=least), 0).least == pytest.approx(least, abs=1e-6)
    found = pricer.price(prices._replace(to_beat=least + 1e-4), 0).columns.paths()
    price_of = dict(zip(routes.paths(), true_prices, strict=True))
    assert set(found) <= set(price_of)
    assert min(map(price_of.get, found), default=np.inf) == pytest.approx(least, abs=1e-4)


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
def test_labels_carry_the_duals_of_exposure_rows(measure):
    for case in CASES[::3]:
        network, routes = all_routes(*capped_case(*case))
        weights = np.random.default_rng(case[0]).uniform(0, 3, network.problem.requests + 1)
        prices = random_prices(network, 0, True)._replace(by_exposure=weights)
        exposures = route_exposures(network, routes.stops, float(measure == "detour"), False)
        for path, lower_bounds in zip(routes.paths()[:5], exposures, strict=False):
            exact = oracle.least_measure(capped_case(*case)[0], path, measure)
            assert lower_bounds.max() <= exact + 1e-6
        true_prices = arc_sums(routes.stops, prices.by_arc) + exposures @ weights
        assert_exact(by_labels(network, exposure_rows=measure), prices, routes, true_prices)


@pytest.mark.parametrize("measure", ["risk", "detour"])
def test_one_list_of_fragments_serves_every_tighter_cap(measure):
    for case in CASES[::3]:
        instance = capped_case(*case)[0]
        loose = build_network(build_problem(instance), Clock())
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
                only = prices._replace(by_arc=prices.by_arc + prize, to_beat=-np.inf)
                assert narrowed.price(only, 0).least <= price - 1e3 * len(path) + 1e-6, case


def test_the_published_dominance_can_lose_the_best_route():
    """Boarding 1, 2, 3 is cheaper than 2, 1, 3, and the published rule sees no other difference.
    But it exposes 1 to 2 for longer, and by the drop-offs that breaks the cap."""
    arcs = {(0, 1): 1, (1, 2): 4, (2, 3): 4, (0, 2): 8, (2, 1): 1, (1, 3): 1}
    arcs |= {(3, 6): 1, (6, 4): 1, (4, 5): 1, (5, 7): 1, (3, 5): 0, (3, 4): 0, (6, 5): 0}
    travel, allowed = np.zeros((8, 8)), np.zeros((8, 8), dtype=bool)
    for arc, minutes in arcs.items():
        travel[arc], allowed[arc] = minutes, True
    allowed[4, 7] = True
    instance = Instance(
        travel=travel,
        allowed_arcs=allowed,
        earliest=np.zeros(8),
        latest=np.full(8, 99.0),
        risk=[0, 1, 0],
        vehicles=1,
        capacity=3,
    )
    network, routes = all_routes(instance, {"max_risk": 5})
    prices = random_prices(network, 0, False)
    prices.by_arc[3, [4, 5]] = prices.by_arc[6, 5] = np.inf
    prices.by_arc[:, 1:4] -= 100
    best = routes.paths()[np.argmin(arc_sums(routes.stops, prices.by_arc))]
    published = by_labels(network, Effort(published=True, compares_served=True))
    assert best == (2, 1, 3, 6, 4, 5)
    assert best in by_labels(network).price(prices, 0).columns.paths()
    assert best not in published.price(prices, 0).columns.paths()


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
