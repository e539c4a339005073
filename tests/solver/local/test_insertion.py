"""The filters, and the quick test of riders' limits behind them, against trying every place."""

import math
from itertools import combinations_with_replacement

import numpy as np
import pytest

from rdarp.solver.core.clock import Clock
from rdarp.solver.core.problem import build_problem, plan_cost, with_depots
from rdarp.solver.core.schedule import is_feasible
from rdarp.solver.local.search import NeighbourhoodSearch, insertable
from tests import oracle


def without(problem, path, request):
    return tuple(stop for stop in path if stop not in (request, request + problem.requests))


def holds(problem, path):
    return is_feasible(problem, with_depots(problem, path))


def cheapest_with(problem, path, request):
    dropoff = request + problem.requests
    longer = (
        (*path[:board], request, *path[board:alight], dropoff, *path[alight:])
        for board, alight in combinations_with_replacement(range(len(path) + 1), 2)
    )
    costs = (plan_cost(problem, [path]) for path in longer if holds(problem, path))
    return min(costs, default=math.inf)


@pytest.mark.parametrize("looseness", [0.2, 1.0, 4.0])
@pytest.mark.parametrize("cap", ["none", "risk", "detour"])
def test_a_request_goes_to_its_cheapest_feasible_place(looseness, cap):
    outcomes = []
    for seed in range(250):
        instance, planted = oracle.random_route(seed, 1 + seed % 6, looseness)
        # Caps close to what the planted route needs, so that they decide.
        scale = np.random.default_rng(seed).choice([0.8, 1.0, 1.1])
        caps = {}
        if cap != "none" and oracle.least_measure(instance, planted, cap) < math.inf:
            caps = {f"max_{cap}": scale * oracle.least_measure(instance, planted, cap)}
        problem = build_problem(instance, **caps)
        for request in range(1, problem.requests + 1):
            path = without(problem, planted, request)
            if path and not holds(problem, path):
                continue
            expected = cheapest_with(problem, path, request)
            draft = NeighbourhoodSearch(problem).run(Clock(), 0, [path])
            assert (math.inf if draft.unserved else draft.cost) == pytest.approx(expected), seed
            assert insertable(problem, [path], [request]) == [request] * (expected < math.inf)
            outcomes.append(expected < math.inf)
    assert outcomes.count(True) > 100 and outcomes.count(False) > 10


def test_a_route_is_kept_whole_exactly_if_it_is_feasible():
    outcomes = []
    for seed in range(1500):
        instance, path = oracle.random_route(seed, 2 + seed % 6)
        problem = build_problem(instance, max_risk=[None, 30, 80][seed % 3])
        kept = NeighbourhoodSearch(problem).run(Clock(0), 0, [path]).paths == [path]
        assert kept == holds(problem, path), seed
        outcomes.append(kept)
    assert min(outcomes.count(True), outcomes.count(False)) > 300
