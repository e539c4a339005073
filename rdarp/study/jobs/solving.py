"""The jobs that run the solver. Each writes its answer, and what it took."""

import json
import logging
import re
import resource
import sys
import time
from pathlib import Path
from typing import Any

from rdarp.io.atomic import write_text
from rdarp.io.reading import read
from rdarp.io.results import load, save
from rdarp.model.result import Front, Result
from rdarp.solver import compile_kernels, pareto_front, solve
from rdarp.study.jobs.loading import warm_up_loading
from rdarp.study.jobs.ties import break_tie
from rdarp.study.shipped import SHIPPED


def warm_up() -> None:
    """Load what a first solve would, so that no job's time includes that."""
    compile_kernels()
    instance = read(SHIPPED / "instances/demo/square-12.txt")
    solve(instance, max_risk=15, threads=1)
    solve(instance, max_detour=1.5, threads=1)
    warm_up_loading()


def run(kind: str, *words: str) -> None:
    logging.basicConfig(format="%(message)s")
    logging.getLogger("rdarp").setLevel(logging.INFO)
    if kind == "compile":
        warm_up()
        return
    task, answer_file, usage_file, *cheapest_file = words
    start = time.perf_counter()
    answer = _answer(kind, json.loads(task), *cheapest_file)
    save(answer, answer_file)
    print(answer.summary())
    used = {
        "wall_seconds": time.perf_counter() - start,
        "cpu_seconds": time.process_time(),
        "peak_mb": _peak_bytes() / 1e6,
    }
    write_text(usage_file, json.dumps({"format": 1, **used}) + "\n")


def _answer(kind: str, task: dict[str, Any], cheapest_file: str = "") -> Result | Front:
    # One thread, so that the times in the tables compare.
    instance, options = read(task["file"], **task["read"]), task["options"] | {"threads": 1}
    if kind == "tie":
        cheapest = load(cheapest_file)
        assert isinstance(cheapest, Result)
        return break_tie(instance, cheapest, **options)
    return pareto_front(instance, **options) if kind == "front" else solve(instance, **options)


def _peak_bytes() -> int:
    """The kernel's own high-water mark. Snakemake's benchmarks sample, and miss short peaks."""
    status = Path("/proc/self/status")
    # On Linux, getrusage also counts the memory of the process that started this one.
    if status.exists() and (found := re.search(r"VmHWM:\s*(\d+) kB", status.read_text())):
        return 1024 * int(found[1])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak
