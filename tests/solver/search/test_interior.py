"""Searches that start at interior duals, split early on vehicles, or probe, against brute force."""

from dataclasses import replace

import numpy as np
import pytest

from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns
from rdarp.solver.core.fleet import Tour
from rdarp.solver.core.options import Options
from rdarp.solver.core.outcome import Ending, Stopped
from rdarp.solver.methods.auto.method import Auto
from rdarp.solver.pricing.labels.efforts import Pace
from rdarp.solver.pricing.labels.pricer import LabelPricer
from rdarp.solver.search import explorer, probing
from rdarp.solver.search.column_generation import Accuracy, ColumnGeneration
from rdarp.solver.search.incumbent import Incumbent
from rdarp.solver.search.interior import InteriorStep
from rdarp.solver.search.master import Box, Master
from rdarp.solver.search.pricing_round import PricingRounds
from rdarp.solver.search.restriction import unrestricted
from rdarp.solver.search.stabilisation import DualPoint
from rdarp.solver.search.tuning import Tuning
from tests import fleet_days, fleet_oracle, oracle
from tests.solver.cases import fleet_of
from tests.solver.pricing.test_bidirectional import town
from tests.solver.search.test_branching import CASES, instance_and_optimum


def solved(day, cap=None, measure="risk", **tuning):
    tuning = Tuning(**{"uses_plans": False, "inside_from": 0} | tuning)
    method = Auto(fleet_of(day), Options(measure=measure), Clock(60), tuning)
    outcome = method.least_cost(cap)
    return outcome, None if outcome.plan is None else method.fleet.cost(outcome.plan)


def counted(monkeypatch, owner, name):
    """What each call returns."""
    answers, original = [], getattr(owner, name)

    def counting(*arguments):
        answers.append(original(*arguments))
        return answers[-1]

    monkeypatch.setattr(owner, name, counting)
    return answers


@pytest.fixture
def inside(monkeypatch):
    """The root too starts from a guess at its duals, though the search is given no plan."""
    plant = explorer.Explorer._relax_root

    def guessing(self, node):
        node.duals = np.pad(np.full(self.fleet.requests, 20.0), (0, len(self.fleet.types)))
        return plant(self, node)

    monkeypatch.setattr(explorer.Explorer, "_relax_root", guessing)
    return counted(monkeypatch, InteriorStep, "next_duals")


@pytest.mark.parametrize("steps", [0, 30_000])
def test_trees_with_cuts_and_branching_rows(inside, steps):
    for case in CASES:
        day, optimum = instance_and_optimum(*case)
        outcome, cost = solved(day, case[3], case[2], enumeration_steps=steps)
        assert outcome.proved and cost == pytest.approx(optimum, abs=1e-6), case
    assert len(inside) > 5 * len(CASES)


def test_mixed_fleets_and_days_without_a_plan(inside):
    days = [fleet_days.random_day(seed) for seed in fleet_days.SEEDS[::4]]
    for day in days:
        outcome, cost = solved(day)
        assert outcome.proved and cost == pytest.approx(fleet_oracle.optimum(day), abs=1e-6), day
    assert len(inside) > len(days)


def test_where_vehicles_are_dear_their_number_is_settled_first(monkeypatch):
    splits = counted(monkeypatch, explorer.Explorer, "_by_fleet_size")
    for seed in range(40):
        day = oracle.random_instance(seed, 5, vehicles=4)
        routes = oracle.feasible_routes(day)
        fleet = fleet_of(day)
        dear = replace(fleet, types=(fleet.types[0].with_vehicle(fixed_cost=1000.0),))
        method = Auto(dear, Options(), Clock(60), Tuning(uses_plans=False, inside_from=0))
        outcome = method.least_cost()
        cost = np.inf if outcome.plan is None else dear.cost(outcome.plan)
        assert outcome.proved and cost == pytest.approx(cheapest_partition(dear, routes)), seed
    assert any(splits)


def test_where_vehicles_are_the_whole_cost_no_dual_changes_sign(inside, monkeypatch):
    """Rounding may put their share of the cost above 1."""
    rounds = counted(monkeypatch, PricingRounds, "price")
    monkeypatch.setattr(Master, "fixed_costs", lambda _, solution: solution.objective * (1 + 1e-15))
    day = town(121, 6, width=10, cost_per_driving_hour=0)
    van = replace(day.fleet[0], name="Van", count=6, cost=32.7)
    outcome, cost = solved(replace(day, fleet=[van, replace(van, name="Car", seats=1, cost=14.5)]))
    assert outcome.proved and cost == pytest.approx(3 * 14.5)
    assert all(point.bound > -np.inf for _, point in rounds)


