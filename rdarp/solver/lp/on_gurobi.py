"""Solves a `Program` to a gap of zero on Gurobi, for as long as the clock allows."""

import math
from typing import Any

from rdarp.model.errors import InputError
from rdarp.solver.core.clock import Clock
from rdarp.solver.lp.program import TOLERANCE, Answer, Program


def solve_on_gurobi(program: Program, clock: Clock) -> Answer:
    try:
        import gurobipy
    except ImportError:
        raise InputError("lp_solver 'gurobi' needs the gurobipy package") from None
    try:
        with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.Model(env=env) as model:
            return _optimise(gurobipy, model, program, clock)
    except gurobipy.GurobiError as error:
        if error.errno == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise InputError(
                f"the arc model has {len(program.cost):,} variables and {len(program.rows):,} "
                "rows, too many for Gurobi's size-limited licence; use lp_solver 'highs'"
            ) from None
        raise InputError(f"Gurobi cannot solve the arc model: {error}") from None


def _optimise(gurobipy: Any, model: Any, program: Program, clock: Clock) -> Answer:
    variables = model.addMVar(
        len(program.cost),
        program.lower,
        program.upper,
        program.cost,
        ["I" if whole else "C" for whole in program.whole],
    ).tolist()
    for row in program.rows:
        total = gurobipy.LinExpr([(c, variables[v]) for v, c in row.terms.items()])
        if row.lower > -math.inf:
            model.addLConstr(total, "=" if row.lower == row.upper else ">", row.lower)
        if row.lower < row.upper < math.inf:
            model.addLConstr(total, "<", row.upper)
    model.Params.MIPGap = model.Params.MIPGapAbs = 0
    model.Params.FeasibilityTol = model.Params.IntFeasTol = TOLERANCE
    model.Params.TimeLimit = clock.remaining
    model.optimize(lambda *_: model.terminate() if clock.expired else None)
    status, nodes = gurobipy.GRB.Status, int(model.NodeCount)
    # No cost is negative, so the program is never unbounded.
    if model.Status in (status.INFEASIBLE, status.INF_OR_UNBD):
        return Answer(True, None, math.inf, nodes)
    # Gurobi catches Ctrl-C itself while it runs.
    if model.Status == status.INTERRUPTED and not clock.expired:
        clock.interrupted = True
    finished = model.Status == status.OPTIMAL
    bound = model.ObjBound if finished or clock.expired else -math.inf
    return Answer(finished, model.getAttr("X", variables) if model.SolCount else None, bound, nodes)
