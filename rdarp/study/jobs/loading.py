"""The part of warming up that every job which reads results shares."""

import tempfile
from pathlib import Path

from rdarp.io.results import load, save
from rdarp.model.result import Front, Result


def warm_up_loading() -> None:
    """The first load of a result, and of a front, imports and builds its validator."""
    with tempfile.TemporaryDirectory() as folder:
        for answer in (Result(status="unknown"), Front(status="unknown")):
            save(answer, Path(folder, "answer.json"))
            load(Path(folder, "answer.json"))
