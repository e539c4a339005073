"""Searches that have to branch, against brute force. Most small instances close at the root."""

from collections import Counter
from functools import cache, partial

import pytest

from rdarp.solver.core.clock import Clock
from rdarp.solver.core.options import Options
from rdarp.solver.methods.auto.method import Auto
from rdarp.solver.methods.paper.method import Paper
from rdarp.solver.search import explorer
from rdarp.solver.search.branching import branch
from rdarp.solver.search.tuning import Tuning
from tests import oracle
from tests.solver.cases import fleet_of

# With the heuristic off, a child that is lost or pruned wrongly takes its plans with it.
SETUPS = {
    "fragments": partial(Auto, tuning=Tuning(uses_plans=False)),
    "labeling": partial(Auto, tuning=Tuning(uses_plans=False, enumeration_steps=0)),
    "paper": Paper,
}
# Seed, requests, measure and cap.
CASES = (
    (20, 5, "risk", 12.0),
    (21, 6, "risk", 12.0),
    (46, 5, "detour", 1.6),
    (60, 5, "risk", None),
    (120, 5, "risk", None),
    (147, 6, "risk", 12.0),
    (166, 5, "detour", 1.6),
    (239, 6, "detour", 1.6),
    (241, 6, "risk", None),
    (299, 6, "detour", 1.6),
    (301, 6, "risk", None),
    (335, 6, "detour", 1.6),
    (401, 6, "detour", 1.6),
    (493, 6, "risk", None),
)


@cache
def instance_and_optimum(seed, requests, measure, cap):
    instance = oracle.random_instance(seed, requests, vehicles=requests // 2 + 1)
    return instance, oracle.optimum(instance, **{f"max_{measure}": cap})


@pytest.fixture
def splits(monkeypatch):
    """Counts the tree's splits by kind."""
    counts = Counter()

    def counting(master, solution, parent, *settings):
        children = branch(master, solution, parent, *settings)
        if any(child.most_vehicles[0] < parent.most_vehicles[0] for child in children):
            counts["vehicles"] += 1
        elif any(len(child.rows) > len(parent.rows) for child in children):
            counts["two-way pair"] += 1
        elif children:
            counts["one-way pair"] += 1
        return children

    monkeypatch.setattr(explorer, "branch", counting)
    return counts


@pytest.mark.parametrize("setup", SETUPS)
def test_every_kind_of_split_keeps_the_optimum(setup, splits):
    for case in CASES:
        *_, measure, cap = case
        instance, optimum = instance_and_optimum(*case)
        fleet = fleet_of(instance)
        with Clock(60).running() as clock:
            outcome = SETUPS[setup](fleet, Options(measure=measure), clock).least_cost(cap)
        assert outcome.proved, case
        assert fleet.cost(outcome.plan) == pytest.approx(optimum, abs=1e-6), case
        assert outcome.statistics["root_bound"] <= optimum + 1e-6, case
    assert min(splits[name] for name in ("vehicles", "two-way pair", "one-way pair")) >= 3, splits
