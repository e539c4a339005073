"""Replans a day whose bookings have changed, keeping the pick-up times that riders were told."""

from dataclasses import replace

import numpy as np

from rdarp.model.instance import Instance
from rdarp.model.result import Result, Route, Unserved
from rdarp.solver.answer.choice import search
from rdarp.solver.answer.report import report
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.fleet import Fleet, Plan
from rdarp.solver.core.options import Options
from rdarp.solver.core.outcome import Ending, Outcome
from rdarp.solver.core.preparation import prepare
from rdarp.solver.core.units import GAP
from rdarp.solver.local.walker import Draft
from rdarp.solver.replan.assembly import Answer, result_of
from rdarp.solver.replan.day import Day
from rdarp.solver.replan.fitting import capped, mended, seeks_savings, shortfall, with_hints
from rdarp.solver.replan.judge import Judge
from rdarp.solver.replan.promises import (
    Promises,
    altered_requests,
    held_to,
    links_of,
    old_tours,
    promises_of,
    stranded_riders,
)
from rdarp.solver.replan.remainder import Remainder, whole_day
from rdarp.solver.replan.savings import improved, numbered
from rdarp.solver.replan.timing import Schedule
from rdarp.solver.replan.under_way import has_no_room_for, replan_under_way
from rdarp.solver.timetable.joint import joint_cost
from rdarp.solver.unserved.diagnosis import explain_unserved
from rdarp.solver.unserved.impossible import impossible_requests
from rdarp.solver.unserved.shortfall import blocked_by


def replan(instance: Instance, kept: Result, options: Options, clock: Clock) -> Result:
    """Other bookings are left out where they do not fit; promised ones only if that is allowed."""
    promises = _promises_in_force(instance, kept, options, clock)
    if options.events:
        return replan_under_way(Day(instance, kept, promises, options), clock)
    whole: set[str] = set()
    while True:
        day, fleet = _held(instance, kept, promises, options, whole)
        outcome, unserved, nearest = _best(day, fleet, options, clock)
        if outcome.plan is None:
            break
        if options.budget is None:
            day, fleet = _with_prices(day, fleet, instance, unserved, options)
            still = set(fleet.left_off(outcome.plan)[1])
            if len(still) < len(unserved):
                outcome = replace(outcome, ending=Ending.CHOSE_WHOM_TO_SERVE, bound=None)
                unserved = [left for left in unserved if left.request in still]
        if (stranded := stranded_riders(instance, promises, unserved)) <= whole:
            break
        whole |= stranded
    if clock.interrupted and not outcome.proved:
        outcome = replace(outcome, ending=clock.ending)
    if outcome.plan is None:
        result = report(day, fleet, outcome, options, clock, unserved)
        return replace(result, promises=tuple(promises.values()))
    if unserved:
        unserved = with_hints(instance, fleet, outcome.plan, unserved, options)
    judge = Judge(Day(instance, kept, promises, options), links_of(instance, promises, whole))
    answer = _least_changed(judge, whole_day(judge.day, day, fleet), outcome, unserved, nearest)
    return result_of(judge, answer, clock)


def _least_changed(
    judge: Judge, rest: Remainder, outcome: Outcome, unserved: list[Unserved], nearest: Plan
) -> Answer:
    """The outcome's plan, without the changes that do not pay. A budget's plan stands as it is."""
    day, fleet, options, plan = judge.day, rest.fleet, rest.options, outcome.plan
    assert plan is not None
    found, left_out = numbered(day, rest.roster(plan) or ()), sorted(u.request for u in unserved)
    if options.budget is None and judge.score(found).keeps_all:
        roster = day.old_roster()
        for rival in (rest.roster(nearest) or (), found):
            roster = improved(judge, roster, rival)
        if judge.left_off(roster)[1] != left_out or not judge.score(roster).keeps_all:
            roster = found
        return Answer(roster, outcome, unserved, rest.gap(outcome, judge.cost(roster)))
    searched = report(
        rest.instance, fleet, outcome, replace(options, allow_unserved=True), Clock(), unserved
    )
    value = getattr(searched, "cost" if options.budget is None else f"max_{options.measure}")
    gap = None if searched.bound is None else value - searched.bound
    routes = {route.stops[1].node: route for route in searched.routes}
    schedules = [_as_timed(routes[run.path[0]]) for run in found]
    return Answer(found, outcome, unserved, gap, schedules)


def _as_timed(route: Route) -> Schedule:
    times, rest = np.array([stop.time for stop in route.stops]), route.driver_break
    return Schedule(0.0, 0.0, 0.0, times, *((rest.after, rest.start) if rest else (None, 0.0)))


