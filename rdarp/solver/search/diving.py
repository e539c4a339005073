"""Looks for a plan near a master's solution, by forcing its busiest arcs and pricing again."""

import numpy as np
from numpy.random import Generator

from rdarp.model.arrays import Flags, Floats
from rdarp.solver.core.columns import Columns, arc_flows
from rdarp.solver.core.problem import Problem
from rdarp.solver.search.branching import FRACTIONAL, branch
from rdarp.solver.search.column_generation import Accuracy, Relaxation
from rdarp.solver.search.explorer import Explorer
from rdarp.solver.search.node import Node
from rdarp.solver.search.restriction import Restriction

_NEARLY_WHOLE = 0.9
# A dive needs no bounds, so its masters stop well short of their optimum.
_ACCURACY = Accuracy(impatience=0.3)
_ESTIMATE = _ACCURACY._replace(proves=False)
# Of the fractional arcs, the share that one step forces.
_STEP = 0.04
_MOST_RETREATS = 3
# The range of how many pick-ups may follow a drop-off in a core.
_NEXT_PICKUPS = 12, 40


def dive(
    explorer: Explorer, start: Node, relaxation: Relaxation, accuracy: Accuracy = _ACCURACY
) -> Columns:
    """Offers any plan that it reaches, and returns the routes of the last master that it solved.

    A step that leaves no better plan is taken back, and its first arc is forbidden instead.
    """
    node, retreats = start, 0
    while choices := _choices(node, relaxation):
        for restriction in choices:
            deeper = node.child(restriction)
            attempt = explorer.relax(deeper, accuracy)
            if deeper.bound < explorer.incumbent.cutoff:
                node, relaxation = deeper, attempt
                break
            retreats += 1
            if retreats > _MOST_RETREATS:
                break
        if node is not deeper:
            break
    return relaxation.master.support(relaxation.solution)[0]


def dive_in_core(explorer: Explorer, root: Node, kept_share: float, random: Generator) -> Columns:
    """Dive on few arcs: those of the root's routes and of the best plan, and short empty legs.

    `kept_share` of the plan stays as it is, by routes or by hours of the day, as in
    relaxation induced neighbourhood search. `root` may be a draft.
    """
    fleet, n = explorer.fleet, explorer.fleet.requests
    plan = Columns.of_plan(fleet, explorer.incumbent.plan or [])
    allowed = root.restriction.allowed & (
        _arcs_of(root.columns + plan, n) | _short_empty_legs(fleet.relaxed_type, random)
    )
    if len(plan) and kept_share:
        keep = _cheapest_routes if random.random() < 0.5 else _all_but_some_hours
        forced = keep(explorer.fleet.relaxed_type, plan, root, kept_share, random)
        forced[0] = forced[:, -1] = False
        allowed = _only(forced, allowed)
    node, relaxation = _relax_within(explorer, root, allowed)
    if node.bound >= explorer.incumbent.cutoff:
        return relaxation.master.support(relaxation.solution)[0]
    return dive(explorer, node, relaxation, _ESTIMATE)


def merge_plans(explorer: Explorer, root: Node) -> Floats | None:
    """Dive on the arcs of the `root`'s routes and the best plan alone, as in tour merging.

    Good plans agree on most arcs, so this relaxation is nearly whole, and takes the best part of
    each. Returns its flow, unless it promises no better plan.
    """
    routes = root.columns + Columns.of_plan(explorer.fleet, explorer.incumbent.plan or [])
    allowed = _arcs_of(routes, explorer.fleet.requests)
    allowed[0] = allowed[:, -1] = True
    node, relaxation = _relax_within(explorer, root, root.restriction.allowed & allowed)
    if node.bound >= explorer.incumbent.cutoff:
        return None
    dive(explorer, node, relaxation, _ESTIMATE)
    return relaxation.master.flows(relaxation.solution)


def _relax_within(explorer: Explorer, root: Node, allowed: Flags) -> tuple[Node, Relaxation]:
    pricers = tuple(pricer.restricted(allowed) for pricer in root.pricers)
    node = Node(0.0, root.restriction._replace(allowed=allowed), pricers, root.columns, root.duals)
    return node, explorer.relax(node, _ESTIMATE)


