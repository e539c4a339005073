"""`solve` and `pareto_front`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rdarp.model.errors import InputError
from rdarp.model.instance import Instance
from rdarp.model.result import Front, Measure, Result, Status
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.problem import Problem, build_problem
from rdarp.solver.methods.heuristic import Heuristic
from rdarp.solver.run.diagnosis import impossible_requests
from rdarp.solver.run.dispatch import PROOF_SHARE, fallback_for, make_method
from rdarp.solver.run.options import checked, checked_for_solve
from rdarp.solver.run.pareto import Sweep
from rdarp.solver.run.report import assemble, provenance
from rdarp.solver.run.shortfall import blocked_by, serve


def solve(
    instance: Instance,
    *,
    max_risk: float | None = None,
    max_detour: float | None = None,
    max_cost: float | None = None,
    measure: Measure | None = None,
    time_limit: float | None = None,
    method: str = "auto",
    lp_solver: str = "highs",
    cuts: Sequence[str] | None = None,
    root_only: bool = False,
    allow_unserved: bool = False,
    seed: int = 0,
) -> Result:
    """The cheapest plan, with each rider's exposure or detour capped if asked.

    With `max_cost`, the plan of least largest `measure` (risk by default) within that budget.
    At `time_limit` seconds, or on Ctrl-C, it returns the best plan so far and a bound. `method` is
    auto, paper, arc or heuristic; `lp_solver` is highs or gurobi. `cuts` names the families to
    separate (infeasible-path, two-path, capacity) and `root_only` stops before branching.
    `allow_unserved` serves as many as possible where not all fit. Every plan has passed `check`.
    """
    options = checked_for_solve(
        max_risk=max_risk,
        max_detour=max_detour,
        max_cost=max_cost,
        measure=measure,
        time_limit=time_limit,
        method=method,
        lp_solver=lp_solver,
        cuts=cuts,
        root_only=root_only,
        allow_unserved=allow_unserved,
        seed=seed,
    )
    with Clock(options["time_limit"]).running() as clock:
        problem = _problem_of(instance)
        outcome, unserved = serve(instance, problem, options, clock)
        if clock.interrupted and not outcome.proved:
            outcome.reason = clock.stop_reason
        return assemble(instance, problem, outcome, options, clock, tuple(unserved))


def pareto_front(
    instance: Instance,
    *,
    measure: Measure = "risk",
    step: float = 0.01,
    time_limit: float | None = None,
    method: str = "auto",
    lp_solver: str = "highs",
    seed: int = 0,
) -> Front:
    """The plans that trade cost against the largest `measure`, at least `step` apart in it.

    If time runs out, or a proof is out of reach, the front is marked `feasible`: it holds the
    points proved so far and, under `auto`, heuristic ones for the rest.
    """
    options = checked(
        measure=measure,
        step=step,
        time_limit=time_limit,
        method=method,
        lp_solver=lp_solver,
        seed=seed,
    )
    with Clock(options["time_limit"]).running() as clock:
        problem = _problem_of(instance)
        sweep = Sweep(options["step"])
        if impossible := impossible_requests(instance, problem):
            sweep.complete, sweep.reason = True, blocked_by(impossible).reason
        else:
            _sweep(sweep, problem, options, clock)
        points = tuple(
            replace(
                assemble(
                    instance, problem, point.outcome, options | {f"max_{measure}": point.cap}, clock
                ),
                seconds=point.seconds,
            )
            for point in sweep.front()
        )
        status: Status = "feasible" if points else "unknown"
        if sweep.complete:
            status = "optimal" if points else "infeasible"
        return Front(
            status=status,
            measure=measure,
            reason=None if status == "optimal" else sweep.reason,
            points=points,
            **provenance(instance, options, clock),
        )


def _sweep(sweep: Sweep, problem: Problem, options: dict[str, Any], clock: Clock) -> None:
    method = make_method(problem, options["measure"], options, clock)
    heuristic = method if isinstance(method, Heuristic) else fallback_for(method, options)
    if heuristic is not method:
        with clock.share(PROOF_SHARE * clock.remaining if heuristic else math.inf):
            sweep.exactly(method)
    if sweep.complete:
        return
    why = f"incomplete: {sweep.reason}; " if sweep.reason else "approximate: "
    if heuristic:
        sweep.approximately(heuristic)
    sweep.reason = why + "only points marked optimal are proved, and others may be missing"


def _problem_of(instance: Instance) -> Problem:
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}; see rdarp.read")
    return build_problem(instance)
