"""`solve` and `pareto_front` as users call them."""

import logging
import math
import signal
from dataclasses import replace
from itertools import count

import numpy as np
import pytest

import rdarp
from rdarp import generate
from rdarp.solver.answer import choice
from rdarp.solver.answer.pareto import Sweep
from rdarp.solver.core import clock
from rdarp.solver.methods.auto import attempt
from rdarp.solver.pricing.labels import pricer as label_pricer
from rdarp.solver.search import progress, tree
from tests import oracle
from tests.solver.cases import capped_case


@pytest.fixture(scope="module")
def medium():
    instance = generate.instance("paratransit", 22, seed=3)
    return instance, rdarp.solve(instance, max_risk=10, threads=1)


@pytest.fixture
def ctrl_c_works():
    """A shell starts its background jobs, and so perhaps pytest, with Ctrl-C ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def stop_at_check(monkeypatch, when, stop):
    """Call `stop(clock)` at the solver's `when`-th look at the clock, in place of real time."""
    looks, check = count(), clock.Clock.check

    def counting(self):
        if next(looks) == when:
            stop(self)
        check(self)

    monkeypatch.setattr(clock.Clock, "check", counting)


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_status_cost_and_schedule_are_those_of_brute_force(method):
    for seed in range(45):
        instance, caps = capped_case(seed)
        result = rdarp.solve(instance, method=method, **caps)
        optimum = oracle.optimum(instance, **caps)
        assert result.status == ("infeasible" if optimum is None else "optimal"), seed
        assert result.cost == pytest.approx(optimum, abs=1e-6)
        assert result.bound == result.cost
        measure = result.options["measure"]
        for vehicle, route in enumerate(result.routes, 1):
            path = tuple(stop.node for stop in route.stops[1:-1])
            field = "exposure" if measure == "risk" else "detour"
            reached = max(getattr(r, field) for r in result.riders if r.vehicle == vehicle)
            assert reached == pytest.approx(oracle.least_measure(instance, path, measure), abs=1e-6)


@pytest.mark.parametrize("method", ["auto", "paper", "arc"])
@pytest.mark.parametrize("measure", ["risk", "detour"])
def test_a_budget_gives_the_cheapest_plan_of_least_measure(method, measure):
    instance = next(
        case for case, _ in map(capped_case, count()) if len(oracle.front(case, measure)) > 2
    )
    points = oracle.front(instance, measure)
    between = (points[1][0] + points[2][0]) / 2
    for budget, expected in ((points[0][0], points[0]), (between, points[1]), (1e15, points[-1])):
        result = rdarp.solve(instance, max_cost=budget, measure=measure, method=method)
        assert (result.status, result.objective) == ("optimal", measure)
        assert (result.cost, result.bound) == pytest.approx(expected, abs=1e-4)
    too_little = rdarp.solve(instance, max_cost=points[0][0] - 0.01, method=method)
    assert too_little.status == "infeasible"
    front = rdarp.pareto_front(instance, measure=measure, step=1e-4, method=method)
    assert front.status == "optimal" and rdarp.check(instance, front) == []
    assert [point.cost for point in front.points] == pytest.approx([cost for cost, _ in points])


def test_two_runs_and_both_lp_solvers_agree(medium):
    instance, result = medium
    assert rdarp.solve(instance, max_risk=10, threads=1).routes == result.routes
    on_gurobi = rdarp.solve(instance, max_risk=10, lp_solver="gurobi")
    assert (on_gurobi.status, on_gurobi.cost) == ("optimal", pytest.approx(result.cost))


