"""What `solve` does when not every request can be served."""

from dataclasses import replace
from typing import Any

import numpy as np

from rdarp.model.arrays import Ints
from rdarp.model.instance import Instance
from rdarp.model.result import Unserved
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.outcome import Outcome
from rdarp.solver.core.problem import Path, Problem, with_cap
from rdarp.solver.local.search import NeighbourhoodSearch
from rdarp.solver.methods.heuristic import Heuristic
from rdarp.solver.run.diagnosis import explain_unserved, impossible_requests
from rdarp.solver.run.dispatch import optimise
from rdarp.solver.search.strategy import Strategy

_ITERATIONS_FOR_A_HINT = 1000


def serve(
    instance: Instance, problem: Problem, options: dict[str, Any], clock: Clock
) -> tuple[Outcome, list[Unserved]]:
    """The outcome, and the requests that it leaves out or that stand in the way of a plan."""
    measure = options["measure"]
    capped = with_cap(problem, measure, options[f"max_{measure}"])
    impossible = impossible_requests(instance, capped)
    if impossible and not options["allow_unserved"]:
        return blocked_by(impossible), impossible
    if impossible:
        outcome = _optimise_without(problem, impossible, options, clock)
    else:
        outcome = optimise(problem, options, clock)
    if outcome.paths is not None or options["max_cost"] is not None or options["root_only"]:
        return outcome, impossible
    if options["allow_unserved"]:
        outcome = _serve_most(capped, outcome, options["seed"], clock)
        return outcome, explain_unserved(instance, capped, outcome.paths or [])
    if outcome.proved and not clock.expired:
        hint = NeighbourhoodSearch(capped, options["seed"]).run(clock, _ITERATIONS_FOR_A_HINT)
        reason = "no plan serves all requests; the fullest one found leaves out those listed"
        outcome = replace(outcome, partial=hint.paths, reason=reason)
    if outcome.partial is None:
        return outcome, []
    return outcome, explain_unserved(instance, capped, outcome.partial)


def blocked_by(impossible: list[Unserved]) -> Outcome:
    first, more = impossible[0], len(impossible) - 1
    reason = f"request {first.id} cannot be served: {first.reason}"
    return Outcome(proved=True, reason=reason + (f"; nor can {more} more" if more else ""))


def _serve_most(capped: Problem, outcome: Outcome, seed: int, clock: Clock) -> Outcome:
    paths = outcome.partial
    if paths is None or not clock.expired:
        found = Heuristic(capped, None, Strategy(seed=seed), clock).least_cost(start=paths)
        paths = found.paths or found.partial or []
    reason = "the heuristic chose whom to serve, so a fuller or cheaper plan may exist"
    return Outcome(paths, reason=reason, statistics=outcome.statistics)


def _optimise_without(
    problem: Problem, impossible: list[Unserved], options: dict[str, Any], clock: Clock
) -> Outcome:
    """No plan serves these requests, so a plan that is optimal for the rest is optimal."""
    n = problem.requests
    kept = np.setdiff1d(np.arange(1, n + 1), [left.request for left in impossible])
    if not len(kept):
        return Outcome([], proved=True)
    nodes = np.concatenate(([0], kept, kept + n, [2 * n + 1]))
    outcome = optimise(_restricted(problem, nodes), options, clock)

    def renumbered(paths: list[Path] | None) -> list[Path] | None:
        return None if paths is None else [tuple(nodes[list(path)].tolist()) for path in paths]

    return replace(outcome, paths=renumbered(outcome.paths), partial=renumbered(outcome.partial))


def _restricted(problem: Problem, nodes: Ints) -> Problem:
    requests = len(nodes) // 2 - 1
    travel = problem.travel[np.ix_(nodes, nodes)]
    # Kernels are compiled for a read-only matrix.
    travel.flags.writeable = False
    return problem._replace(
        requests=requests,
        vehicles=min(problem.vehicles, requests),
        travel=travel,
        allowed=problem.allowed[np.ix_(nodes, nodes)],
        service=problem.service[nodes],
        earliest=problem.earliest[nodes],
        latest=problem.latest[nodes],
        load=problem.load[nodes],
        risk=problem.risk[nodes],
        max_span=problem.max_span[nodes[: requests + 1]],
        detour_base=problem.detour_base[nodes[: requests + 1]],
    )
