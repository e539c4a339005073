"""Seeded small cases whose caps bind, shared by the solver's property tests."""

from functools import cache

from tests import oracle

KINDS = (None, "risk", "detour")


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
