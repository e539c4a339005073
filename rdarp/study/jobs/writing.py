"""The jobs that write a table from its spec, in all its formats, or the report."""

import json
from importlib import import_module
from pathlib import Path

from rdarp.io.atomic import write_text
from rdarp.study.formats import write_table
from rdarp.study.jobs.loading import warm_up_loading
from rdarp.study.kinds import REPORT, TABLES
from rdarp.study.tables.table import Spec


def warm_up() -> None:
    for kind in TABLES.values():
        import_module(kind.module)
    warm_up_loading()


def run(product: str, spec_json: str, first_output: str) -> None:
    spec = json.loads(spec_json)
    if product == "report":
        write_text(first_output, REPORT.make(spec))
    else:
        build_table(spec, Path(first_output).with_suffix(""))


def build_table(spec: Spec, stem: Path) -> None:
    table = TABLES[spec["kind"]].make(spec)
    if spec["notice"]:
        (table.overview or table).notes.insert(0, spec["notice"])
    write_table(table, stem)
