"""A dense dual simplex for the programs that place a route's waiting.

They have a dozen variables and are solved by the million inside kernels, where a library's
solver cannot be called.
"""

import numpy as np

from rdarp.model.arrays import Floats
from rdarp.solver.core.jit import inner, kernel
from rdarp.solver.core.units import EPSILON

_SMALLEST_PIVOT = 1e-9
_MOST_PIVOTS = 1_000_000


@kernel
def minimise(tableau: Floats, rows: int, solution: Floats) -> bool:
    """Minimise c·x over A·x <= b and x >= 0, for c >= 0; false if no x exists.

    Row 0 of `tableau` is c, and rows 1 to `rows` - 1 are A with b in the last column; it is
    overwritten. As c >= 0, x = 0 is dual feasible. Bland's rule prevents cycling.
    """
    width = tableau.shape[1] - 1
    variable_of = np.empty(width + rows, np.int64)  # of each column, then of each row
    for place in range(width + rows):
        variable_of[place] = place
    for pivots in range(_MOST_PIVOTS + 1):
        if pivots == _MOST_PIVOTS:
            raise ArithmeticError("a bug in rdarp: rounding errors made a schedule's simplex cycle")
        leaving = 0
        for row in range(1, rows):
            if tableau[row, width] < -EPSILON and (
                leaving == 0 or variable_of[width + row] < variable_of[width + leaving]
            ):
                leaving = row
        if leaving == 0:
            break
        entering, least_ratio = -1, np.inf
        for column in range(width):
            if tableau[leaving, column] < -_SMALLEST_PIVOT:
                ratio = tableau[0, column] / -tableau[leaving, column]
                tied = ratio < least_ratio + 1e-12 and variable_of[column] < variable_of[entering]
                if ratio < least_ratio - 1e-12 or tied:
                    entering, least_ratio = column, ratio
        if entering < 0:
            return False
        _pivot(tableau, rows, leaving, entering)
        swapped = variable_of[entering]
        variable_of[entering] = variable_of[width + leaving]
        variable_of[width + leaving] = swapped
    for column in range(width):
        solution[column] = 0.0
    for row in range(1, rows):
        if variable_of[width + row] < width:
            solution[variable_of[width + row]] = max(0.0, tableau[row, width])
    return True


@inner
def _pivot(tableau: Floats, rows: int, leaving: int, entering: int) -> None:
    scale = 1.0 / tableau[leaving, entering]
    tableau[leaving, entering] = 1.0
    for column in range(tableau.shape[1]):
        tableau[leaving, column] *= scale
    for row in range(rows):
        factor = tableau[row, entering]
        if row != leaving and factor != 0.0:
            tableau[row, entering] = 0.0
            for column in range(tableau.shape[1]):
                tableau[row, column] -= factor * tableau[leaving, column]
