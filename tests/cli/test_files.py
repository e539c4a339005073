from pathlib import Path

import pytest

import rdarp
from rdarp.io.folder import replace_files
from rdarp.model.result import Unserved


def contents():
    return {path.name: path.read_bytes() for path in Path("out").iterdir()}


@pytest.fixture
def answer(monkeypatch):
    def give(status, *unserved):
        result = rdarp.Result(status=status, unserved=unserved)
        monkeypatch.setitem(vars(rdarp), "solve", lambda *_, **__: result)

    return give


@pytest.mark.parametrize("status", ["infeasible", "unknown", "feasible"])
def test_a_run_without_routes_leaves_the_earlier_plan(command, answer, status):
    replace_files(Path("out"), {"vehicle-01.csv": b"stops", "unserved.csv": b"nobody"})
    before = contents()
    answer(status)
    code, out, err = command("solve day.csv -q --manifests out")
    assert (code, contents()) == (0, before) and status in out
    assert "out still holds the manifests of an earlier run" in err


def test_where_there_is_no_earlier_plan_the_latest_causes_are_written(command, answer):
    for cause in ("capacity", "window"):
        answer("infeasible", Unserved(5, "B05", cause, "it does not fit"))
        assert command("solve day.csv -q --manifests out").err == ""
        assert f",{cause},it does not fit".encode() in contents()["unserved.csv"]
