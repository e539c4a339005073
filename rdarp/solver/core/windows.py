"""The narrowing of windows that needs no shortest paths, and so suits any size."""

import numpy as np

from rdarp.solver.core.problem import Problem


def narrow_windows(problem: Problem) -> Problem:
    """Pass each window on to the request's other stop, in ways that hold for any travel times."""
    n = problem.requests
    pickups, dropoffs = slice(1, n + 1), slice(n + 1, 2 * n + 1)
    earliest, latest = problem.earliest.copy(), problem.latest.copy()
    span, service = problem.max_span[pickups], problem.service[pickups]
    earliest[pickups] = np.maximum(earliest[pickups], earliest[dropoffs] - span)
    latest[dropoffs] = np.minimum(latest[dropoffs], latest[pickups] + span)
    earliest[dropoffs] = np.maximum(earliest[dropoffs], earliest[pickups] + service)
    latest[pickups] = np.minimum(latest[pickups], latest[dropoffs] - service)
    return problem._replace(earliest=earliest, latest=latest)
