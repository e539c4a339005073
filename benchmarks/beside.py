"""The same cells by this checkout and by another, turn about, so that both meet the same load."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import IO, cast

from benchmarks.instances import ROOT, file_of
from benchmarks.runs import Case, Run
from benchmarks.table import contradiction

_ROW = "{:<14}{:<10}" + "{:>12}{:>11}{:>8}{:>8}" * 2
# Between them these load the kernels of both pricers before any run is timed.
_WARM_UP = [Case("a2-16", "risk-15", 60), Case("AM-25-5-b", "darp", 60)]


class _Checkout(subprocess.Popen[str]):
    def __init__(self, folder: Path) -> None:
        environment = os.environ | {"PYTHONPATH": str(folder)}
        python = [sys.executable, "-P"]
        subprocess.run([*python, "-m", "rdarp", "compile"], env=environment, check=True)
        worker = [*python, str(Path(__file__).with_name("beside_worker.py"))]
        pipes = subprocess.PIPE
        super().__init__(worker, env=environment, stdin=pipes, stdout=pipes, text=True)
        self.wall = self.cpu = 0.0
        for case in _WARM_UP:
            self._ask(case)

    def _ask(self, case: Case) -> tuple[Run, float]:
        options = {"time_limit": case.seconds, **case.caps}
        request = [str(file_of(case.name)), case.name.startswith(("AM", "PM")), options]
        print(json.dumps(request), file=self.stdin, flush=True)
        if not (line := cast(IO[str], self.stdout).readline()):
            raise SystemExit(f"a checkout failed on {case.name} {case.setting}")
        status, cost, bound, wall, cpu = json.loads(line)
        return Run(status, cost, bound, seconds=wall), cpu

    def solve(self, case: Case) -> tuple[Run, list[str]]:
        run, cpu = self._ask(case)
        self.wall, self.cpu = self.wall + run.seconds, self.cpu + cpu
        cost = "-" if run.cost is None else f"{run.cost:.3f}"
        return run, [run.status, cost, f"{run.seconds:.2f}", f"{cpu:.2f}"]


def compare(cases: list[Case], other: Path) -> list[str]:
    """Returns this checkout's contradictions of a known cost."""
    faults = []
    with ExitStack() as stack:
        ours, theirs = (stack.enter_context(_Checkout(path.resolve())) for path in (ROOT, other))
        headings = [word for who in ("here", "beside") for word in (who, "cost", "wall", "CPU")]
        print(_ROW.format("instance", "setting", *headings))
        for turn, case in enumerate(cases):
            runs = {who: who.solve(case) for who in (ours, theirs)[:: -1 if turn % 2 else 1]}
            print(
                _ROW.format(case.name, case.setting, *runs[ours][1], *runs[theirs][1]), flush=True
            )
            if fault := contradiction(case, runs[ours][0]):
                faults.append(f"{case.name} {case.setting}: this checkout {fault}")
    for kind, here, there in (("wall", ours.wall, theirs.wall), ("CPU", ours.cpu, theirs.cpu)):
        print(f"{kind} seconds: {here:.1f} here, {there:.1f} beside, ratio {here / there:.3f}")
    return faults
