"""Days on which one comparison or guard decides, found by removing each in turn."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import rdarp
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns, route_faults, within
from rdarp.solver.core.feasibility import FEASIBLE
from rdarp.solver.core.network import build_network
from rdarp.solver.core.problem import with_cap
from rdarp.solver.core.schedule import CUMULATIVE, best_schedule
from rdarp.solver.core.symmetry import rider_order
from rdarp.solver.pricing import extension
from rdarp.solver.pricing.containers import NONE
from rdarp.solver.pricing.fragments import enumeration
from rdarp.solver.pricing.interface import Fixing
from rdarp.solver.pricing.labels import completion
from rdarp.solver.pricing.labels.dominance import NOBODY, dominates
from rdarp.solver.pricing.labels.efforts import EXACT, Effort
from rdarp.solver.pricing.labels.guided import GuidedPricer
from rdarp.solver.pricing.labels.removal import removable_requests
from rdarp.solver.pricing.resources import limits_of
from tests.solver.cases import fleet_of
from tests.solver.pricing.brute_force import by_fragments, by_labels, prices_of, random_prices

RIDERS, SLACK = 6, 12.0


@cache
def network_of(seed):
    """Whole minutes, so that limits are met exactly. Each rule applies on some of the days."""
    rng, n = np.random.default_rng([seed, 17]), RIDERS

    def perhaps(chance, value, otherwise=None):
        return value if rng.random() < chance else otherwise

    spots = rng.integers(0, 8, (2 * n + 2, 2))
    spots[-1] = spots[0]
    spots[n + 1 : n + 4] = perhaps(0.25, spots[n + 1], spots[n + 1 : n + 4])
    travel = abs(spots[:, None] - spots).sum(axis=2)
    travel = perhaps(0.2, travel * rng.integers(1, 3, travel.shape), travel)
    opens = rng.integers(10, rng.choice([30, 60, 120]), n)
    opens = np.r_[0, opens, opens + rng.integers(0, 25, n) * rng.integers(2), 0]
    widths = np.r_[200, rng.choice([3, 10, 25], n), rng.choice([15, 30, 45], n), 200]
    rest = int(rng.integers(20, 70))
    kind = rdarp.VehicleType(
        seats=3,
        max_duration=perhaps(0.35, int(rng.integers(35, 90))),
        cost_per_hour=perhaps(0.35, 60, 0),
        driver_break=perhaps(0.35, rdarp.Break(minutes=8, between=(rest, rest + 12))),
    )
    day = rdarp.Instance(
        travel=travel,
        earliest=opens,
        latest=opens + widths,
        service=1,
        max_ride=rng.choice([14, 20, 30], n),
        risk=rng.integers(1, 4, n),
        max_cumulative_risk=perhaps(0.2, int(rng.integers(40, 130)), np.inf),
        fleet=[kind],
    )
    fleet = fleet_of(day, max_risk=perhaps(0.25, int(rng.integers(8, 35))))
    return build_network(fleet.types[0], Clock(), rider_order(fleet, None))


@cache
def routes_of(seed):
    """Every order of stops that meets the windows, less those that the exact test refuses."""
    network, n, paths = network_of(seed), RIDERS, []
    problem, leg = network.problem, network.leg.tolist()

    def walk(path, time):
        aboard = [i + n for i in path if 0 < i <= n and i + n not in path]
        if not aboard and leg[path[-1]][-1] < np.inf:
            paths.append((*path, *[2 * n + 1] * (2 * n + 2 - len(path))))
        waiting = [i for i in range(1, n + 1) if i not in path and len(aboard) < 3]
        for node in aboard + waiting:
            then = max(time + leg[path[-1]][node], problem.earliest[node])
            if then <= problem.latest[node]:
                walk((*path, node), then)

    walk((0,), problem.earliest[0])
    stops = np.array(paths)
    return Columns.of(problem, stops[route_faults(problem, stops) == FEASIBLE])


def pricer_of(kind, network):
    if kind == "fragments":
        pricer = by_fragments(network)
    elif kind == "labels":
        pricer = replace(by_labels(network), removable=removable_requests(network))
    else:
        pricer = GuidedPricer.of(network, Clock(), efforts=(Effort(beam=1), EXACT))
        pricer = replace(pricer, removable=removable_requests(network))
    pricer.limits.in_force = limits_of(network.problem)
    return pricer


def prices_for(kind, network, draw):
    on_arcs = draw % 3 == 2 and kind != "fragments" and not network.order.orders_anyone
    prices = random_prices(network, draw, on_arcs, cuts=draw % 2 * 4)
    prices.by_arc[:, 1 : RIDERS + 1] += 8 * (draw % 4)
    return prices


def least_of(pricer, prices):
    """The last level's answer with no threshold, once no false route teaches it more."""
    while True:
        known = pricer._knowledge
        least = pricer.price(replace(prices, vehicle_dual=1e4), pricer.levels - 1).least
        if known == pricer._knowledge:
            return least


