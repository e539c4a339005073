import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

from rdarp.cli.main import main

ROOT = Path(__file__).parents[2]


class Run(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def in_examples(tmp_path, monkeypatch):
    """The current folder is a copy of examples/, and child processes import this checkout."""
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples"))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


@pytest.fixture
def command(in_examples, capsys):
    def run(line):
        code = main(line.split())
        return Run(code, *capsys.readouterr())

    return run


@pytest.fixture
def refusal(command):
    """The message of a command that must exit 2 with one line, and change no file."""

    def files():
        return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}

    def run(line):
        before = files()
        code, out, err = command(line)
        assert (code, out, err.count("\n"), files()) == (2, "", 1, before)
        return err

    return run
