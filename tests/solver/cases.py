"""Seeded small cases whose caps bind, shared by the solver's property tests."""

import json
from functools import cache
from pathlib import Path

from rdarp.model.instance import Instance
from rdarp.solver.core.preparation import prepare
from rdarp.solver.core.units import Units
from tests import oracle

KINDS = (None, "risk", "detour")


def stored_case(name):
    path = Path(__file__).parents[1] / "cases" / "solver" / f"{name}.json"
    return Instance(**json.loads(path.read_text("utf-8")))


def fleet_of(instance, max_risk=None, max_detour=None, max_shared=None):
    """In the instance's own units, so that figures compare with those of the brute force."""
    fleet = prepare(instance, Units()).capped("shared", max_shared)
    return fleet.capped("risk", max_risk).capped("detour", max_detour)


def problem_of(instance, max_risk=None, max_detour=None):
    return fleet_of(instance, max_risk, max_detour).relaxed_type


@cache
def capped_case(seed, requests=4, looseness=1.0):
    """An instance and caps for it: none, or a share of what its cheapest plan reaches."""
    instance = oracle.random_instance(seed, requests, looseness=looseness)
    measure = KINDS[seed % 3]
    routes = oracle.feasible_routes(instance)
    if measure is None or not routes:
        return instance, {}
    longest = max(routes, key=lambda path: (len(path), -routes[path]))
    reached = oracle.least_measure(instance, longest, measure)
    share = (0.0, 0.6, 0.95, 1.1)[seed % 4] if measure == "risk" else (0.85, 0.97)[seed % 2]
    return instance, {f"max_{measure}": round(share * reached, 3)}
