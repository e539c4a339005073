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
from rdarp.model.errors import NoBookingsError
from rdarp.model.instance import Instance
from rdarp.model.result import Front, Result
from rdarp.solver import compile_kernels, pareto_front, solve
from rdarp.study.jobs.instances import make_instance
from rdarp.study.jobs.loading import warm_up_loading
from rdarp.study.jobs.provenance import provenance
from rdarp.study.jobs.ties import break_tie
from rdarp.study.shipped import SHIPPED


def warm_up() -> None:
    """Load what a first solve would, so that no job's time includes that."""
    compile_kernels()
    instance = read(SHIPPED / "instances/demo/square-12.txt")
    solve(instance, max_risk=15, threads=1)
    solve(instance, max_detour=1.5, threads=1)
    warm_up_loading()
    provenance("highs")


def run(kind: str, *words: str) -> None:
    logging.basicConfig(format="%(message)s")
    logging.getLogger("rdarp").setLevel(logging.INFO)
    if kind == "compile":
        warm_up()
        return
    task_json, limit, limit_mark, answer_file, usage_file, *earlier_files = words
    task, start = json.loads(task_json), time.perf_counter()
    options = task["options"] | {"time_limit": float(limit)}
    try:
        answer = _answer(kind, make_instance(task), options, earlier_files)
    except NoBookingsError as error:
        if kind != "policy":
            raise
        answer = _nothing_to_solve(str(error), options=task["read"])
    save(answer, answer_file)
    print(answer.summary())
    used = {
        "format": 1,
        "wall_seconds": time.perf_counter() - start,
        "cpu_seconds": time.process_time(),
        "peak_mb": _peak_bytes() / 1e6,
        "solver_seconds": answer.seconds["total"],
        "time_limit": float(limit),
        "limit_mark": limit_mark,
        "finished": _finished(kind, answer, options),
    }
    write_text(usage_file, json.dumps(used | provenance(options["lp_solver"])) + "\n")


def _answer(
    kind: str, instance: Instance, options: dict[str, Any], earlier_files: list[str]
) -> Result | Front:
    """The earlier results are a tie's cheapest plan, a match's policy, or a solve's starts."""
    earlier = [result for result in map(load, earlier_files) if isinstance(result, Result)]
    if kind == "tie":
        return break_tie(instance, earlier[0], **options)
    if kind == "front":
        return pareto_front(instance, **options)
    if kind == "match":
        if not earlier[0].has_plan:
            return _nothing_to_solve("the policy has no plan, and so no exposure to match")
        return solve(instance, max_risk=earlier[0].max_risk, **options)
    plans = [result for result in earlier if result.has_plan]
    start = min(plans, key=lambda plan: (len(plan.unserved), plan.cost), default=None)
    return solve(instance, start=start, **options)


def _nothing_to_solve(reason: str, **about: Any) -> Result:
    instance = {"requests": 0, **about}
    return Result(status="unknown", reason=reason, instance=instance, seconds={"total": 0.0})


def _finished(kind: str, answer: Result | Front, options: dict[str, Any]) -> bool:
    """Whether more time would change nothing."""
    if answer.instance.get("requests") == 0:
        return True
    if options.get("root_only"):
        return bool(answer.seconds["total"] < options["time_limit"])
    if kind == "tie" and isinstance(answer, Result) and answer.has_plan:
        return "least_measure_nearby" in answer.statistics
    return answer.status in ("optimal", "infeasible")


def _peak_bytes() -> int:
    """The kernel's own high-water mark. Snakemake's benchmarks sample, and miss short peaks."""
    status = Path("/proc/self/status")
    # On Linux, getrusage also counts the memory of the process that started this one.
    if status.exists() and (found := re.search(r"VmHWM:\s*(\d+) kB", status.read_text())):
        return 1024 * int(found[1])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak
