"""Parked labels, which let all empty vehicles at a stop share their long waits.

Most arcs of a long day lead from a drop-off to a pick-up whose window opens after even the latest
arrival. Before such a wait, a run loses nothing by standing at the drop-off until its window
closes: it arrives as soon, has been out as long, and has paid as much. So in a graph of states a
label parks instead of taking those arcs, and a parked label takes no others. Parked labels are all
equally late, so few survive, and two thirds of the graph's edges go.
"""

import numpy as np

from rdarp.model.arrays import Ints
from rdarp.solver.core.jit import inner, plain_bool, plain_int
from rdarp.solver.core.network import Network
from rdarp.solver.core.problem import Problem
from rdarp.solver.core.segment import window
from rdarp.solver.pricing.extension import NODE, PARKED, RIDERS, Labels
from rdarp.solver.pricing.resources import RESTED, Link


@inner
def share_waits(network: Network, labels: Labels, label: int, stops: Ints, count: int) -> int:
    """Of `count` next `stops`, keep the label's part, and count it. To park is to stay here."""
    problem, here = network.problem, labels.ints[label, NODE]
    if here == 0 or labels.ints[label, RIDERS]:
        return count
    is_parked, kept = labels.ints[label, PARKED] > 0, plain_int(0)
    for stop in stops[:count]:
        arrival = problem.latest[here] + network.leg[here, stop]
        if (stop <= problem.requests and arrival <= problem.earliest[stop]) == is_parked:
            stops[kept], kept = stop, kept + 1
    if kept < count and not is_parked:
        stops[kept], kept = here, kept + 1
    return kept


@inner
def parking(problem: Problem, labels: Labels, label: int) -> Link:
    """A driver who has yet to rest may need the wait for that, so such a label keeps its time."""
    until = problem.latest[labels.ints[label, NODE]] if labels.real[label, RESTED] else -np.inf
    return Link(window(until, np.inf, 0.0), 0.0, 0.0, plain_bool(False))
