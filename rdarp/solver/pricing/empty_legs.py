"""The timing of a leg that is driven empty, which is where shifts and breaks come in."""

import numpy as np

from rdarp.solver.core.jit import inner
from rdarp.solver.core.network import Network
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.units import EPSILON


@inner
def leg_with_break(
    network: Network, here: int, node: int, on_the_leg: bool
) -> tuple[float, float, float, float]:
    """The leg's length, the latest start of service before it, and the window after it.

    The break is on the leg, or else at the depot that the leg leaves or reaches. Where there is no
    such break, the window is empty.
    """
    problem, leg = network.problem, network.leg[here, node]
    vehicle, leave_by = problem.vehicle, problem.latest[here]
    opens, closes = problem.earliest[node], problem.latest[node]
    if on_the_leg:
        leave_by = min(leave_by, vehicle.break_closes - problem.service[here])
        opens = max(opens, vehicle.break_opens + vehicle.break_minutes)
        return leg + vehicle.break_minutes, leave_by, opens, closes
    if here == 0:
        back_at_work = max(problem.earliest[0], vehicle.break_opens) + vehicle.break_minutes
        if back_at_work <= leave_by + EPSILON:
            return leg, leave_by, max(opens, back_at_work + leg), closes
    elif node == len(network.leg) - 1:
        return leg, leave_by, opens, min(closes - vehicle.break_minutes, vehicle.break_closes)
    return leg, leave_by, np.inf, -np.inf


def latest_useful_start(problem: Problem) -> float:
    """A run that leaves the depot later could leave now and wait, and still not be out too long.

    Counting no run as starting later makes more labels alike.
    """
    vehicle = problem.vehicle
    free_from = problem.earliest[0]
    if vehicle.break_minutes:
        free_from = max(free_from, vehicle.break_opens) + vehicle.break_minutes
    return float(min(problem.latest[0], max(free_from, problem.latest[-1] - problem.max_duration)))
