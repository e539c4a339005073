from dataclasses import replace

import numpy as np
import pytest

from rdarp import generate
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.columns import Columns, arc_flows
from rdarp.solver.core.feasibility import can_drive
from rdarp.solver.local.guidance import guided_fleet
from rdarp.solver.local.search import NeighbourhoodSearch
from tests.solver.cases import fleet_of


def flow_of(fleet, plan):
    return arc_flows(Columns.of_plan(fleet, plan).stops, np.ones(len(plan)), 2 * fleet.requests + 2)


def searched(fleet, iterations, seed=0):
    return NeighbourhoodSearch(fleet, seed).run(Clock(60), iterations).plan


def test_a_plan_pays_the_toll_for_each_arc_and_taxi_stop_outside_the_flow():
    day = generate.instance("trips", 20, seed=2)
    fleet = fleet_of(replace(day, outside_cost=np.full(20, 500.0)))
    liked, other = searched(fleet, 500), searched(fleet, 0)[1:]
    flow, before = flow_of(fleet, liked), fleet.cost(other)
    guided = guided_fleet(fleet, flow, 7.0)
    shunned = (flow_of(fleet, other) > flow).sum() + 2 * len(fleet.left_off(other)[0])
    assert guided.cost(liked) == pytest.approx(fleet.cost(liked))
    assert guided.cost(other) == pytest.approx(before + 7.0 * shunned)
    assert fleet.cost(other) == before and fleet.left_off(other)[0]


@pytest.mark.parametrize("rates", [{}, {"cost_per_hour": 45, "cost_per_driving_hour": 0}])
def test_a_guided_search_keeps_every_limit_and_comes_nearer_to_the_flow(rates):
    shares = np.zeros(2)
    for seed in range(4):
        fleet = fleet_of(replace(generate.instance("trips", 40, seed=seed), **rates), max_risk=15)
        flow = flow_of(fleet, searched(fleet, 0))
        plans = searched(fleet, 2000), searched(guided_fleet(fleet, flow, 50.0), 2000)
        assert fleet.is_partition(plans[1]) and can_drive(fleet, plans[1]), seed
        shares += [(flow_of(fleet, plan) * flow).sum() / flow.sum() / 4 for plan in plans]
    assert shares[1] > shares[0] + 0.2


def test_where_only_vehicles_cost_there_is_no_toll():
    fleet = fleet_of(generate.instance("trips", 10, seed=0))
    van = fleet.types[0].with_vehicle(fixed_cost=9.0, cost_per_driving_minute=0.0)
    fleet = replace(fleet, types=(van,))
    plan = searched(fleet, 0)
    assert guided_fleet(fleet, np.zeros((22, 22)), 7.0).cost(plan) == fleet.cost(plan)