def test_quick_passes_that_find_no_route_leave_the_duals_finite(inside, monkeypatch):
    """A type that must be used then seems to have none, which makes the bound look infinite."""
    search = LabelPricer._search

    def blind(pricer, costs, level):
        found = search(pricer, costs, level)
        count = len(found.stops) * (level > 0)
        return found._replace(stops=found.stops[:count], reduced_costs=found.reduced_costs[:count])

    monkeypatch.setattr(LabelPricer, "_search", blind)
    monkeypatch.setattr(Pace, "room_to_be_exact", lambda *_: 0)
    for seed in range(4):
        day = oracle.random_instance(seed, 4)
        outcome, cost = solved(day, enumeration_steps=0)
        assert outcome.proved and cost == pytest.approx(oracle.optimum(day), abs=1e-6), seed
    assert inside and all(duals is None or np.isfinite(duals).all() for duals in inside)


def test_a_route_that_the_master_holds_does_not_send_pricing_back_to_a_quick_level(monkeypatch):
    """Interior duals may leave such a route a little below zero, which no round can change."""
    fleet, clock, levels = fleet_of(oracle.random_instance(0, 4, vehicles=4)), Clock(60), []
    master = Master(fleet, unrestricted(fleet), Box(np.zeros(4), 99.0, 99.0), "highs", clock)
    master.add(Columns.of_paths(fleet.types[0], [(1, 5)]))
    duals = np.array([1000.0, 0, 0, 0, 0])

    def price(_, duals, level):
        levels.append(level)
        least = master.least_costs(duals)
        bound = master.lagrangian_bound(duals, least)
        return Columns.empty(), DualPoint(duals, bound, least, level == 3)

    monkeypatch.setattr(PricingRounds, "price", price)
    monkeypatch.setattr(InteriorStep, "next_duals", lambda *_: None)
    settings = Incumbent(fleet), Tuning(), clock, Accuracy(0.0), lambda _: None
    assert ColumnGeneration(master, [], *settings)._approach(duals).exactly
    assert levels == [0, 1, 2, 3]


def test_a_master_without_columns_is_left_to_the_simplex_method():
    """A single vehicle's row has no slack either."""
    fleet = fleet_of(oracle.random_instance(0, 4, vehicles=1))
    master = Master(fleet, unrestricted(fleet), Box(np.zeros(4), 9.0, 9.0), "highs", Clock())
    step = InteriorStep(master, DualPoint(np.ones(5), 4.0, np.zeros(1), True), 1.0)
    assert step.next_duals(0.01) is None


def cheapest_partition(fleet, routes):
    """By the sets of requests that so many vehicles can serve."""
    by_set = {}
    for path in routes:
        served = frozenset(stop for stop in path if stop <= fleet.requests)
        by_set[served] = min(by_set.get(served, np.inf), fleet.cost([Tour(path, 0)]))
    best = {frozenset(): 0.0}
    for _ in range(fleet.types[0].vehicles):
        for done, so_far in list(best.items()):
            for served, cost in by_set.items():
                if done.isdisjoint(served):
                    best[done | served] = min(best.get(done | served, np.inf), so_far + cost)
    return best.get(frozenset(range(1, fleet.requests + 1)), np.inf)


def test_probes_bound_a_root_whose_exact_pass_has_no_room(monkeypatch):
    search = LabelPricer._search

    def heavy(pricer, costs, level):
        is_probe = pricer.pace.exact_labels == pricer._most_room
        if pricer.efforts[level].exact and not is_probe:
            raise Stopped(Ending.LABEL_MEMORY)
        return search(pricer, costs, level)

    monkeypatch.setattr(LabelPricer, "_search", heavy)
    monkeypatch.setattr(Pace, "room_to_be_exact", lambda *_: 0)
    monkeypatch.setattr(Auto, "_heuristic_alone", lambda self, cap, outcome: outcome)
    bounds, shares = counted(monkeypatch, probing.Probes, "_probe"), []
    for case in CASES:
        day, optimum = instance_and_optimum(*case)
        bounds.clear()
        outcome, _ = solved(day, case[3], case[2], enumeration_steps=0)
        if optimum is not None and bounds:
            assert max(bounds) <= outcome.bound <= optimum + 1e-6, case
            shares.append(outcome.bound / optimum)
    assert len(shares) > 10 and np.median(shares) > 0.9


@pytest.mark.parametrize("proved", [0.0, 80.0, 95.0])
def test_a_probe_is_made_however_good_the_bound_is_already(monkeypatch, proved):
    clock, discounts = Clock(100), []
    probes = probing.Probes(clock)
    monkeypatch.setattr(Clock, "elapsed", 50.0)
    monkeypatch.setattr(probing.Probes, "_probe", lambda own, *_: discounts.append(own._discount))
    probes.if_due(None, [], DualPoint(np.zeros(1), 100.0, np.zeros(1), False), proved)
    assert len(discounts) == 1 and 100 * (1 - discounts[0]) > proved
