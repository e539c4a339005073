"""Labeling from both ends. Small stores stop the two halves at all times of the day."""

from dataclasses import replace

import numpy as np
import pytest

import rdarp
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns, route_faults
from rdarp.solver.core.feasibility import FEASIBLE, OVER_DURATION
from rdarp.solver.core.network import build_network
from rdarp.solver.core.symmetry import rider_order
from rdarp.solver.pricing.extension import NODE
from rdarp.solver.pricing.labels.bidirectional import best_routes, meet
from rdarp.solver.pricing.labels.completion import NO_COMPLETION
from rdarp.solver.pricing.labels.efforts import EXACT
from rdarp.solver.pricing.labels.join import ends_of, join
from rdarp.solver.pricing.labels.mirror import has_mirror
from rdarp.solver.pricing.labels.removal import removable_requests
from tests import fleet_oracle
from tests.solver.cases import fleet_of
from tests.solver.pricing.brute_force import by_labels, prices_of, random_prices


def town(seed, riders, width=30, **vehicle):
    """Half of the riders have a window at the drop-off. On odd seeds, roads are one-way and some
    detours are quicker. Every third day limits a run."""
    rng, nodes = np.random.default_rng([seed, 29]), 2 * riders + 2
    spots = rng.uniform(0, 12, (nodes, 2))
    travel = np.linalg.norm(spots[:, None] - spots, axis=2)
    if seed % 2:
        travel *= np.where(rng.random(travel.shape) < 0.1, rng.uniform(0.3, 2, travel.shape), 1)
    earliest, latest = np.zeros(nodes), np.full(nodes, 150.0)
    timed = np.arange(1, riders + 1) + riders * rng.integers(0, 2, riders)
    earliest[timed] = rng.uniform(10, 60, riders)
    latest[timed] = earliest[timed] + rng.choice([width / 4, width], riders)
    if seed % 3 == 0:
        vehicle["max_duration"] = 55
    return rdarp.Instance(
        travel=travel.round() if seed % 4 == 3 else travel,
        earliest=earliest,
        latest=latest,
        service=rng.integers(1, 3, nodes),
        max_ride=rng.choice([14, 20, 28, 200], riders),
        fleet=[rdarp.VehicleType(count=2, seats=3, **vehicle)],
    )


def pricer_for(day, **settings):
    network = build_network(fleet_of(day).types[0], Clock())
    pricer = by_labels(network, **settings)
    pricer.limits.learn(np.array([OVER_DURATION]))
    return replace(pricer, removable=removable_requests(network))


