"""One run of HiGHS on a `Program`. As a script, it takes pickles on stdin and gives them back."""

import math
import os
import pickle
import sys
import threading
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate
from typing import Any

import highspy
import numpy as np

from rdarp.solver.lp.program import TOLERANCE, Answer, Program


def run(program: Program, seconds: float, report: Callable[[Answer], None]) -> None:
    """Report each better solution or bound, and last the final answer."""
    highs = _load(program)
    highs.setOptionValue("time_limit", seconds)
    answer = Answer()

    def note_solution(event: Any) -> None:
        nonlocal answer
        answer = replace(answer, values=event.data_out.mip_solution.tolist())
        report(answer)

    def note_bound(event: Any) -> None:
        nonlocal answer
        progress = event.data_out
        if answer.bound < progress.mip_dual_bound < math.inf:
            answer = replace(answer, bound=progress.mip_dual_bound, nodes=progress.mip_node_count)
            report(answer)

    highs.cbMipImprovingSolution.subscribe(note_solution)
    highs.cbMipInterrupt.subscribe(note_bound)
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    nodes = max(0, info.mip_node_count)
    if status == highspy.HighsModelStatus.kInfeasible:
        report(Answer(True, None, math.inf, nodes))
    elif status == highspy.HighsModelStatus.kOptimal:
        report(Answer(True, highs.getSolution().col_value, info.mip_dual_bound, nodes))


def _load(program: Program) -> highspy.Highs:
    highs = highspy.Highs()
    highs.silent()
    count, rows = len(program.cost), program.rows
    highs.addCols(count, program.cost, program.lower, program.upper, 0, [], [], [])
    highs.changeColsIntegrality(count, np.arange(count), np.array(program.whole, np.uint8))
    *starts, entries = accumulate((len(row.terms) for row in rows), initial=0)
    highs.addRows(
        len(rows),
        [row.lower for row in rows],
        [row.upper for row in rows],
        entries,
        starts,
        [variable for row in rows for variable in row.terms],
        [coefficient for row in rows for coefficient in row.terms.values()],
    )
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.0)
    highs.setOptionValue("mip_feasibility_tolerance", TOLERANCE)
    return highs


def _serve() -> None:
    # HiGHS may print past Python, which would garble the pickles.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def send(answer: Answer) -> None:
        pickle.dump(answer, answers)
        answers.flush()

    def end_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(1)

    program = pickle.load(sys.stdin.buffer)
    threading.Thread(target=end_with_parent, daemon=True).start()
    run(program, math.inf, send)


if __name__ == "__main__":
    _serve()