def _promises_in_force(
    instance: Instance, kept: Result, options: Options, clock: Clock
) -> Promises:
    """A booking with other places or a larger party keeps its time if the others can spare it."""
    now = options.events.now if options.events else -np.inf
    promises = promises_of(instance, kept, options.keep_within or 0.0, now)
    altered = {
        i for i in altered_requests(instance, kept) & promises.keys() if promises[i].pickup > now
    }
    if not altered:
        return promises
    if options.events:
        released = has_no_room_for(Day(instance, kept, promises, options), altered, clock)
        return {i: promise for i, promise in promises.items() if i not in released}
    _, fleet = _held(instance, kept, promises, options, set())
    firm = fleet.required.copy()
    firm[list(altered)] = False
    # Each stands alone here, since to be released is not to be unserved.
    fleet = replace(fleet, required=firm, group=np.arange(len(firm)))
    requests = np.array(sorted(promises))
    trial = mended(fleet.only(requests), options, clock)[0]
    released = altered.intersection(requests[request - 1] for request in trial.unserved)
    return {request: promise for request, promise in promises.items() if request not in released}


def _held(
    instance: Instance, kept: Result, promises: Promises, options: Options, whole: set[str]
) -> tuple[Instance, Fleet]:
    day = held_to(instance, promises, options.keep_within or 0.0, whole)
    required = np.isin(np.arange(day.requests + 1), list(promises))
    start = tuple(old_tours(day, kept, promises))
    return day, replace(prepare(day, caps=options.other_caps), required=required, start=start)


def _with_prices(
    day: Instance, fleet: Fleet, instance: Instance, unserved: list[Unserved], options: Options
) -> tuple[Instance, Fleet]:
    """A promised booking that the fleet cannot carry goes by taxi rather than not at all."""
    is_lost = np.isin(np.arange(1, day.requests + 1), [left.request for left in unserved])
    prices = np.where(is_lost, instance.outside_cost, day.outside_cost)
    if np.array_equal(prices, day.outside_cost):
        return day, fleet
    day = replace(day, outside_cost=prices)
    return day, replace(prepare(day, fleet.units, options.other_caps), required=fleet.required)


def _best(
    day: Instance, fleet: Fleet, options: Options, clock: Clock
) -> tuple[Outcome, list[Unserved], Plan]:
    """Also the plan that changes least to fit the other bookings in."""
    impossible = impossible_requests(day, capped(fleet, options))
    cheapest_asked = options.budget is None and not options.root_only
    blocking = [left for left in impossible if fleet.required[left.request] or not cheapest_asked]
    if blocking and not options.allow_unserved:
        return blocked_by(blocking), blocking, []
    left_out = [left.request for left in impossible]
    draft = mended(fleet, options, clock, len(left_out))[0]
    fits, fleet = len(draft.unserved) == len(left_out), replace(fleet, start=tuple(draft.plan))
    if not cheapest_asked:
        return search(fleet, left_out, options, clock), impossible, draft.plan
    outcome = Outcome(Ending.HEURISTIC)
    if seeks_savings(options):
        outcome = search(fleet, left_out, options, clock)
    if fits and (outcome.plan is None or draft.cost <= joint_cost(fleet, outcome.plan) + GAP):
        outcome = replace(outcome, plan=draft.plan)
    if outcome.plan is not None:
        return outcome, impossible, draft.plan
    return *_fullest(day, fleet, outcome, draft, options, clock), draft.plan


def _fullest(
    day: Instance, fleet: Fleet, failed: Outcome, best: Draft, options: Options, clock: Clock
) -> tuple[Outcome, list[Unserved]]:
    """Where no plan for all was found: the promised riders, and as many others as fit."""
    starts = [failed.partial]
    others = (1 + np.flatnonzero(~fleet.required[1:])).tolist()
    if others and shortfall(fleet, best)[0] and options.method != "heuristic":
        starts.append(search(fleet, others, options, clock).plan)
    for start in (plan for plan in starts if plan is not None):
        rival = mended(replace(fleet, start=tuple(start)), options, clock)[0]
        best = min(best, rival, key=lambda draft: shortfall(fleet, draft))
    unserved = explain_unserved(day, capped(fleet, options), best.plan, out_of_time=clock.expired)
    if options.allow_unserved or not shortfall(fleet, best)[0]:
        return Outcome(Ending.CHOSE_WHOM_TO_SERVE, best.plan, None, failed.statistics), unserved
    none = "no plan serves all and keeps" if failed.proved else "no plan was found that keeps"
    obstacle = f"{none} every promise; the fullest one found leaves out those listed"
    return replace(failed, obstacle=obstacle), unserved
