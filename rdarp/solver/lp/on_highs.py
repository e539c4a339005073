"""Solves a `Program` to a gap of zero on HiGHS, for as long as the clock allows.

HiGHS can go many seconds without offering a chance to stop it. So all but the briefest runs are
made in a child process, which reports its progress and is ended when the clock expires.
"""

import logging
import math
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress

from rdarp.solver.core.clock import Clock
from rdarp.solver.lp import highs_run
from rdarp.solver.lp.program import Answer, Program

logger = logging.getLogger("rdarp")

# A small program often takes less time than starting a process.
_BRIEF_ROWS = 3000
_BRIEF_SECONDS = 0.5
_POLL_SECONDS = 0.05
_PROGRESS_SECONDS = 5.0


def solve_on_highs(program: Program, clock: Clock) -> Answer:
    latest = deque([Answer()], maxlen=1)
    if len(program.rows) <= _BRIEF_ROWS:
        highs_run.run(program, min(_BRIEF_SECONDS, clock.remaining), latest.append)
    brief = latest[0]
    if brief.finished or clock.expired:
        return brief
    _run_in_child(program, clock, latest)
    # The child starts afresh, and may have been stopped before it caught up.
    answer = latest[0]
    values = answer.values if answer.finished else answer.values or brief.values
    return Answer(answer.finished, values, max(answer.bound, brief.bound), answer.nodes)


def _run_in_child(program: Program, clock: Clock, latest: deque[Answer]) -> None:
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", highs_run.__name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,  # Ctrl-C is the clock's to handle
    )

    def exchange() -> None:
        assert child.stdin and child.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError), child.stdin, child.stdout:
            pickle.dump(program, child.stdin)
            child.stdin.flush()
            while True:
                latest.append(pickle.load(child.stdout))

    listener = threading.Thread(target=exchange, daemon=True)
    listener.start()
    try:
        shown = clock.elapsed
        while listener.is_alive() and not clock.expired:
            listener.join(_POLL_SECONDS)
            if clock.elapsed > shown + _PROGRESS_SECONDS:
                shown = clock.elapsed
                _show(program, latest[0], shown)
    finally:
        child.kill()
        child.wait()
        listener.join()


def _show(program: Program, answer: Answer, seconds: float) -> None:
    best = math.inf
    if answer.values is not None:
        best = sum(cost * value for cost, value in zip(program.cost, answer.values, strict=True))
    logger.info("%6.0f s  best %.4f  bound %.4f", seconds, best, max(0.0, answer.bound))
