"""The one exact test of a route."""

import numpy as np

from rdarp.model.arrays import Ints
from rdarp.solver.core.duration import run_duration
from rdarp.solver.core.fleet import Fleet, Plan
from rdarp.solver.core.jit import kernel, plain_int
from rdarp.solver.core.problem import Problem, with_depots
from rdarp.solver.core.schedule import CUMULATIVE, best_schedule, least_measure
from rdarp.solver.core.units import EPSILON
from rdarp.solver.core.vehicle import has_room

# Pricing relaxes the last two, so they are given only to a route that is otherwise feasible.
FEASIBLE, INFEASIBLE, OVER_CUMULATIVE, OVER_DURATION = range(4)


@kernel
def route_fault(problem: Problem, stops: Ints) -> int:
    """What is wrong with `stops`, which run from depot to depot with riders paired.

    Fragments are scheduled one at a time, which `schedule` shows to be exact.
    """
    aboard, demand, first = 0, 0, 1
    cumulative, times = 0.0, np.empty(len(stops))
    for position in range(1, len(stops)):
        node = stops[position]
        aboard, demand = aboard + problem.load[node], demand + problem.demand[node]
        if not has_room(problem.vehicle, demand):
            return INFEASIBLE
        if not problem.allowed[stops[position - 1], node]:
            return INFEASIBLE
        if aboard == 0 and position > first:
            fragment, first = stops[first : position + 1], position + 1
            cumulative += best_schedule(problem, fragment, plain_int(CUMULATIVE), times)
    minutes = run_duration(problem, stops)[0]
    if max(cumulative, minutes) == np.inf:
        return INFEASIBLE
    if minutes > problem.vehicle.max_duration + EPSILON:
        return OVER_DURATION
    return OVER_CUMULATIVE if cumulative > problem.max_cumulative + EPSILON else FEASIBLE


def is_feasible(problem: Problem, stops: Ints) -> bool:
    return route_fault(problem, stops) == FEASIBLE


def can_drive(fleet: Fleet, plan: Plan) -> bool:
    types = fleet.types
    return all(is_feasible(types[kind], with_depots(types[kind], path)) for path, kind in plan)


def largest_measure(fleet: Fleet, plan: Plan, measure: str) -> float:
    """The least that the plan's largest risk or detour can be."""
    measures = (least_measure(fleet.types[kind], path, measure) for path, kind in plan)
    return max(measures, default=0.0)
