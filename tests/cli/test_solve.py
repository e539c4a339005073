import csv
import signal
import threading
from inspect import signature
from pathlib import Path

import pytest

import rdarp

SEARCH = "--time-limit 9 --method paper --lp-solver gurobi --seed 3 --threads 1"


def rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def calls(monkeypatch):
    """The arguments that reach the Python API, which answers with nothing."""
    seen = []
    for name, kind in (("solve", rdarp.Result), ("pareto_front", rdarp.Front)):

        def record(instance, kind=kind, **asked):
            seen.append(asked)
            return kind(status="unknown")

        record.__signature__ = signature(getattr(rdarp, name))
        monkeypatch.setattr(rdarp, name, record)
    return seen


def test_every_argument_of_the_api_is_forwarded(command, calls):
    rdarp.save(rdarp.Result(status="unknown"), "plan.json")
    command(
        f"solve day.csv {SEARCH} --max-risk 0 --max-detour 2 --max-cost 500 --measure detour "
        "--cuts capacity,two-path --root-only --allow-unserved --keep plan.json --keep-within 2 "
        "--move-saving 1 --now 9:00 --late 1=5 --out-of-service 2 --start plan.json --max-shared 9"
    )
    caps = "--max-risk 9 --max-detour 2 --max-shared 9"
    command(f"pareto day.csv {SEARCH} {caps} --measure detour --step 0.5")
    for asked, function in zip(calls, (rdarp.solve, rdarp.pareto_front), strict=True):
        assert {"instance", *asked} == set(signature(function).parameters)
    assert (calls[0]["max_risk"], calls[0]["cuts"]) == (0, ["capacity", "two-path"])


def test_no_cuts_differs_from_the_default(command, calls):
    for option in ("", "--cuts none", "--cuts all"):
        command(f"solve day.csv {option}")
    assert [asked.get("cuts") for asked in calls] == [
        None,
        [],
        ["infeasible-path", "two-path", "capacity"],
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o day.csv", "this is an input file"),
        ("-o ../examples/day.yaml", "this is an input file"),
        ("--matrix travel-times.csv -o travel-times.csv", "this is an input file"),
        ("-o day.csv/result.json", "cannot be written"),
        ("-o .", "this is a folder"),
        ("--manifests day.csv", "this is a file"),
        ("--manifests out -o out", "the manifests need this name"),
        ("--manifests out -o out/riders.csv", "the manifests need this name"),
    ],
)
def test_outputs_are_vetted_before_the_search(refusal, calls, options, message):
    assert message in refusal(f"solve day.csv {options}")
    assert not calls


def test_bookings_named_like_a_manifest_are_safe(refusal):
    Path("day.csv").rename("riders.csv")
    assert "did not write" in refusal("solve riders.csv --settings day.yaml --manifests .")


def test_from_the_example_to_the_manifests(command):
    code, out, err = command("solve day.csv --max-risk 5 -q -o plan.json --manifests out")
    assert (code, err) == (0, "") and "optimal" in out
    assert command("check day.csv plan.json").code == 0
    riders, ids = rows("out/riders.csv"), [row["id"] for row in rows("day.csv")]
    assert [rider["id"] for rider in riders] == ids and not rows("out/unserved.csv")
    assert max(float(rider["exposure"]) for rider in riders) <= 5
    stops = [stop for path in Path("out").glob("vehicle-*.csv") for stop in rows(path)]
    assert sorted(stop["id"] for stop in stops if stop["action"] == "pick up") == ids
    assert Path("out/timeline.png").read_bytes().startswith(b"\x89PNG")


def test_a_booking_outside_the_shift_is_named_and_the_rest_served(command):
    line = "solve day.csv --shift 6:30-14:45 --allow-unserved --time-limit 1 -o plan.json"
    assert command(line).code == 0
    result = rdarp.load("plan.json")
    assert [(left.id, left.cause) for left in result.unserved] == [("B16", "window")]
    assert len(result.riders) == 15
    assert command("check day.csv plan.json").code == 0


def test_the_first_interrupt_still_writes_a_result(command):
    def interrupt_the_search():
        while not finished.wait(0.3):
            if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
                return signal.raise_signal(signal.SIGINT)

    command("generate trips --requests 100 -o large.csv")
    finished = threading.Event()
    # A shell's background job inherits an ignored SIGINT.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt_the_search).start()
    try:
        code, out, _ = command("solve large.csv --window 90 --time-limit 100 -o plan.json")
    finally:
        finished.set()
        signal.signal(signal.SIGINT, usual)
    assert code == 0 and "interrupted" in out
    assert rdarp.load("plan.json").reason == "interrupted"


def test_a_day_is_replanned_in_place_and_a_failure_keeps_the_old_plan(command):
    assert command("solve day.csv -o plan.json").code == 0
    header, cancelled, *others = Path("day.csv").read_text().splitlines()
    Path("day.csv").write_text("\n".join([header, *others]))
    replanned = command("solve day.csv --keep plan.json --keep-within 2 -o plan.json")
    assert f"cancelled  {cancelled.split(',')[0]}: was " in replanned.out
    assert "promises kept within 2 minutes" in command("check day.csv plan.json").out
    before = Path("plan.json").read_bytes()
    failed = command("solve day.csv --keep plan.json --vehicles 1 -o plan.json")
    assert "still holds the old" in failed.err and Path("plan.json").read_bytes() == before


def test_a_tolerance_needs_a_plan_to_keep(refusal):
    assert "needs --keep" in refusal("solve day.csv --keep-within 3")
