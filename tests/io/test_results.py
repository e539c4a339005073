import json
import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import rdarp
from rdarp.io.reading import read_again
from rdarp.io.results import FORMAT

# Files as released versions wrote and read them. Add a folder for a new format; never edit one.
SAMPLES = Path(__file__).parent / "samples"
RESULT = SAMPLES / "format-1" / "result.json"


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
@pytest.mark.parametrize("name", ["result.json", "front.json", "minimal.json"])
def test_stored_samples_open_and_still_hold(version, name):
    folder = SAMPLES / f"format-{version}"
    answer = rdarp.load(folder / name)
    instance = read_again(folder / "day.csv", answer.instance.get("options", {}))
    assert all(plan.routes for plan in getattr(answer, "points", [answer]))
    assert answer.instance.get("sha256") in (None, instance.source["sha256"])
    assert rdarp.check(instance, answer) == []


@pytest.mark.parametrize("name", ["result.json", "front.json"])
def test_saving_loses_nothing(tmp_path, name):
    answer = rdarp.load(RESULT.with_name(name))
    rdarp.save(answer, tmp_path / name)
    assert rdarp.load(tmp_path / name) == answer


def test_the_json_is_strict(tmp_path):
    result = replace(
        rdarp.load(RESULT),
        bound=-math.inf,
        seconds={"total": np.float32(2), "master": math.nan},
        statistics={"nodes": np.int64(3), "bounds": np.array([1, np.inf])},
    )
    rdarp.save(result, tmp_path / "result.json")
    written = json.loads((tmp_path / "result.json").read_text(), parse_constant=pytest.fail)
    assert (written["format"], written["bound"]) == (1, None)
    assert written["statistics"] == {"nodes": 3, "bounds": [1, None]}
    assert rdarp.load(tmp_path / "result.json").seconds == {"total": 2}


def test_a_front_needs_only_its_points(tmp_path):
    point = json.loads(RESULT.with_name("minimal.json").read_text())
    front = {"format": 1, "status": "optimal", "points": [point], "added later": True}
    (tmp_path / "front.json").write_text(json.dumps(front), encoding="utf-16")
    assert rdarp.load(tmp_path / "front.json").points[0].cost == point["cost"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "format 2 is newer than this rdarp reads"),
        ({"format": True}, "format must be a whole number"),
        ({"status": "good"}, "status: input should be 'optimal'"),
        ({"cost": None}, "cost: a plan must give it"),
        ({"cost": "12"}, "cost: input should be a valid number"),
        ({"cost": math.nan}, "NaN is not a finite number"),
        ({"routes": [{"stops": [{"node": 0}]}]}, "routes[0].stops[0].time: it is missing"),
        ({"routes": [{"stops": [{"node": 0.5, "time": 0}]}]}, "node: input should be a valid int"),
        ({"options": {"max_risk": "15"}}, "options.max_risk must be a number"),
        ({"instance": {"options": 3}}, "instance.options must be an object"),
        ({"points": [{"status": "unknown"}]}, "cost: a plan must give it"),
    ],
)
def test_a_bad_value_is_named(tmp_path, change, message):
    (tmp_path / "bad.json").write_text(json.dumps(json.loads(RESULT.read_text()) | change))
    with pytest.raises(rdarp.InputError, match=rf"bad\.json: .*{re.escape(message)}"):
        rdarp.load(tmp_path / "bad.json")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 1,\n"status": "opt', "line 2: not JSON"),
        ("[1]", "not a result or a front"),
        ('{"format": 1, "cost": 1, "cost": 2}', "'cost' stands twice"),
        ('{"format": 1, "cost": 1e999}', "not a finite number"),
    ],
)
def test_what_is_no_result(tmp_path, text, message):
    (tmp_path / "bad.json").write_text(text)
    with pytest.raises(rdarp.InputError, match=message):
        rdarp.load(tmp_path / "bad.json")
