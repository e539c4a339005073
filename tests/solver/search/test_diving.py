from dataclasses import replace

import numpy as np
import pytest

from rdarp import Instance, generate
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns
from rdarp.solver.core.fleet import Tour
from rdarp.solver.core.network import build_network
from rdarp.solver.core.options import Options
from rdarp.solver.local.search import NeighbourhoodSearch
from rdarp.solver.pricing.labels.guided import GuidedPricer
from rdarp.solver.pricing.labels.pricer import LabelPricer
from rdarp.solver.search.diving import dive, dive_in_core, merge_plans
from rdarp.solver.search.explorer import Explorer
from rdarp.solver.search.incumbent import Incumbent
from rdarp.solver.search.node import Node
from rdarp.solver.search.restriction import unrestricted
from rdarp.solver.search.tuning import Tuning
from tests.solver.cases import fleet_of


@pytest.mark.parametrize("paid", [False, True])
def test_dives_from_fractional_roots_reach_good_plans(paid):
    fractional = reached = with_taxis = 0
    for seed in range(24):
        instance, clock = generate.instance("trips", 40, seed=seed), Clock(60)
        if paid:
            rates = {"cost_per_hour": 45, "cost_per_driving_hour": 15}
            instance = replace(instance, **rates, outside_cost=25 + 1.2 * instance.direct_time)
        fleet = fleet_of(instance, max_risk=10)
        network, incumbent = build_network(fleet.relaxed_type, clock), Incumbent(fleet)
        explorer = Explorer([network], incumbent, Options(), Tuning(), clock)
        pricers = (LabelPricer.of(network, clock),)
        root = Node(0.0, unrestricted(explorer.fleet), pricers, Columns.empty())
        relaxation = explorer.relax(root)
        if not relaxation.master.is_integral(relaxation.solution):
            bound, allowed = root.bound, root.restriction.allowed.copy()
            dive(explorer, root, relaxation)
            assert root.bound == bound and (root.restriction.allowed == allowed).all()
            assert root.restriction.may_go_outside[1:].all() == paid
            shares = relaxation.master.outside_shares(relaxation.solution)
            with_taxis += bool(((shares > 0.01) & (shares < 0.99)).any())
            fractional += 1
            reached += incumbent.value <= 1.02 * bound
    assert reached >= 0.7 * fractional >= 2
    assert with_taxis >= 2 * paid


def test_dives_in_the_core_improve_a_first_plan_and_leave_the_root_alone():
    clock, random = Clock(60), np.random.default_rng(0)
    day = replace(generate.instance("trips", 50, seed=1), cost_per_hour=45, max_duration=300)
    fleet = fleet_of(day)
    network, incumbent = build_network(fleet.relaxed_type, clock), Incumbent(fleet)
    incumbent.offer(NeighbourhoodSearch(fleet).run(clock, 0).plan)
    first, explorer = incumbent.value, Explorer([network], incumbent, Options(), Tuning(), clock)
    pricers = (GuidedPricer.of(network, clock),)
    root = Node(0.0, unrestricted(explorer.fleet), pricers, Columns.empty())
    explorer.relax(root)
    bound, allowed = root.bound, root.restriction.allowed.copy()
    for share in (0.0, 0.5, 0.5, 0.3):
        dive_in_core(explorer, root, share, random)
    assert root.bound == bound and (root.restriction.allowed == allowed).all()
    assert bound - 1e-6 <= incumbent.value < min(first, 1.05 * bound)


def test_a_merge_takes_the_morning_of_one_plan_and_the_evening_of_another():
    """Each half of the day has two riders who can share the same trip of 10 minutes."""
    places, opens = np.array([0, *[1] * 4, *[11] * 4, 0]), np.array([0, *[0, 0, 200, 200] * 2, 0])
    latest = opens + np.array([400, *[90] * 8, 400])
    day = Instance(
        travel=abs(places[:, None] - places), earliest=opens, latest=latest, vehicles=1, capacity=2
    )
    fleet, clock = fleet_of(day), Clock(60)
    early, late = [Tour((1, 2, 5, 6, 3, 7, 4, 8))], [Tour((1, 5, 2, 6, 3, 4, 7, 8))]
    network, incumbent = build_network(fleet.relaxed_type, clock), Incumbent(fleet)
    incumbent.offer(early)
    explorer = Explorer([network], incumbent, Options(), Tuning(), clock)
    pricers = (LabelPricer.of(network, clock),)
    root = Node(0.0, unrestricted(explorer.fleet), pricers, Columns.of_plan(fleet, late))
    merge_plans(explorer, root)
    assert incumbent.plan == [Tour((1, 2, 5, 6, 3, 4, 7, 8))]
    assert incumbent.value == pytest.approx(fleet.cost(early) * 42 / 62)
    assert merge_plans(explorer, root) is None and root.bound == 0.0
