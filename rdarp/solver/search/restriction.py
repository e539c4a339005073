"""What branching, fixing and cuts have decided at one node of the tree."""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Flags, Ints
from rdarp.solver.core.fleet import Fleet
from rdarp.solver.search.arc_row import ArcRow


class Restriction(NamedTuple):
    """The numbers of vehicles are by type, and `serves` by type and node."""

    allowed: Flags
    fewest_vehicles: Ints
    most_vehicles: Ints
    serves: Flags
    rows: tuple[ArcRow, ...] = ()


def unrestricted(fleet: Fleet) -> Restriction:
    most = np.array([problem.vehicles for problem in fleet.types])
    fewest = np.full(len(most), int(len(most) == 1))
    serves = np.ones((len(most), 2 * fleet.requests + 2), dtype=np.bool_)
    return Restriction(fleet.hull.allowed, fewest, most, serves)
