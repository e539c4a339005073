"""The time and memory that each solving job took, as a process of its own."""

import json
from pathlib import Path

from rdarp.study.tables.table import Column, Row, Spec, Table


def jobs_table(spec: Spec) -> Table:
    rows = [_row(Path(spec["results"]), job) for job in spec["jobs"]]
    columns = [
        Column("job", "Job", digits=None),
        Column("status", "Status", digits=None),
        Column("solver_seconds", "Solver (s)"),
        Column("wall_seconds", "Whole job (s)"),
        Column("cpu_seconds", "CPU (s)"),
        Column("peak_mb", "Peak memory (MB)", digits=0),
    ]
    times = [column.key for column in columns if column.key.endswith("_seconds")]
    summary = [
        {"job": "Sum", **{key: sum(row[key] for row in rows) for key in times}},
        {
            "job": "Largest",
            **{key: max((row[key] for row in rows), default=0) for key in (*times, "peak_mb")},
        },
    ]
    notes = [
        "A job under ties/ finds the least measure among the cheapest plans. One under roots/ "
        "stops after the root node, and so need not prove its plan.",
        "A job that is forked from a warm process counts neither imports nor loading the solver.",
    ]
    return Table(spec["title"], columns, rows, summary, notes)


def _row(results: Path, job: str) -> Row:
    answer = json.loads((results / job).read_bytes())
    return {
        "job": job.removesuffix(".json"),
        "status": answer["status"],
        "solver_seconds": answer["seconds"]["total"],
        **json.loads((results / "usage" / job).read_bytes()),
    }
