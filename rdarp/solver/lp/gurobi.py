"""The Gurobi back end."""

import signal
from functools import cache
from typing import Any

import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.model.errors import InputError
from rdarp.solver.lp.interface import LP_TOLERANCE, Solution

try:
    import gurobipy
except ImportError:
    raise InputError("the LP solver gurobi needs the package gurobipy; or use highs") from None


@cache
def environment() -> Any:
    try:
        return gurobipy.Env(params={"OutputFlag": 0, "Threads": 1})
    except gurobipy.GurobiError as error:
        raise explained(error) from None


def explained(error: Any) -> InputError:
    if error.errno == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
        return InputError(
            "this model is over the 2,000 variables or rows that gurobipy's free licence allows; "
            "use a full licence, or the LP solver highs"
        )
    return InputError(f"Gurobi cannot run: {error}")


class GurobiProgram:
    def __init__(self, lower: Floats, upper: Floats) -> None:
        self._model = gurobipy.Model(env=environment())
        self._model.Params.FeasibilityTol = self._model.Params.OptimalityTol = LP_TOLERANCE
        self._model.Params.Presolve = 0
        self._rows = [self._add_row(*bounds) for bounds in zip(lower, upper, strict=True)]
        self._columns: list[Any] = []

    def _add_row(self, lower: float, upper: float) -> Any:
        if lower == -np.inf:
            return self._model.addLConstr(gurobipy.LinExpr(), "<", upper)
        if upper == np.inf:
            return self._model.addLConstr(gurobipy.LinExpr(), ">", lower)
        slack = self._model.addVar(ub=upper - lower) if upper > lower else 0.0
        return self._model.addLConstr(gurobipy.LinExpr() + slack, "=", upper)

    def add_columns(self, costs: Floats, coefficients: Floats) -> None:
        for cost, entries in zip(costs, coefficients, strict=True):
            rows = np.flatnonzero(entries)
            column = gurobipy.Column(entries[rows].tolist(), [self._rows[row] for row in rows])
            self._columns.append(self._model.addVar(obj=cost, column=column))
        self._model.update()

    def delete_columns(self, columns: Ints) -> None:
        for column in sorted(columns, reverse=True):
            self._model.remove(self._columns.pop(column))

    def limit_columns(self, columns: Ints, upper: float) -> None:
        for column in columns:
            self._columns[column].UB = upper

    def solve(self, seconds: float) -> Solution | None:
        model = self._model
        model.Params.TimeLimit = min(seconds, gurobipy.GRB.INFINITY)
        try:
            model.optimize()
        except gurobipy.GurobiError as error:
            raise explained(error) from None
        if model.Status == gurobipy.GRB.INTERRUPTED:
            # Gurobi takes Ctrl-C for itself while it runs; pass it on to the clock.
            signal.raise_signal(signal.SIGINT)
        if model.Status != gurobipy.GRB.OPTIMAL:
            return None
        values, duals = model.getAttr("X", self._columns), model.getAttr("Pi", self._rows)
        return Solution(model.ObjVal, np.array(values), np.array(duals))