def _cheapest_routes(
    problem: Problem, plan: Columns, root: Node, share: float, random: Generator
) -> Flags:
    """The arcs of some routes, mostly those of least reduced cost."""
    n = problem.requests
    assert root.duals is not None
    duals = np.concatenate(([0.0], root.duals[:n], np.zeros(n + 1)))
    reduced = plan.costs - duals[plan.stops].sum(axis=1) - root.duals[n + plan.types]
    order = np.argsort(reduced + reduced.std() * random.normal(size=len(plan)))
    return _arcs_of(plan[order[: int(share * len(plan))]], n)


def _all_but_some_hours(
    problem: Problem, plan: Columns, root: Node, share: float, random: Generator
) -> Flags:
    """The arcs with riders aboard, outside one stretch of the day. Empty legs all stay free."""
    n, times = problem.requests, problem.earliest
    first = np.clip(random.uniform(-0.1, share + 0.1), 0.0, share)
    begins, ends = np.quantile(times[1:-1], [first, min(1.0, first + 1 - share)])
    loaded = np.cumsum(problem.load[plan.stops], axis=1)[:, :-1] > 0
    origins, destinations = plan.stops[:, :-1][loaded], plan.stops[:, 1:][loaded]
    kept = (times[destinations] < begins) | (times[origins] > ends)
    arcs = np.zeros((2 * n + 2,) * 2, dtype=np.bool_)
    arcs[origins[kept], destinations[kept]] = True
    return arcs


def _arcs_of(routes: Columns, requests: int) -> Flags:
    return arc_flows(routes.stops, np.ones(len(routes)), 2 * requests + 2) > 0


def _short_empty_legs(problem: Problem, random: Generator) -> Flags:
    """The depots' arcs, direct rides, and from each drop-off some of the pick-ups soonest after."""
    n = problem.requests
    arcs = np.eye(problem.nodes, k=n, dtype=np.bool_)
    arcs[0] = arcs[:, -1] = True
    empty = np.s_[n + 1 : -1, 1 : n + 1]
    waits = problem.earliest[empty[1]] - problem.latest[empty[0], None]
    gaps = np.where(problem.allowed[empty], np.maximum(problem.stop_travel[empty], waits), np.inf)
    place = min(n - 1, int(random.integers(*_NEXT_PICKUPS)))
    arcs[empty] = gaps <= np.partition(gaps, place, axis=1)[:, place, None]
    return arcs


def _choices(node: Node, relaxation: Relaxation) -> list[Restriction]:
    master, solution, parent = relaxation.master, relaxation.solution, node.restriction
    flow, n = master.flows(solution), master.fleet.requests
    flow[0] = flow[:, -1] = 0.0
    fractional = np.argwhere((flow > FRACTIONAL) & (flow < 1 - FRACTIONAL))
    if not len(fractional):
        return branch(master, solution, parent, 1)[::-1]
    fractional = fractional[np.argsort(-flow[tuple(fractional.T)], kind="stable")]
    # Legs from a drop-off to a pick-up stay free while they can, so that days can be rejoined.
    forced = flow > _NEARLY_WHOLE
    forced[n + 1 :, : n + 1] = False
    busiest = tuple(fractional[: 1 + int(_STEP * len(fractional))].T)
    first = tuple(fractional[0])
    forced[busiest] |= flow[busiest] > 0.5 + FRACTIONAL
    forced[first] = True
    without_first = parent.allowed.copy()
    without_first[first] = False
    deeper = parent.inside(np.argwhere(forced).ravel())._replace(
        allowed=_only(forced, parent.allowed)
    )
    return [deeper, parent._replace(allowed=without_first)]


def _only(forced: Flags, allowed: Flags) -> Flags:
    """The allowed arcs, less the rivals of those that are forced."""
    return allowed & (forced | ~(forced.any(1, keepdims=True) | forced.any(0, keepdims=True)))
