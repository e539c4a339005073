"""The study's results as one tidy frame.

It has a row for each job, for each point of a front, and for each instance's historical routes.
"""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import fmean
from typing import Any, Self

import pandas as pd

from rdarp.io.results import load
from rdarp.model.choices import CUT_FAMILIES
from rdarp.model.errors import InputError
from rdarp.model.result import Front, Result
from rdarp.study.catalogue import Entry
from rdarp.study.historical import historical_of
from rdarp.study.names import Job, Setting

LIBRARIES = ("python", "numpy", "numba", "highspy", "gurobipy")
COST_PARTS = ("driving_cost", "time_cost", "vehicle_cost", "outside_cost")
_TEXT, _NUMBER, _COUNT = "str", "float64", "Int64"
# docs/study.md explains each column.
COLUMNS: dict[str, Any] = {
    **dict.fromkeys(("job", "kind", "sweep", "instance", "setting", "measure"), _TEXT),
    **dict.fromkeys(("point", "points"), _COUNT),
    "status": _TEXT,
    **dict.fromkeys(("cost", "bound", "gap", "max_risk", "max_detour", "seconds"), _NUMBER),
    **dict.fromkeys(("mean_risk", "driving", *COST_PARTS), _NUMBER),
    **dict.fromkeys(("vehicles_used", "unserved", "requests", "vehicles", "capacity"), _COUNT),
    **dict.fromkeys(("risk_cap", "detour_cap", "cost_cap"), _NUMBER),
    **dict.fromkeys(("least_measure", "least_measure_nearby", "root_bound"), _NUMBER),
    "trivial_bound": "boolean",
    **dict.fromkeys(("nodes", "columns_added", "cuts_added"), _COUNT),
    **dict.fromkeys(("master_seconds", "pricing_seconds"), _NUMBER),
    **dict.fromkeys(("wall_seconds", "cpu_seconds", "peak_mb", "time_limit"), _NUMBER),
    **dict.fromkeys(("method", "lp_solver", "cuts"), _TEXT),
    **dict.fromkeys(("seed", "threads"), _COUNT),
    **dict.fromkeys(("version", "commit", "cpu", *LIBRARIES), _TEXT),
    "date": _TEXT,
    "run_minutes": _NUMBER,
    **dict.fromkeys(("peak_vehicles", "carried"), _COUNT),
    **dict.fromkeys(("max_shared", "shared_cap"), _NUMBER),
}


class Data:
    def __init__(self, rows: pd.DataFrame) -> None:
        self.rows = rows
        self.points = rows[rows["kind"] == "point"]
        self.historical = rows[rows["kind"] == "historical"]
        self.jobs = rows[~rows["kind"].isin(["point", "historical"])]

    @classmethod
    def collect(cls, records: Iterable[dict[str, Any]], files: Iterable[Path] = ()) -> Self:
        """From new records, and from files of rows that were collected earlier."""
        own = pd.DataFrame(list(records), columns=list(COLUMNS)).astype(COLUMNS)
        rows = pd.concat([*map(read_rows, files), own])
        return cls(rows.drop_duplicates(["job", "point"], ignore_index=True))

    def of(self, jobs: Iterable[Job]) -> pd.DataFrame:
        """One row for each of these jobs, in their order."""
        return self.jobs.set_index("job").loc[[job.name for job in jobs]].reset_index()

    def points_of(self, front: Job) -> pd.DataFrame:
        return self.points[self.points["job"] == front.name]

    def cheapest(self, ties: list[Job]) -> pd.DataFrame:
        """The solve behind each tie, but with the figures of its cheapest plan of least measure."""
        solves = self.of(tie._replace(kind="solve", measure="") for tie in ties)
        broken = self.of(ties)
        of_plan = ["measure", "max_risk", "max_detour", "mean_risk", "driving", *COST_PARTS]
        of_plan += ["vehicles_used", "least_measure", "least_measure_nearby"]
        of_plan += ["run_minutes", "peak_vehicles", "carried", "max_shared"]
        return solves.assign(**{column: broken[column] for column in of_plan})

    def provenance(self) -> list[str]:
        """A note on how the rows were made."""

        def said(column: str, before: str = "") -> str:
            values = ", ".join(map(str, self.jobs[column].dropna().unique()))
            return before + values if values else ""

        parts = [
            said("version", "rdarp ") + said("commit", " at commit "),
            said("method", "method "),
            said("lp_solver", "LP solver "),
            said("threads", "threads ") + said("cpu", " on "),
            ", ".join(filter(None, (said(library, f"{library} ") for library in LIBRARIES))),
        ]
        return [f"Made by {'; '.join(filter(None, parts))}."] if any(parts) else []


