"""Runs the method asked for, and falls back on the heuristic where `auto` has no proof."""

import math
from dataclasses import replace
from typing import Any

from rdarp.model.errors import InputError
from rdarp.solver.core.clock import Clock, logger
from rdarp.solver.core.outcome import Outcome
from rdarp.solver.core.problem import Problem, plan_cost, with_cap
from rdarp.solver.methods.arc.method import Arc
from rdarp.solver.methods.auto import Auto
from rdarp.solver.methods.heuristic import Heuristic
from rdarp.solver.methods.interface import Method
from rdarp.solver.methods.paper.method import Paper
from rdarp.solver.run.options import cut_families
from rdarp.solver.search.strategy import Strategy

# Beyond this the exact methods' preprocessing alone takes longer than a good heuristic plan.
MOST_EXACT_REQUESTS = 500
# Of a time limit, what `auto` spends on a proof. The heuristic has the rest.
PROOF_SHARE = 0.9
METHODS: dict[str, type[Method]] = {
    "auto": Auto,
    "paper": Paper,
    "arc": Arc,
    "heuristic": Heuristic,
}


def make_method(
    problem: Problem, measure: str | None, options: dict[str, Any], clock: Clock
) -> Method:
    name = options["method"]
    if problem.requests > MOST_EXACT_REQUESTS and name == "paper":
        raise InputError(f"the method paper takes at most {MOST_EXACT_REQUESTS} requests")
    if problem.requests > MOST_EXACT_REQUESTS and name == "auto":
        name = "heuristic"
    strategy = Strategy(
        lp_solver=options["lp_solver"],
        cuts=cut_families(name, options.get("cuts")),
        root_only=options.get("root_only", False),
        seed=options["seed"],
    )
    return METHODS[name](problem, measure, strategy, clock)


def fallback_for(method: Method, options: dict[str, Any]) -> Heuristic | None:
    if options["method"] != "auto" or method.strategy.root_only or isinstance(method, Heuristic):
        return None
    return Heuristic(method.problem, method.measure, method.strategy, method.clock)


def optimise(problem: Problem, options: dict[str, Any], clock: Clock) -> Outcome:
    """Answer `solve`. `problem` holds no cap yet."""
    measure, budget = options["measure"], options["max_cost"]
    cap = options[f"max_{measure}"]
    if budget is None and options["method"] != "paper":
        # Only the paper's master needs to know that the cap is one; the rest is faster without.
        problem, measure, cap = with_cap(problem, measure, cap), None, None
    method = make_method(problem, measure, options, clock)
    fallback = fallback_for(method, options)
    with clock.share(PROOF_SHARE * clock.remaining if fallback else math.inf):
        outcome = method.least_cost(cap) if budget is None else _within_budget(method, budget)
    if outcome.proved or fallback is None or clock.expired:
        return outcome
    logger.info("No proof is in reach, so the heuristic goes on alone.")
    reason = "a proof was out of reach" + (" in the time" if clock.limit < math.inf else "")
    if "time limit" not in (outcome.reason or ""):
        reason = outcome.reason or reason
    if outcome.statistics.get("root_bound") is None and outcome.bound:
        reason += "; the bound is a rough one, so the gap overstates what is left to gain"
    if budget is not None:
        return replace(
            outcome, paths=fallback.least_measure(budget, outcome.paths).paths, reason=reason
        )
    found = fallback.least_cost(cap, outcome.paths)
    plans = [paths for paths in (outcome.paths, found.paths) if paths]
    best = min(plans, key=lambda paths: plan_cost(problem, paths), default=None)
    reason = clock.stop_reason if clock.interrupted else reason
    return replace(outcome, paths=best, partial=found.partial, reason=reason)


def _within_budget(method: Method, budget: float) -> Outcome:
    """The least measure within the budget, and the cheapest plan that reaches it."""
    outcome = method.least_measure(budget)
    if outcome.proved and outcome.paths is None:
        return replace(outcome, reason=f"no plan costs {budget:g} or less")
    if outcome.proved and outcome.paths:
        cheapest = method.least_cost(method.measure_of(outcome.paths))
        if cheapest.proved and cheapest.paths:
            return replace(outcome, paths=cheapest.paths)
    return outcome