@pytest.fixture(autouse=True)
def coarse_graphs(monkeypatch):
    """Small days then merge states and round deadlines as often as large ones."""
    monkeypatch.setattr(completion, "_STRETCHES", 2)
    monkeypatch.setattr(completion, "_STEPS", 4)


DECIDING = {
    "a chain has waiting yet to pay for": ("fragments", 51, 10),
    "a run meets its cumulative limit exactly": ("fragments", 186, 20),
    "a fragment meets the cumulative limit exactly": ("fragments", 956, 24),
    "a lighter rival must also make up for the drop-off": ("labels", 101, 17),
    "a drop-off is a shortcut": ("labels", 238, 30),
    "a rival must drop its riders off in a set order": ("labels", 1010, 8),
    "a rival is on a suspect fragment": ("labels", 1650, 18),
    "a state like a new one is extended already": ("guided", 4, 13),
    "a run ends between two deadlines": ("guided", 121, 4),
}


@pytest.mark.parametrize(("kind", "seed", "draw"), DECIDING.values(), ids=DECIDING)
def test_the_least_price_and_the_routes_near_it_are_those_of_brute_force(kind, seed, draw):
    network, routes = network_of(seed), routes_of(seed)
    pricer, prices = pricer_of(kind, network), prices_for(kind, network, draw)
    if kind == "guided":
        # Its graph comes from other prices.
        least_of(pricer, prices_for(kind, network, draw + 1))
    true_prices = prices_of(routes, prices, network.problem)
    least = true_prices.min()
    assert least_of(pricer, prices) == pytest.approx(least, abs=1e-6)
    if kind != "fragments" and not network.order.orders_anyone:
        _, arcs = pricer.narrowed(prices, Fixing(least, SLACK))
        assert within(routes.stops[true_prices <= least + SLACK], arcs).all()


def test_labels_whose_hashes_collide_are_told_apart():
    network, routes = network_of(19), routes_of(19)
    pricer = pricer_of("labels", network)
    *_, codes = pricer._tables
    codes[:] = 0
    for draw in range(6):
        prices = prices_for("labels", network, draw)
        least = prices_of(routes, prices, network.problem).min()
        assert least_of(pricer, prices) == pytest.approx(least, abs=1e-6), draw


def test_a_bound_in_single_precision_is_never_rounded_up():
    for value in np.random.default_rng(0).normal(0, 1e4, 50).tolist():
        assert value - 1e-6 * abs(value) < float(completion._lowered(value)) < value


@pytest.mark.parametrize(
    ("array", "column", "by"),
    [
        ("stops", -1, 1),
        ("members", 0, 1),
        ("figures", enumeration.DRIVING, 1),
        ("figures", enumeration.BUSY, 1),
        ("figures", enumeration.FINISH, 1),
        ("figures", enumeration.LATEST_START, -1),
        ("figures", enumeration.MEASURE, 1),
        ("figures", enumeration.MOST_CUMULATIVE, 1),
    ],
)
def test_a_fragment_that_is_worse_in_one_way_does_not_replace_its_like(array, column, by):
    pair = enumeration.Fragments(
        np.ones((2, 4), np.int64), np.ones((2, enumeration.FIGURES)), np.ones((2, 1), np.uint64)
    )
    assert enumeration._dominates(pair, 0, 1)
    getattr(pair, array)[0, column] += by
    assert not enumeration._dominates(pair, 0, 1)


