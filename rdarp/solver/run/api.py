"""`solve` and `pareto_front`."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from rdarp.model.agency.notices import warn_of
from rdarp.model.agency.review import reviewed
from rdarp.model.errors import InputError
from rdarp.model.instance import Instance
from rdarp.model.result import Front, Measure, Result
from rdarp.solver.answer.choice import make_method, require_modelled, search
from rdarp.solver.answer.options import for_front, for_keeping, for_solve, search_options
from rdarp.solver.answer.pareto import Sweep, sweep_front
from rdarp.solver.answer.report import report, report_front
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.options import Options
from rdarp.solver.core.preparation import prepare
from rdarp.solver.lp.interface import licence_held
from rdarp.solver.replan.events import events_of
from rdarp.solver.replan.keeping import replan
from rdarp.solver.replan.promises import require_keepable
from rdarp.solver.run.second_core import compiling_ahead
from rdarp.solver.run.start import no_worse_than, start_plan, within_limits
from rdarp.solver.unserved.diagnosis import explain_unserved
from rdarp.solver.unserved.impossible import impossible_requests
from rdarp.solver.unserved.shortfall import blocked_by, name_obstacles, serve_most

_QUICK_TO_REPORT, _SECONDS_TO_REPORT_A_REQUEST = 500, 4e-4


def solve(
    instance: Instance,
    *,
    max_risk: float | None = None,
    max_detour: float | None = None,
    max_shared: float | None = None,
    max_cost: float | None = None,
    measure: Measure | None = None,
    time_limit: float | None = None,
    method: str = "auto",
    lp_solver: str = "highs",
    cuts: Sequence[str] | None = None,
    root_only: bool = False,
    allow_unserved: bool = False,
    seed: int = 0,
    threads: int | None = None,
    keep: Result | None = None,
    keep_within: float = 5.0,
    move_saving: float = 5.0,
    now: float | str | None = None,
    late: Mapping[int, float] | None = None,
    out_of_service: Collection[int] | int | None = None,
    start: Result | None = None,
) -> Result:
    """The cheapest plan, under any caps on a rider's exposure, her detour, and shared minutes.

    `max_shared` is the longest that any two requests are aboard together.
    With `max_cost`, the plan of least largest `measure` (risk by default) within that budget.
    At `time_limit` seconds, or on Ctrl-C, it returns the best plan so far and a bound. `method` is
    auto, paper, arc or heuristic; `lp_solver` is highs or gurobi. `cuts` names the families to
    separate (infeasible-path, two-path, capacity) and `root_only` stops before branching.
    `allow_unserved` serves as many as possible where not all fit. `threads` defaults to the cores
    that this process may use. Every plan has passed `check`.

    `keep` is an earlier plan of the day, matched by id: its pick-ups stay within `keep_within`
    minutes, and a new booking that does not fit is left out. A rider changes runs only to keep a
    rule, or to save more than `move_saving`. With `now`, such as "10:15", what has happened stays,
    and there is always a plan. `late` then gives the minutes by which runs reach their next stops
    late, as in {7: 20}, and `out_of_service` the runs that end where they are.

    `start` is a plan for the same requests, from which the search sets out. If it keeps this
    call's limits, the answer is no worse.
    """
    options = for_solve(
        search_options(time_limit, method, lp_solver, seed, threads),
        max_risk=max_risk,
        max_detour=max_detour,
        max_shared=max_shared,
        max_cost=max_cost,
        measure=measure,
        cuts=cuts,
        root_only=root_only,
        allow_unserved=allow_unserved,
    )
    _require_solvable(instance, options)
    if start is not None and keep is not None:
        raise InputError("give only one of start and keep")
    first = None if start is None else start_plan(instance, start)
    if keep is not None:
        require_keepable(instance, keep, options)
        events = events_of(instance, keep, now, late, out_of_service)
        options = for_keeping(options, keep_within, move_saving, events)
    elif now is not None or late or out_of_service:
        raise InputError("now, late and out_of_service need keep")
    with _running(options) as clock:
        if keep is not None:
            result = replan(instance, keep, options, clock)
            return _handed_over(instance, result, keep)
        fleet = replace(prepare(instance, caps=options.other_caps), start=tuple(first or ()))
        capped = fleet.capped(options.measure, options.cap_in(fleet.units))
        unserved = impossible_requests(instance, capped)
        if unserved and not options.allow_unserved:
            unserved = [left for left in unserved if left.cause != "linked"]
            return report(instance, fleet, blocked_by(unserved), options, clock, unserved)
        # No plan serves the impossible, so a plan that is optimal for the rest is optimal.
        with clock.share(_time_to_search(instance, clock)):
            outcome = search(fleet, [left.request for left in unserved], options, clock)
        fallback = None if first is None else within_limits(fleet, first, options)
        if fallback is not None and len(fleet.left_off(fallback)[1]) == len(unserved):
            outcome, fallback = no_worse_than(fallback, fleet, outcome, options), None
        if outcome.plan is None and options.budget is None and not options.root_only:
            account = serve_most if options.allow_unserved else name_obstacles
            outcome, unserved = account(instance, capped, outcome, unserved, options, clock)
            if fallback is not None:
                outcome = no_worse_than(fallback, fleet, outcome, options)
                if outcome.plan is fallback:
                    unserved = explain_unserved(instance, capped, fallback, None, clock.expired)
        if clock.interrupted and not outcome.proved:
            outcome = replace(outcome, ending=clock.ending)
        return _handed_over(instance, report(instance, fleet, outcome, options, clock, unserved))


def pareto_front(
    instance: Instance,
    *,
    measure: Measure = "risk",
    step: float = 0.01,
    max_risk: float | None = None,
    max_detour: float | None = None,
    max_shared: float | None = None,
    time_limit: float | None = None,
    method: str = "auto",
    lp_solver: str = "highs",
    seed: int = 0,
    threads: int | None = None,
) -> Front:
    """The plans that trade cost against the largest `measure`, at least `step` apart in it.

    If time runs out, or a proof is out of reach, the front is marked `feasible`: it holds the
    points proved so far and, under `auto`, heuristic ones for the rest. Every point keeps
    `max_shared`, and the cap on the other measure.
    """
    options = for_front(
        search_options(time_limit, method, lp_solver, seed, threads),
        measure,
        step,
        max_risk=max_risk,
        max_detour=max_detour,
        max_shared=max_shared,
    )
    _require_solvable(instance, options)
    with _running(options) as clock:
        fleet = prepare(instance, caps=options.other_caps)
        if impossible := impossible_requests(instance, fleet):
            sweep = Sweep(complete=True, reason=blocked_by(impossible).reason)
        else:
            sweep = sweep_front(make_method(fleet, options, clock))
        front = report_front(instance, fleet, sweep, options, clock)
        return replace(front, points=tuple(reviewed(instance, plan) for plan in front.points))


def _time_to_search(instance: Instance, clock: Clock) -> float:
    """Timetabling and checking a plan of thousands take seconds, which come out of the limit."""
    reserve = _SECONDS_TO_REPORT_A_REQUEST * max(0, instance.requests - _QUICK_TO_REPORT)
    return max(clock.remaining - reserve, 0.65 * clock.remaining)


def _handed_over(instance: Instance, result: Result, kept: Result | None = None) -> Result:
    result = reviewed(instance, result, kept)
    warn_of(result.notices)
    return result


@contextmanager
def _running(options: Options) -> Iterator[Clock]:
    # The kernels that are compiled ahead are those of `auto`.
    threads = options.threads if options.method == "auto" else 1
    with (
        Clock(options.time_limit).running() as clock,
        compiling_ahead(threads),
        licence_held(options.lp_solver),
    ):
        yield clock


def _require_solvable(instance: Instance, options: Options) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}; see rdarp.read")
    require_modelled(instance, options)
