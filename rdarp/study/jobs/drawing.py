"""The job that draws a figure from its spec, in all its formats."""

import json
from importlib import import_module
from pathlib import Path

from rdarp.io.atomic import write_bytes
from rdarp.plotting.style import new_axes
from rdarp.study.figures.finish import finished
from rdarp.study.jobs.loading import warm_up_loading
from rdarp.study.kinds import FIGURES


def warm_up() -> None:
    """A first drawing loads the fonts and the back ends."""
    for kind in FIGURES.values():
        import_module(kind.module)
    warm_up_loading()
    finished(new_axes(1, 1).figure, {"notice": ""})  # type: ignore[arg-type]


def run(spec_json: str, first_output: str) -> None:
    spec = json.loads(spec_json)
    for ending, content in finished(FIGURES[spec["kind"]].make(spec), spec).items():
        write_bytes(Path(first_output).with_suffix(f".{ending}"), content)
