import itertools
import math

import numpy as np
import pytest

from rdarp import InputError, Instance, check, generate, solve
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.fleet import Tour
from rdarp.solver.lp import highs_process
from rdarp.solver.methods.arc import solve as arc_solve
from rdarp.solver.methods.arc.solve import solve_arcs
from tests import oracle
from tests.solver.cases import problem_of

CAPS = ({}, {"max_risk": 0}, {"max_risk": 20}, {"max_detour": 1.5})


@pytest.fixture(params=["highs", "gurobi"])
def lp_solver(request):
    if request.param == "gurobi":
        pytest.importorskip("gurobipy")
    return request.param


def plan_cost(instance, tours, **caps):
    """The cost of a plan that the brute force knows."""
    plans = oracle.feasible_plans(instance, **caps)
    return {frozenset(plan): cost for plan, cost in plans.items()}[
        frozenset(tour.path for tour in tours)
    ]


def without_windows(requests, vehicles=2):
    travel = np.random.default_rng(0).uniform(1, 20, (2 * requests + 2,) * 2)
    return Instance(travel=travel, earliest=0, latest=math.inf, vehicles=vehicles, capacity=3)


def test_the_optimum_is_that_of_the_brute_force(lp_solver):
    for seed in range(32):
        instance, caps = oracle.random_instance(seed), CAPS[seed % 4]
        outcome = solve_arcs(problem_of(instance, **caps), Clock(), lp_solver)
        optimum = oracle.optimum(instance, **caps)
        assert outcome.proved and outcome.bound == pytest.approx(optimum), seed
        if optimum is None:
            assert outcome.plan is None
        else:
            assert plan_cost(instance, outcome.plan, **caps) == pytest.approx(optimum), seed


@pytest.mark.parametrize("measure", ["risk", "detour"])
def test_a_budget_gives_the_points_of_the_front(lp_solver, measure):
    for seed in range(8):
        instance = oracle.random_instance(seed)
        problem, front = problem_of(instance), oracle.front(instance, measure)
        for cost, value in front[:2]:
            outcome = solve_arcs(problem, Clock(), lp_solver, measure, cost)
            assert outcome.proved and outcome.bound == pytest.approx(value, abs=1e-6), seed
            assert plan_cost(instance, outcome.plan) == pytest.approx(cost), seed
        if front:
            outcome = solve_arcs(problem, Clock(), lp_solver, measure, front[0][0] - 1e-4)
            assert outcome.proved and outcome.plan is None, seed


def test_the_program_is_exact_without_the_check_of_its_routes(monkeypatch):
    monkeypatch.setattr(arc_solve, "is_feasible", lambda *_: True)
    for seed in range(48, 88):
        instance, caps = oracle.random_instance(seed), CAPS[seed % 4]
        outcome = solve_arcs(problem_of(instance, **caps), Clock(), "highs")
        assert outcome.bound == pytest.approx(oracle.optimum(instance, **caps)), seed


def test_a_route_that_the_check_rejects_gives_way_to_the_next_best(monkeypatch):
    instance = without_windows(2, vehicles=1)
    cheapest, second, *_ = sorted(plans := oracle.feasible_plans(instance), key=plans.get)
    monkeypatch.setattr(
        arc_solve, "is_feasible", lambda _, stops: (tuple(stops[1:-1]),) != cheapest
    )
    assert solve_arcs(problem_of(instance), Clock(), "highs").plan == list(map(Tour, second))


def test_stops_at_one_moment_form_no_cycle_and_keep_their_order(lp_solver):
    travel = np.zeros((6, 6))
    travel[0], travel[:, 5] = [0, 9, 9, 1, 1, 0], [0, 1, 1, 9, 9, 0]
    instance = Instance(travel=travel, earliest=0, latest=99, vehicles=2, capacity=2)
    outcome = solve_arcs(problem_of(instance), Clock(), lp_solver)
    assert outcome.proved and plan_cost(instance, outcome.plan) == 18


def test_a_request_that_only_a_way_round_can_serve_is_served():
    travel = np.ones((6, 6))
    travel[1, 3] = 50
    instance = Instance(travel=travel, earliest=0, latest=9, vehicles=2, capacity=2, max_ride=2)
    assert plan_cost(instance, solve_arcs(problem_of(instance), Clock(), "highs").plan) == 5


def test_windows_that_force_too_long_a_ride_are_infeasible_at_once():
    windows = {"earliest": [0, 0, 20, 0], "latest": [99, 10, 99, 99]}
    instance = Instance(travel=np.ones((4, 4)), vehicles=1, capacity=1, max_ride=9.99, **windows)
    outcome = solve_arcs(problem_of(instance), Clock(), "highs")
    assert outcome.proved and "cannot be served" in outcome.reason


@pytest.mark.parametrize("caps", [{}, {"max_risk": 15}, {"max_detour": 1.5}])
def test_ten_requests_have_the_same_optimum_as_by_the_default_method(caps):
    for instance in (
        generate.instance("cordeau", 10, vehicles=3, seed=1, groups=True),
        generate.instance("trips", 10, seed=0),
    ):
        by_arcs, by_default = solve(instance, method="arc", **caps), solve(instance, **caps)
        assert by_arcs.status == by_default.status == "optimal"
        assert by_arcs.cost == pytest.approx(by_default.cost) and not check(instance, by_arcs)


def test_a_run_in_a_child_process_gives_the_same_plan(monkeypatch):
    problem = problem_of(without_windows(3))
    here = solve_arcs(problem, Clock(), "highs")
    monkeypatch.setattr(highs_process, "_BRIEF_ROWS", 0)
    assert here.proved and solve_arcs(problem, Clock(), "highs") == here


class InterruptedClock(Clock):
    """Receives its Ctrl-C once the solver is under way."""

    def __init__(self):
        super().__init__()
        self.looks = itertools.count()

    def phase(self, name):
        self.phases[name] += 0
        return super().phase(name)

    @property
    def remaining(self):
        self.interrupted |= "master" in self.phases and next(self.looks) > 3
        return super().remaining


@pytest.mark.parametrize(
    ("make_clock", "reason"),
    [
        (lambda: Clock(0), "limit"),
        (lambda: Clock(0.01), "limit"),
        (InterruptedClock, "interrupted"),
    ],
)
def test_a_stopped_search_claims_no_proof(lp_solver, make_clock, reason):
    outcome = solve_arcs(problem_of(without_windows(8)), make_clock(), lp_solver)
    assert not outcome.proved and reason in outcome.reason
    assert 0 <= outcome.bound < math.inf


@pytest.mark.parametrize(("requests", "message"), [(101, "101 requests"), (40, "arc variables")])
def test_a_large_instance_is_refused(requests, message):
    with pytest.raises(InputError, match=message):
        solve_arcs(problem_of(without_windows(requests, vehicles=9)), Clock(), "highs")


def test_the_size_limit_of_gurobis_licence_is_explained(monkeypatch):
    gurobipy = pytest.importorskip("gurobipy")

    def refuse(*_, **__):
        raise gurobipy.GurobiError(gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED, "Model too large")

    monkeypatch.setattr(gurobipy, "Model", refuse)
    with pytest.raises(InputError, match=r"size-limited licence.*highs"):
        solve_arcs(problem_of(without_windows(2)), Clock(), "gurobi")
