"""Fills numba's cache, so that parallel jobs do not all compile."""

import numpy as np

from rdarp.model.choices import CUT_FAMILIES
from rdarp.model.instance import Instance
from rdarp.solver.core.clock import Clock
from rdarp.solver.core.options import Options
from rdarp.solver.core.preparation import prepare
from rdarp.solver.methods.auto import Auto
from rdarp.solver.search.tuning import Tuning


def compile_kernels() -> None:
    """Run `auto` through both its pricers, on a tiny instance that has to branch."""
    # Any two of three requests share a vehicle, so half of each pair is the root's solution.
    travel = np.ones((8, 8))
    travel[0], travel[:, 4:7] = 10.0, 100.0
    latest = np.array([999, 11, 11, 11, 999, 999, 999, 999.0])
    instance = Instance(travel=travel, earliest=np.zeros(8), latest=latest, vehicles=3, capacity=2)
    setups = ((), Tuning()), ((), Tuning(enumeration_steps=0)), (CUT_FAMILIES, Tuning())
    with Clock().running() as clock:
        for cuts, tuning in setups:
            method = Auto(prepare(instance), Options(step=1.0, cuts=cuts), clock, tuning)
            method.least_cost()
            method.least_cost(0.0)