def some_prices(pricer, seed):
    for draw in range(6):
        prices = random_prices(pricer.network, 6 * seed + draw, draw == 4, cuts=draw % 2 * 5)
        prices.by_arc[:, 1 : pricer.network.problem.requests + 1] += 9 * (draw // 2)
        yield prices


def joined_routes(pricer, prices):
    """The routes and reduced costs of passes whose halves stop short, and yet meet."""
    run = pricer._pass(prices, EXACT, NO_COMPLETION)

    def halves(room):
        return pricer._bidirectional.halves(run, prices, pricer.memory, pricer.removable, room)

    for room in (0, 30, 100, 300, 1000):
        for forward, backward in (halves(room), (halves(room)[0], halves(20_000)[1])):
            if meet(forward, backward, 1, Clock()) and forward.reached < np.inf:
                stops, reduced = best_routes(forward, backward, 0.0, False, Clock())
                yield Columns.of(pricer.network.problem, stops), reduced


def assert_joins_find(least, pricer, prices):
    joins = 0
    for routes, reduced in joined_routes(pricer, prices):
        assert reduced[0] == pytest.approx(least, abs=1e-6)
        assert reduced[:5] == pytest.approx(prices_of(routes[:5], prices))
        assert (route_faults(pricer.network.problem, routes.stops) == FEASIBLE).all()
        assert not routes.has_cycle().any()
        joins += 1
    return joins


def test_the_least_price_is_that_of_brute_force():
    joins = 0
    for seed in range(24):
        day = town(seed, 4)
        (paths,) = fleet_oracle.feasible_routes(day).values()
        routes, pricer = Columns.of_paths(fleet_of(day).types[0], list(paths)), pricer_for(day)
        for prices in some_prices(pricer, seed):
            joins += assert_joins_find(prices_of(routes, prices).min(), pricer, prices)
    assert joins > 50


def test_larger_days_are_priced_as_by_forward_labeling_without_removal():
    joins = 0
    for seed in range(30):
        pricer = pricer_for(town(seed, 9))
        thorough = replace(pricer, removable=np.zeros_like(pricer.removable))
        for prices in some_prices(pricer, seed):
            joins += assert_joins_find(thorough.price(prices, 0).least, pricer, prices)
    assert joins > 400


@pytest.mark.parametrize(("second_ride", "fits"), [(39, False), (40, True)])
def test_one_time_at_the_shared_stop_must_suit_all_riders(second_ride, fits):
    """Rider 1 boards by 5, and so passes stop 7 by 40. Rider 2 alights from 75 on, and so passes
    it no sooner than 80 less her longest ride. No window or shortest path says either."""
    route, earliest, latest = np.array([0, 1, 3, 2, 7, 5, 4, 6, 8, 9]), np.zeros(10), [200] * 10
    travel = np.ones((10, 10))
    travel[route[1:-1], route[2:]], latest[3], earliest[4] = 5, 10, 70
    day = rdarp.Instance(
        travel=travel,
        earliest=earliest,
        latest=latest,
        service=0,
        max_ride=[40, second_ride, 99, 99],
        fleet=[rdarp.VehicleType(count=2, seats=3)],
    )
    pricer, by_arc = pricer_for(day), np.full((10, 10), np.inf)
    by_arc[route[:-1], route[1:]] = -1.0
    prices = replace(random_prices(pricer.network, 0, False), by_arc=by_arc)
    run, ends = pricer._pass(prices, EXACT, NO_COMPLETION), []
    halves = pricer._bidirectional.halves(run, prices, pricer.memory, pricer.removable, 99)
    for half, node in zip(halves, (7, 3), strict=True):
        half.grow()
        (label,) = np.flatnonzero(half.store.labels.ints[: half.size, NODE] == node)
        ends.append(ends_of(half.run, half.store.labels, np.array([label]), node == 3))
    joined = join(pricer.network.problem, run, *ends, np.inf, 0.0, Clock())
    assert joined.reduced_costs.tolist() == [-9.0] * fits


def test_forgetful_stops_give_a_bound_and_no_cycle_that_was_forbidden():
    cycles = 0
    for seed in range(8):
        pricer = pricer_for(town(seed, 6, width=70))
        pricer = replace(pricer, removable=np.zeros_like(pricer.removable))
        prices = list(some_prices(pricer, seed))[seed % 4]
        least, forbidden = pricer.price(prices, 0).least, set()
        remembers = pricer.memory.remembers
        remembers[:] = np.random.default_rng(seed).random(remembers.shape) < 0.6
        np.fill_diagonal(remembers, True)
        np.fill_diagonal(remembers[6:], True)
        for _ in range(4):
            found = list(joined_routes(pricer, prices))
            cyclic = {path for routes, _ in found for path in routes[routes.has_cycle()].paths()}
            assert all(reduced[0] <= least + 1e-6 for _, reduced in found)
            assert not cyclic & forbidden
            forbidden.update(chosen := sorted(cyclic)[:2])
            pricer.memory.forbid_cycles(chosen)
        cycles += len(forbidden)
    assert cycles > 20


@pytest.mark.parametrize("threads", [1, 2])
def test_a_heavy_pass_goes_both_ways(threads):
    day = town(2, 20, width=40)
    forward, both = pricer_for(day), pricer_for(day, both_ways_from=1000, threads=threads)
    prices = list(some_prices(forward, 0))[2]
    assert both.price(prices, 0).least == pytest.approx(forward.price(prices, 0).least)
    assert "_bidirectional" in vars(both)


def test_what_has_no_mirror_is_labeled_forwards():
    def mirrors(fleet):
        return has_mirror(build_network(fleet.types[0], Clock(), rider_order(fleet, None)))

    day, rest = town(1, 4), rdarp.Break(minutes=10, between=(20, 50))
    assert mirrors(fleet_of(day, max_detour=2))
    assert not mirrors(fleet_of(day, max_risk=5))
    assert not mirrors(fleet_of(day, max_shared=5))
    assert not mirrors(fleet_of(town(1, 4, driver_break=rest)))
    assert not mirrors(fleet_of(town(1, 4, cost_per_hour=30)))
    alike = replace(day, travel=np.ones((10, 10)), earliest=0, latest=99, service=1, max_ride=20)
    assert not mirrors(fleet_of(alike))
