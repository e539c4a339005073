"""Where all costs are whole numbers, a node that cannot gain a whole one is pruned."""

from dataclasses import replace

import numpy as np
import pytest

import rdarp
from rdarp.solver.core.cost_bounds import cost_step
from rdarp.solver.search.incumbent import Incumbent
from tests import oracle
from tests.solver.cases import fleet_of
from tests.solver.search.test_interior import solved


def test_only_whole_costs_have_a_step():
    def step(minutes=5.0, outside_cost=3.0, **vehicle):
        fleet = [rdarp.VehicleType(count=2, seats=1, **vehicle)]
        travel = np.full((6, 6), minutes)
        day = rdarp.Instance(
            travel=travel, earliest=0, latest=1e5, fleet=fleet, outside_cost=outside_cost
        )
        return cost_step(fleet_of(day)) * fleet_of(day).units.of("cost")

    assert step() == step(cost=7) == step(outside_cost=9) == step(5000.0) == 1
    assert step(5.5) == step(cost=0.5) == step(outside_cost=9.5) == 0
    assert step(cost_per_hour=60) == step(cost_per_driving_hour=15) == 0


def test_a_plan_that_is_better_by_just_one_is_still_found(monkeypatch):
    """The search starts as if it held a plan that costs one more than the optimum."""
    start, proved = Incumbent.__init__, 0
    for seed in range(40):
        day = oracle.random_instance(seed, 4)
        day = replace(day, travel=np.floor(day.travel))
        if (optimum := oracle.optimum(day)) is None:
            continue

        def nearly(incumbent, *arguments, value=optimum + 1):
            start(incumbent, *arguments)
            incumbent.value = value

        monkeypatch.setattr(Incumbent, "__init__", nearly)
        outcome, cost = solved(day)
        assert cost_step(fleet_of(day)) == 1, seed
        assert outcome.proved and cost == pytest.approx(optimum), seed
        proved += 1
    assert proved > 20
