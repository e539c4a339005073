"""Checks shared by the formats that give one row a node: depot, pick-ups, drop-offs, depot."""

from collections.abc import Callable

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.model.errors import InputError

# The error for a fault at a node, naming its file and line.
Blame = Callable[[int, str], InputError]


def require(holds: np.ndarray, blame: Blame, cause: Callable[[int], str], first: int = 0) -> None:
    """Blame the first node where `holds` is false; its entries start at node `first`."""
    for node in np.flatnonzero(~holds) + first:
        raise blame(int(node), cause(int(node)))


def require_pairs(what: str, values: Floats, blame: Blame, sign: int = -1) -> None:
    """Each drop-off must hold `sign` times its pick-up's value."""
    n = len(values) // 2 - 1
    require(
        np.isclose(values[n + 1 : -1], sign * values[1 : n + 1], rtol=0, atol=1e-9),
        blame,
        lambda node: (
            f"the drop-off of request {node - n} has {what} {values[node]:g}, which does not "
            f"pair with its pick-up's {values[node - n]:g}"
        ),
        first=n + 1,
    )


def require_sound_nodes(
    load: Floats, service: Floats, earliest: Floats, latest: Floats, blame: Blame
) -> None:
    n = len(load) // 2 - 1
    for depot in (0, 2 * n + 1):
        if load[depot]:
            raise blame(depot, f"the depot should stand here, but the load is {load[depot]:g}")
    party = load[1 : n + 1]
    require(
        (party >= 1) & (party % 1 == 0),
        blame,
        lambda node: f"the load of a pick-up must be a whole number from 1, not {load[node]:g}",
        first=1,
    )
    require_pairs("load", load, blame)
    require(service >= 0, blame, lambda node: f"the service time {service[node]:g} is negative")
    require(
        earliest <= latest,
        blame,
        lambda node: f"the window opens at {earliest[node]:g}, after it closes at {latest[node]:g}",
    )
