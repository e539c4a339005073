"""The Gurobi back end."""

import math
import signal
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.model.errors import InputError
from rdarp.solver.lp.programs import LP_TOLERANCE, MIP_TOLERANCE, Answer, Mip, Solution, Timer

try:
    import gurobipy
except ImportError:
    raise InputError("the LP solver gurobi needs the package gurobipy; or use highs") from None

_STATUS = gurobipy.GRB.Status
_this_thread = threading.local()


@contextmanager
def _errors_explained() -> Iterator[None]:
    try:
        yield
    except gurobipy.GurobiError as error:
        if error.errno == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise InputError(
                "this model is over the 2,000 variables or rows that gurobipy's size-limited "
                "licence allows; use a full licence, or the LP solver highs"
            ) from None
        raise InputError(f"Gurobi cannot run: {error}") from None


class _Environment:
    """Holds a licence until its last user is gone. Threads may not share one."""

    def __init__(self) -> None:
        with _errors_explained():
            self.handle = gurobipy.Env(params={"OutputFlag": 0, "Threads": 1})
        weakref.finalize(self, self.handle.dispose)


def _environment() -> _Environment:
    environment = _this_thread.environment() if hasattr(_this_thread, "environment") else None
    if environment is None:
        environment = _Environment()
        _this_thread.environment = weakref.ref(environment)
    return environment


@contextmanager
def licence_held() -> Iterator[None]:
    _held = _environment()
    yield


def _dispose(model: Any, _its_environment: _Environment) -> None:
    model.dispose()


def _optimise(model: Any, seconds: float, timer: Timer | None = None) -> None:
    def watch(*_: Any) -> None:
        if timer and not timer.remaining:
            model.terminate()

    model.Params.TimeLimit = min(seconds, gurobipy.GRB.INFINITY)
    with _errors_explained():
        model.optimize(watch if timer else None)
    if model.Status == _STATUS.INTERRUPTED and (timer is None or timer.remaining):
        # Gurobi takes Ctrl-C for itself while it runs; pass it on to the clock.
        signal.raise_signal(signal.SIGINT)


class Program:
    def __init__(self, lower: Floats, upper: Floats) -> None:
        environment = _environment()
        self._model = gurobipy.Model(env=environment.handle)
        weakref.finalize(self, _dispose, self._model, environment)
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

    def change_first_costs(self, costs: Floats) -> None:
        self._model.setAttr("Obj", self._columns[: len(costs)], costs.tolist())

    def objective_without(self, columns: Ints, seconds: float) -> float | None:
        """Gurobi's own warm start serves as the basis."""
        banned = [self._columns[column] for column in columns]
        self._model.setAttr("UB", banned, [0.0] * len(banned))
        solution = self.solve(seconds)
        self._model.setAttr("UB", banned, [np.inf] * len(banned))
        return solution.objective if solution else None

    def solve(self, seconds: float) -> Solution | None:
        model = self._model
        _optimise(model, seconds)
        if model.Status != _STATUS.OPTIMAL:
            return None
        values, duals = model.getAttr("X", self._columns), model.getAttr("Pi", self._rows)
        return Solution(model.ObjVal, np.array(values), np.array(duals))


def solve_mip(mip: Mip, timer: Timer) -> Answer:
    environment = _environment()
    with _errors_explained(), gurobipy.Model(env=environment.handle) as model:
        kinds = np.where(mip.whole, "I", "C")
        variables = model.addMVar(len(kinds), mip.lower, mip.upper, mip.cost, kinds).tolist()
        rows = mip.rows
        for lower, upper, span in zip(rows.lower, rows.upper, pairwise(rows.starts), strict=True):
            if not timer.remaining:
                return Answer()
            members = [variables[index] for index in rows.variables[slice(*span)]]
            total = gurobipy.LinExpr(rows.coefficients[slice(*span)].tolist(), members)
            if lower > -math.inf:
                model.addLConstr(total, "=" if lower == upper else ">", lower)
            if lower != upper and upper < math.inf:
                model.addLConstr(total, "<", upper)
        if mip.start is not None:
            model.setAttr("Start", variables, mip.start.tolist())
        model.Params.MIPGap = model.Params.MIPGapAbs = 0
        model.Params.FeasibilityTol = model.Params.IntFeasTol = MIP_TOLERANCE
        _optimise(model, timer.remaining, timer)
        nodes = int(model.NodeCount)
        if model.Status in (_STATUS.INFEASIBLE, _STATUS.INF_OR_UNBD):
            return Answer(True, None, math.inf, nodes)
        sound = model.Status in (_STATUS.OPTIMAL, _STATUS.TIME_LIMIT, _STATUS.INTERRUPTED)
        values = np.array(model.getAttr("X", variables)) if model.SolCount else None
        bound = model.ObjBound if sound else -math.inf
        return Answer(model.Status == _STATUS.OPTIMAL, values, bound, nodes)
