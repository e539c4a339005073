"""Other solvers take whole numbers. Times are rounded to the safe side, so their plans hold."""

import numpy as np

from rdarp.model.arrays import Floats, Ints

TICKS_A_MINUTE = 10_000


def ticks_up(minutes: Floats) -> Ints:
    return np.ceil(minutes * TICKS_A_MINUTE).astype(np.int64)


def ticks_down(minutes: Floats) -> Ints:
    return np.floor(minutes * TICKS_A_MINUTE).astype(np.int64)


def ticks(minutes: Floats) -> Ints:
    return np.rint(minutes * TICKS_A_MINUTE).astype(np.int64)