def test_requests_past_the_width_of_a_bit_mask():
    """140 requests in 35 groups that are hours apart: the optimum is the sum of the groups'."""
    group, copies = generate.instance("cordeau", 4, seed=1), 35
    group = replace(group, vehicles=1, max_duration=math.inf)
    shift = np.repeat(np.arange(copies) * 2000.0, 4)
    nodes = np.r_[0, np.tile(np.arange(1, 5), copies), np.tile(np.arange(5, 9), copies), 9]
    offsets = np.r_[0, shift, shift, shift[-1]]
    free_legs = group.travel.copy()
    free_legs[5:9, 1:5] = free_legs[0] = free_legs[:, 9] = 0
    whole = rdarp.Instance(
        travel=free_legs[np.ix_(nodes, nodes)],
        earliest=np.r_[group.earliest[nodes[:-1]] + offsets[:-1], 0],
        latest=np.r_[1e5, group.latest[nodes[1:]] + offsets[1:]],
        service=group.service[nodes],
        max_ride=np.tile(group.max_ride, copies),
        vehicles=1,
        capacity=group.capacity,
    )
    result = rdarp.solve(whole)
    expected = oracle.optimum(replace(group, travel=free_legs))
    assert (result.status, result.cost) == ("optimal", pytest.approx(copies * expected))


@pytest.mark.parametrize(("when", "threads"), [(0, 1), (40, 1), (40, 2)])
def test_ctrl_c_gives_the_best_plan_and_a_true_bound(
    medium, monkeypatch, ctrl_c_works, when, threads
):
    instance, optimal = medium
    stop_at_check(monkeypatch, when, lambda _: signal.raise_signal(signal.SIGINT))
    result = rdarp.solve(instance, max_risk=10, threads=threads)
    assert (result.status, result.reason) == ("feasible", "interrupted")
    assert result.bound <= optimal.cost <= result.cost + 1e-9 and result.gap > 0
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_a_bound_holds_wherever_the_search_is_stopped(monkeypatch, method):
    instance = generate.instance("cordeau", 14, seed=5, vehicles=3)
    optimum, bounds = rdarp.solve(instance).cost, []
    for when in count(0, 3):
        with monkeypatch.context() as patch:
            stop_at_check(patch, when, lambda timer: setattr(timer, "limit", 0))
            result = rdarp.solve(instance, method=method, threads=1)
        if result.status == "optimal":
            break
        assert (result.bound or 0) <= optimum + 1e-6
        trivial = result.statistics.get("trivial_bound", False)
        assert ("trivial" in result.summary()) == (trivial and result.gap is not None)
        bounds += [] if trivial or result.bound is None else [result.bound]
    assert result.cost == pytest.approx(optimum)
    assert bounds == sorted(bounds) and len(set(bounds)) >= (method == "auto") * 4


@pytest.mark.parametrize("method", ["auto", "paper", "arc", "heuristic"])
def test_no_time_at_all_proves_nothing(medium, method):
    assert rdarp.solve(medium[0], time_limit=0, method=method).status in ("feasible", "unknown")


def test_a_stopped_front_keeps_its_proved_points(medium, monkeypatch, ctrl_c_works):
    whole, add = rdarp.pareto_front(medium[0], step=9), Sweep._add

    def add_and_interrupt(sweep, *point):
        add(sweep, *point)
        if len(sweep.points) == 2:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Sweep, "_add", add_and_interrupt)
    front = rdarp.pareto_front(medium[0], step=9)
    proved = [point.cost for point in front.points if point.status == "optimal"]
    assert whole.complete and not front.complete and front.reason.startswith("incomplete")
    assert 0 < len(proved) < len(whole.points)
    assert proved == [point.cost for point in whole.points[: len(proved)]]


def test_a_heuristic_front_is_marked_approximate(medium):
    front = rdarp.pareto_front(medium[0], method="heuristic", step=5)
    assert front.status == "feasible" and front.reason.startswith("approximate")
    assert len(front.points) > 2 and {point.status for point in front.points} == {"feasible"}
    assert rdarp.check(medium[0], front) == []


