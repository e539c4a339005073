"""Fleet minimisation."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from rdarp import generate
from rdarp.solver.core.clock import Clock
from rdarp.solver.local.annealing import Best, Cooling
from rdarp.solver.local.search import NeighbourhoodSearch
from rdarp.solver.local.shedding import Shedding
from rdarp.solver.local.walker import Day, Walker
from tests.solver.cases import fleet_of
from tests.solver.local.checks import assert_sound


def laps_until_given_up(unserved):
    shedding = Shedding(True)
    for lap, count in enumerate(unserved, 1):
        shedding.observe(lap / 50, count)
        if not shedding.goes_on:
            return lap
    return None


@pytest.mark.parametrize(
    ("unserved", "laps"),
    [([9, 7, 7], 3), ([4, 0, 9, 8, 9], 5), ([2] * 50, 15), ([1] * 50, 30), ([0] * 50, 30)],
)
def test_an_attempt_lasts_while_it_gains_ground_or_is_near(unserved, laps):
    assert laps_until_given_up(unserved) == laps


def day_of(seed, vehicles=12, cost=1e6):
    return replace(
        generate.instance("cordeau", 40, seed=seed), vehicles=vehicles, vehicle_cost=cost
    )


def states(sheds):
    """The vehicles in use and whether some are unserved, after each iteration."""
    day = Day(fleet_of(day_of(0)))
    walker = Walker(day, np.random.default_rng(0))
    walker.build(Clock(), [])
    for _ in range(1500):
        walker.walk(Clock(), Cooling(5.0, 5.0, 1, 20.0, 0.5, True, sheds))
        draft = day.draft(Best(walker._plan.visits["next"], walker.best.score))
        yield len(draft.plan), bool(draft.unserved)


@pytest.mark.parametrize("sheds", [False, True])
def test_a_held_fleet_shrinks_only_from_or_to_a_full_plan(sheds):
    seen = list(states(sheds))
    steps = list(pairwise(seen))
    assert all(after[0] <= before[0] for before, after in steps)
    short = {(before[1], after[1]) for before, after in steps if after[0] < before[0]}
    assert (True, True) not in short and ((False, True) in short) == sheds
    assert any(is_short for _, is_short in seen)


@pytest.mark.parametrize("seed", [0, 2])
def test_dear_vehicles_are_as_few_as_the_tightest_fleet_that_serves_all(seed):
    fleet = fleet_of(day_of(seed))
    draft = NeighbourhoodSearch(fleet).run(Clock(), 10_000, walkers=2)
    assert_sound(fleet, draft)
    assert not draft.unserved
    assert len(draft.plan) < len(NeighbourhoodSearch(fleet).run(Clock(), 0).plan)
    fewer = fleet_of(day_of(seed, len(draft.plan) - 1, 0.0))
    assert NeighbourhoodSearch(fewer).run(Clock(), 10_000).unserved
