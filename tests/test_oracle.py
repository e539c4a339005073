import dataclasses
import math
from itertools import pairwise

import numpy as np
import pytest

from rdarp.model.instance import Instance
from tests.oracle import (
    feasible_plans,
    feasible_routes,
    front,
    least_measure,
    optimum,
    random_instance,
)

INSTANCES = [random_instance(seed) for seed in range(100)]


def best_plans():
    for instance in INSTANCES:
        if plans := feasible_plans(instance):
            yield instance, min(plans, key=plans.get)


def shortest_travel(instance):
    travel = instance.travel.copy()
    for via in range(1, len(travel) - 1):
        travel = np.minimum(travel, travel[:, [via]] + travel[via])
    return travel


RELAXATIONS = {
    "max_ride": lambda instance: math.inf,
    "max_duration": lambda instance: math.inf,
    "max_cumulative_risk": lambda instance: math.inf,
    "allowed_arcs": lambda instance: None,
    "vehicles": lambda instance: instance.requests,
    "capacity": lambda instance: 99,
    "load": lambda instance: 1,
    "travel": shortest_travel,
}


@pytest.mark.parametrize("field", RELAXATIONS)
def test_each_feature_changes_some_optimum(field):
    def binds(instance):
        relaxed = dataclasses.replace(instance, **{field: RELAXATIONS[field](instance)})
        return (optimum(relaxed) or math.inf) < (optimum(instance) or math.inf) - 1e-6

    binding = (instance for instance in INSTANCES if binds(instance))
    assert all(next(binding, None) for _ in range(3))


def test_most_instances_are_feasible_and_trade_cost_for_each_measure():
    assert 80 <= sum(optimum(instance) is not None for instance in INSTANCES) < 100
    for measure in ("risk", "detour"):
        assert sum(len(front(instance, measure)) > 1 for instance in INSTANCES) >= 40


def test_best_plans_share_rides_wait_with_riders_aboard_and_have_zero_legs():
    sharing = waiting = zero_legs = 0
    for instance, plan in best_plans():
        unhurried = dataclasses.replace(instance, earliest=0, latest=math.inf)
        sharing += any(least_measure(instance, path, "risk") > 0 for path in plan)
        waiting += any(
            least_measure(instance, path, "riding") > least_measure(unhurried, path, "riding") + 0.1
            for path in plan
        )
        zero_legs += any(
            instance.travel[i, j] + instance.service[i] == 0
            for path in plan
            for i, j in pairwise(path)
        )
    assert sharing >= 60 and waiting >= 15 and zero_legs >= 10


def test_optimum_and_front_agree_with_the_list_of_plans():
    for instance in INSTANCES[:30]:
        for measure in ("risk", "detour"):
            for cost, value in front(instance, measure):
                cap = {f"max_{measure}": value}
                assert optimum(instance, **cap) == pytest.approx(cost)
                assert min(feasible_plans(instance, **cap).values()) == pytest.approx(cost)


def test_every_order_is_listed():
    free = Instance(travel=np.ones((8, 8)), earliest=0, latest=99, vehicles=3, capacity=3)
    assert len(feasible_routes(free)) == 3 * 1 + 3 * 6 + 90
    assert len(feasible_plans(free)) == 1 + 3 * 6 + 90
    assert len(feasible_routes(free, max_risk=0)) == 3 * 1 + 3 * 2 + 6
