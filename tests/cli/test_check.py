import json
import shutil
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def samples(in_examples):
    shutil.copytree(Path(__file__).parents[1] / "io/samples/format-1", ".", dirs_exist_ok=True)


@pytest.mark.parametrize("name", ["result.json", "front.json", "minimal.json"])
def test_a_sound_answer_holds(command, name):
    code, out, err = command(f"check day.csv {name}")
    assert (code, err) == (0, "") and "holds" in out


def test_each_violation_gets_a_line(command):
    result = json.loads(Path("minimal.json").read_text())
    result["cost"] += 1
    result["routes"][0]["stops"][0]["time"] = 0
    Path("wrong.json").write_text(json.dumps(result))
    code, out, _ = command("check day.csv wrong.json")
    window, cost = out.splitlines()
    assert code == 1 and "outside its window" in window and "cost is given as" in cost


@pytest.mark.parametrize(
    ("options", "violation"),
    [
        ("minimal.json --max-risk 0", "exposure"),
        ("front.json --max-risk 0", "point 1: request"),
        ("result.json --max-cost 1", "the cost"),
        ("result.json --capacity 1", "over the capacity 1"),
        ("result.json --speed 5km/h", "before the vehicle can arrive"),
    ],
)
def test_options_replace_what_is_stored(command, options, violation):
    code, out, _ = command(f"check day.csv {options}")
    assert code == 1 and violation in out


def test_the_instance_is_read_as_it_was_solved(command):
    command("generate paratransit --requests 6 -o mine.csv")
    assert command("pareto mine.csv --vehicles 2 --arc-mask -o mine.json").code == 0
    code, _, err = command("check mine.csv mine.json")
    assert (code, err) == (0, "")


def test_changed_input_is_pointed_out(command):
    with Path("day.yaml").open("a") as settings:
        settings.write("# a remark\n")
    code, _, err = command("check day.csv result.json")
    assert code == 0 and "the checksum differs" in err


def test_no_plan_is_not_called_sound(command):
    Path("none.json").write_text('{"format": 1, "status": "infeasible"}')
    code, out, _ = command("check day.csv none.json")
    assert (code, out) == (0, "there is no plan to check: the status is infeasible\n")