def test_a_label_beats_none_with_a_later_deadline_or_another_suspect():
    network = network_of(0)
    pricer, prices = by_labels(network), random_prices(network, 0, False)
    rule = pricer._pass(prices, EXACT, completion.NO_COMPLETION).rule

    def beats(deadline, suspect):
        labels = extension.new_labels(network.problem, 1, 2)
        for array in labels:
            array[:] = 0
        labels.ints[:, extension.RIDERS] = 1
        labels.real[1, extension.FIRST_SLOT + extension.DEADLINE] = deadline
        labels.ints[1, extension.SUSPECT] = suspect
        return dominates(rule, labels, 0, 1, NOBODY, 0.0)

    assert beats(0, 0)
    assert not (beats(1, 0) or beats(0, 1) or beats(0, NONE))


def pair(second_pickup=3, **fields):
    """Two riders along one road."""
    spots = np.array([0, 2, second_pickup, 9, 9, 0])
    usual = {"travel": abs(spots[:, None] - spots), "fleet": [rdarp.VehicleType(seats=2)]}
    fleet = fleet_of(rdarp.Instance(earliest=0, latest=99, max_ride=50, **usual | fields))
    return fleet.types[0], rider_order(fleet, None)


def test_no_twin_no_shortcut_and_nobody_under_a_limit_on_risk_is_removable():
    def removable(problem, order):
        return removable_requests(build_network(problem, Clock(), order))[1:].tolist()

    problem, order = pair()
    assert removable(problem, order) == [True, True]
    assert removable(*pair(second_pickup=2)) == [False, False]
    for limit in ("max_risk", "max_cumulative"):
        assert removable(problem._replace(**{limit: 99.0}), order) == [False, False]
    spots = np.array([0, 2, 3, 9, 9, 0])
    travel = abs(spots[:, None] - spots)
    travel[0, 2] += 1
    assert removable(*pair(travel=travel)) == [False, True]


def test_a_twin_may_ride_without_its_elder():
    problem, order = pair(second_pickup=2)
    network = build_network(problem, Clock(), order)
    prices = random_prices(network, 0, False)
    prices.by_arc[:, 1] = np.inf
    assert by_labels(network).price(prices, 0).columns.paths() == [(2, 4)]


def test_a_graph_from_a_shorter_memory_brings_no_cycle_back():
    network = build_network(pair(cost_per_hour=6)[0], Clock())
    pricer, prices = pricer_of("guided", network), random_prices(network, 0, False)
    pricer = replace(pricer, removable=np.zeros_like(pricer.removable))
    prices.by_arc[:, 1:3] -= 50
    pricer.memory.remembers[:] = False
    assert pricer.price(prices, 1).columns.has_cycle().any()
    pricer.memory.remembers[:] = True
    pricer.latest.work = 0
    assert not pricer.price(prices, 1).columns.has_cycle().any()


def test_a_tighter_cap_raises_the_cumulative_risk_of_listed_fragments():
    seed, cap = 34, 50.0
    problem = network_of(seed).problem._replace(max_risk=np.inf, max_cumulative=1e4)
    listed = enumeration.enumerate_fragments(
        build_network(problem, Clock()), "risk", 10**5, Clock()
    )
    capped = with_cap(problem, "risk", cap)
    kept = enumeration.under_cap(listed, capped, cap)
    for stops, figures in zip(kept.stops, kept.figures, strict=True):
        path = stops[: np.argmax(stops == stops[-1]) + 1]
        least = best_schedule(capped, path, CUMULATIVE, np.empty(len(path)))
        assert figures[enumeration.LEAST_CUMULATIVE] == pytest.approx(least)