@pytest.mark.parametrize("limit", ["network", "tree", "labels"])
def test_out_of_memory_falls_back_on_the_heuristic(monkeypatch, limit):
    if limit == "network":
        monkeypatch.setattr(attempt, "_MOST_NETWORK_BYTES", 1)
    elif limit == "tree":
        monkeypatch.setattr(tree, "_MOST_TREE_BYTES", -1)
    else:
        monkeypatch.setattr(label_pricer, "MOST_BYTES", 1)
        monkeypatch.setattr(label_pricer, "FIRST_ROOM", 2)
    result = rdarp.solve(generate.instance("paratransit", 45, seed=3))
    assert result.status == "feasible" and "memory" in result.reason
    assert result.bound < result.cost and result.statistics["trivial_bound"]


def test_a_day_too_large_for_a_proof_still_gets_a_plan(medium, monkeypatch):
    monkeypatch.setattr(choice, "MOST_EXACT_REQUESTS", 10)
    result = rdarp.solve(medium[0], max_risk=10)
    assert result.status == "feasible" and result.cost >= medium[1].cost - 1e-9
    assert rdarp.solve(medium[0], max_risk=10, time_limit=600).status == "optimal"


def test_long_solves_log_progress(medium, monkeypatch, caplog):
    monkeypatch.setattr(progress, "_SECONDS_APART", 0.0)
    with caplog.at_level(logging.INFO, "rdarp"):
        rdarp.solve(medium[0], max_risk=10)
    rows = [message.split() for message in caplog.messages if "Compiling" not in message]
    assert rows[0][-3:] == ["best", "bound", "gap"] and len(rows) > 5


def test_an_impossible_request_is_named_and_can_be_left_out(medium):
    instance = medium[0]
    instance = replace(instance, load=np.where(np.arange(instance.requests) == 4, 99, 1))
    refused = rdarp.solve(instance)
    assert refused.status == "infeasible" and "request 5" in refused.reason
    result = rdarp.solve(instance, allow_unserved=True)
    assert result.status == "optimal" and len(result.riders) == instance.requests - 1
    assert [(left.request, left.cause) for left in result.unserved] == [(5, "capacity")]
    nobody = rdarp.solve(replace(instance, load=99), allow_unserved=True)
    assert (nobody.cost, len(nobody.unserved)) == (0, instance.requests)


def test_too_small_a_fleet_is_proved_and_explained(medium):
    instance = replace(medium[0], vehicles=1)
    refused, partial = rdarp.solve(instance), rdarp.solve(instance, allow_unserved=True)
    assert refused.status == "infeasible" and refused.unserved and not refused.routes
    assert partial.status == "feasible" and partial.bound is None
    assert 0 < len(partial.unserved) == instance.requests - len(partial.riders) < instance.requests


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_risk": -1}, "max_risk must be a number of at least 0"),
        ({"max_detour": math.nan}, "max_detour must be"),
        ({"time_limit": "5"}, "time_limit must be"),
        ({"max_risk": 1, "max_cost": 2}, "only one of max_risk and max_cost"),
        ({"max_shared": -1}, "max_shared must be"),
        ({"max_risk": 1, "measure": "detour"}, "measure cannot be detour"),
        ({"method": "best"}, "method must be one of"),
        ({"lp_solver": "cplex"}, "lp_solver must be one of"),
        ({"cuts": ["clique"]}, "cuts must be one of"),
        ({"method": "arc", "root_only": True}, "need the method auto or paper"),
        ({"max_cost": 5, "allow_unserved": True}, "max_cost goes with neither"),
        ({"seed": -1}, "seed must be"),
        ({"threads": 0}, "threads must be"),
    ],
)
def test_bad_options_are_named(medium, options, message):
    with pytest.raises(rdarp.InputError, match=message):
        rdarp.solve(medium[0], **options)


def test_a_front_needs_a_positive_step_and_an_instance(medium):
    with pytest.raises(rdarp.InputError, match="step"):
        rdarp.pareto_front(medium[0], step=0)
    with pytest.raises(rdarp.InputError, match=r"rdarp\.read"):
        rdarp.pareto_front("a2-16.txt")
