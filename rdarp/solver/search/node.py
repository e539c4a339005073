"""A subproblem of the tree."""

from dataclasses import dataclass, replace

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.columns import Columns
from rdarp.solver.pricing.interface import Pricer
from rdarp.solver.search.restriction import Restriction


@dataclass
class Node:
    """It has a pricer for each type of vehicle, and its parent's routes and duals to start from.

    `duals` are those of a master for `restriction`, and it is `expensive` if its pricing was.
    """

    bound: float
    restriction: Restriction
    pricers: tuple[Pricer, ...]
    columns: Columns
    duals: Floats | None = None
    expensive: bool = False

    @property
    def size(self) -> int:
        arrays = self.restriction.allowed, self.columns.stops, self.columns.side_entries
        pricers = sum(pricer.size for pricer in self.pricers)
        return pricers // 2 + sum(array.nbytes for array in arrays)

    def child(self, restriction: Restriction) -> "Node":
        child = replace(self)
        child.restrict(restriction)
        return child

    def restrict(self, restriction: Restriction) -> None:
        """Change the rows. Those that stay keep their duals, and new ones start at 0."""
        if self.duals is not None:
            old, new = self.restriction.row_keys(), restriction.row_keys()
            fixed = len(self.duals) - len(old)
            known = dict(zip(old, self.duals[fixed:].tolist(), strict=True))
            self.duals = np.append(self.duals[:fixed], [known.pop(key, 0.0) for key in new])
        self.restriction = restriction
