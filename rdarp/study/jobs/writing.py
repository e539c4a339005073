"""The jobs that write from a spec: a table in all its formats, data, plans or the report."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from rdarp.io.atomic import write_text
from rdarp.study import kinds
from rdarp.study.data import Data
from rdarp.study.formats import write_table
from rdarp.study.jobs.loading import warm_up_loading
from rdarp.study.names import table_data
from rdarp.study.study import Study
from rdarp.study.tables.kind import TableKind


def warm_up() -> None:
    for place in (kinds.TABLES | kinds.SUMMARIES | kinds.INTERNAL).values():
        kinds.load_kind(place).model_rebuild()
    warm_up_loading()


def run(what: str, spec_json: str, first_output: str) -> None:
    spec, output = json.loads(spec_json), Path(first_output)
    study = Study(spec["config"])
    product: Any = study.product("tables", spec["name"], spec["keys"])
    data = study.data(product)
    if what == "report":
        for ending, page in product.pages(data).items():
            write_text(output.with_suffix(f".{ending}"), page)
    elif what == "plans":
        for name, text in product.texts(data).items():
            write_text(output / name, text)
    elif what == "data":
        for name, frame in product.frames(data).items():
            _write_frame(output.with_stem(name), frame)
    else:
        _write_table(product, data, output.with_suffix(""))
        if what == "table":
            _write_frame(Path(study.results, table_data(product.name)), data.rows)


def _write_frame(path: Path, frame: pd.DataFrame) -> None:
    write_text(path, frame.to_csv(index=False, lineterminator="\n"))


def _write_table(product: TableKind, data: Data, stem: Path) -> None:
    table = product.table(data)
    first = table.overview or table
    first.notes[:] = filter(
        None, [product.study.config["notice"], *first.notes, *data.provenance()]
    )
    write_table(replace(table, label=stem.name), stem)