def read_rows(path: Path) -> pd.DataFrame:
    """Only an empty cell is missing: an instance may be called NA."""
    return pd.read_csv(path, dtype=COLUMNS, keep_default_na=False, na_values=[""])


def load_answer(results: Path, job: Job) -> Result | Front:
    answer = load(results / job.answer)
    if isinstance(answer, Front) != (job.kind == "front"):
        raise InputError(f"{results / job.answer}: holds a {type(answer).__name__.lower()}")
    return answer


def historical_record(instance: str, entry: Entry) -> dict[str, Any]:
    named = {"job": f"historical/{instance}", "kind": "historical", "instance": instance}
    return named | historical_of(entry)._asdict()


def job_records(results: Path, job: Job) -> Iterator[dict[str, Any]]:
    answer = load_answer(results, job)
    named = {"job": job.name, **{key: value for key, value in job._asdict().items() if value}}
    # A tie's answer is one of several solves, so its job knows its limit and cap better.
    about = json.loads((results / job.usage).read_bytes()) | named
    if isinstance(answer, Front):
        yield _shared(answer) | {"points": len(answer.points)} | about
        for number, point in enumerate(answer.points, 1):
            yield _shared(point) | _plan(point) | named | {"kind": "point", "point": number}
    elif job.kind == "tie":
        caps = Setting.named(job.setting).options
        yield _shared(answer) | _plan(answer) | _caps(caps) | about
    else:
        yield _shared(answer) | _plan(answer) | _effort(answer) | about


def _shared(answer: Result | Front) -> dict[str, Any]:
    options = ("method", "lp_solver", "seed", "threads", "time_limit")
    return {
        "status": answer.status,
        "seconds": answer.seconds.get("total"),
        "master_seconds": answer.seconds.get("master"),
        "pricing_seconds": answer.seconds.get("pricing"),
        "version": answer.version or None,
        "date": answer.instance.get("options", {}).get("date"),
        **{key: answer.options.get(key) for key in options},
        **{key: answer.instance.get(key) for key in ("requests", "vehicles", "capacity")},
        **_caps(answer.options),
    }


def _caps(options: dict[str, Any]) -> dict[str, Any]:
    return {f"{key}_cap": options.get(f"max_{key}") for key in ("risk", "detour", "shared", "cost")}


def _plan(result: Result) -> dict[str, Any]:
    trivial = result.statistics.get("trivial_bound") and result.status != "optimal"
    figures = {
        "bound": result.bound,
        "trivial_bound": bool(trivial),
        **{key: result.statistics.get(key) for key in ("least_measure", "least_measure_nearby")},
    }
    if not result.has_plan:
        return figures
    return figures | {
        **{key: getattr(result, key) for key in ("cost", "gap", "max_risk", "max_detour")},
        "max_shared": result.max_shared,
        "mean_risk": fmean([rider.exposure for rider in result.riders] or [0.0]),
        "driving": result.cost if result.driving is None else result.driving,
        **{part: getattr(result, part) for part in COST_PARTS},
        "vehicles_used": len(result.routes),
        "unserved": len(result.unserved),
        "carried": len(result.riders),
        **_fleet_use(result),
    }


def _fleet_use(result: Result) -> dict[str, Any]:
    """A vehicle that is back at the depot can make a run that leaves at that moment."""
    runs = [(route.stops[0].time, route.stops[-1].time) for route in result.routes if route.stops]
    out_at_once = (sum(left <= moment < back for left, back in runs) for moment, _ in runs)
    return {
        "run_minutes": sum(back - left for left, back in runs),
        "peak_vehicles": max(out_at_once, default=0),
    }


def _effort(result: Result) -> dict[str, Any]:
    families = tuple(result.options.get("cuts") or ())
    return {
        "root_bound": result.statistics.get("root_bound"),
        "nodes": result.statistics.get("nodes", 0),
        "columns_added": result.statistics.get("columns", 0),
        "cuts_added": sum((result.statistics.get("cuts") or {}).values()),
        "cuts": "all" if families == CUT_FAMILIES else " and ".join(families) or "none",
    }
