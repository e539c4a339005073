"""A MIP on HiGHS in a child process, which reports its progress and is ended when time is up.

As a script, this is the child: it takes a pickled program on stdin and gives back answers.
"""

import logging
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from typing import NamedTuple

from rdarp.solver.lp import highs
from rdarp.solver.lp.programs import Answer, Mip, Timer

logger = logging.getLogger("rdarp")

# A small program often takes less time than starting a process.
_BRIEF_ROWS = 3000
_BRIEF_SECONDS = 0.5
_POLL_SECONDS = 0.05
_PROGRESS_SECONDS = 5.0


class _Allowance(NamedTuple):
    remaining: float


def solve_punctually(mip: Mip, timer: Timer) -> Answer:
    brief = Answer()
    if len(mip.rows.lower) <= _BRIEF_ROWS:
        brief = highs.solve_mip(mip, _Allowance(min(_BRIEF_SECONDS, timer.remaining)))
    if brief.finished or not timer.remaining:
        return brief
    answer = _run_in_child(mip, timer)
    if answer.finished:
        return answer
    # The child starts afresh, and may have been stopped before it caught up.
    best = min(answer, brief, key=lambda found: _objective(mip, found))
    return Answer(False, best.values, max(answer.bound, brief.bound), answer.nodes)


def _objective(mip: Mip, answer: Answer) -> float:
    return math.inf if answer.values is None else float((mip.cost * answer.values).sum())


def _run_in_child(mip: Mip, timer: Timer) -> Answer:
    latest = deque([Answer()], maxlen=1)
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,  # Ctrl-C is the clock's to handle
    )

    def exchange() -> None:
        assert child.stdin and child.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError), child.stdin, child.stdout:
            pickle.dump(mip, child.stdin)
            child.stdin.flush()
            while True:
                latest.append(pickle.load(child.stdout))

    listener = threading.Thread(target=exchange, daemon=True)
    listener.start()
    try:
        began = shown = time.perf_counter()
        while listener.is_alive() and timer.remaining:
            listener.join(_POLL_SECONDS)
            if time.perf_counter() > shown + _PROGRESS_SECONDS:
                shown, answer = time.perf_counter(), latest[0]
                best, bound = _objective(mip, answer), max(0.0, answer.bound)
                logger.info("%6.0f s  best %.4f  bound %.4f", shown - began, best, bound)
    finally:
        child.kill()
        child.wait()
        listener.join()
    return latest[0]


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

    mip = pickle.load(sys.stdin.buffer)
    threading.Thread(target=end_with_parent, daemon=True).start()
    send(highs.solve_mip(mip, _Allowance(math.inf), send))


if __name__ == "__main__":
    _serve()
