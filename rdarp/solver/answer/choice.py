"""Picks the method, and puts the call's question to it."""

from dataclasses import replace

import numpy as np

from rdarp.model.errors import InputError
from rdarp.model.instance import Instance
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.fleet import Fleet, Plan, Tour
from rdarp.solver.core.options import Options
from rdarp.solver.core.outcome import Ending, Outcome
from rdarp.solver.methods.arc.method import Arc
from rdarp.solver.methods.auto.method import Auto
from rdarp.solver.methods.heuristic import Heuristic
from rdarp.solver.methods.interface import Method
from rdarp.solver.methods.order.method import keeping_order
from rdarp.solver.methods.paper.method import Paper
from rdarp.solver.timetable.joint import OrderedPlan

EXACT_METHODS: dict[str, type[Method]] = {"auto": Auto, "paper": Paper, "arc": Arc}
# Beyond this nobody could wait for a proof, so `auto` seeks a bound only within a time limit.
MOST_EXACT_REQUESTS = 500


def require_modelled(instance: Instance, options: Options) -> None:
    """Refuse what the methods of the paper do not model."""
    if options.method not in ("paper", "arc"):
        return
    fleet, types = instance.fleet, instance.vehicle_types
    features = {
        "several vehicle types": len(fleet) > 1,
        "wheelchair places": bool(fleet) and instance.wheelchairs.any(),
        "stretchers": instance.stretchers.any(),
        "ride_alone": instance.ride_alone.any(),
        "further loads": any(by.any() for by in instance.loads.values()),
        "max_shared": "shared" in options.other_caps,
        # Its master has rows for one measure, and a cap on detours is a ride limit.
        "max_risk beside the measure detour": options.method == "paper"
        and "risk" in options.other_caps,
        "a cost for each vehicle": any(kind.cost for kind in types),
        "a driver's break": any(kind.driver_break for kind in fleet),
        "stop_time": instance.stop_time > 0,
        "cost_per_hour": any(kind.cost_per_hour for kind in types),
        "cost_per_driving_hour": any(kind.cost_per_driving_hour != 60 for kind in types),
        "outside_cost": np.isfinite(instance.outside_cost).any(),
    }
    if used := [feature for feature, present in features.items() if present]:
        raise InputError(
            f"the method {options.method} does not model {' or '.join(used)}; "
            "use the method auto or heuristic"
        )


def make_method(fleet: Fleet, options: Options, clock: Clock) -> Method:
    name = options.method
    if fleet.requests > MOST_EXACT_REQUESTS and name == "paper":
        raise InputError(f"the method paper takes at most {MOST_EXACT_REQUESTS} requests")
    if fleet.requests > MOST_EXACT_REQUESTS and name == "auto" and options.time_limit is None:
        name = "heuristic"
    if name == "heuristic":
        return Heuristic(fleet, options, clock)
    return keeping_order(EXACT_METHODS[name], fleet, options, clock)


def search(fleet: Fleet, left_out: list[int], options: Options, clock: Clock) -> Outcome:
    """Answer `solve` for all but the requests `left_out`. `fleet` lacks the cap on the measure."""
    if not left_out:
        return _answer(make_method(fleet, options, clock))
    kept = np.setdiff1d(np.arange(1, fleet.requests + 1), left_out)
    if not len(kept):
        return Outcome(Ending.PROVED, [])
    outcome, nodes = search(fleet.only(kept), [], options, clock), fleet.nodes_of(kept)

    def renumbered(plan: Plan | None) -> Plan | None:
        tours = [Tour(tuple(nodes[list(path)].tolist()), kind) for path, kind in plan or []]
        return plan.with_tours(tours) if isinstance(plan, OrderedPlan) else plan and tours

    return replace(outcome, plan=renumbered(outcome.plan), partial=renumbered(outcome.partial))


def _answer(method: Method) -> Outcome:
    """The least cost; or the least measure within the budget, and the cheapest plan to reach it."""
    options, units = method.options, method.fleet.units
    if options.budget is None:
        return method.least_cost(options.cap_in(units))
    outcome = method.least_measure(options.budget / units.of("cost"))
    if outcome.proved and outcome.plan is None:
        return replace(outcome, obstacle=f"no plan costs {options.budget:g} or less")
    if outcome.proved and outcome.plan is not None:
        cheapest = method.least_cost(method.measure_of(outcome.plan))
        if cheapest.proved and cheapest.plan is not None:
            return replace(outcome, plan=cheapest.plan)
    return outcome
