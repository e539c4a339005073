"""Other authors' sets: verdicts on results written by hand, and the plans that are kept."""

import json
from pathlib import Path

import pytest

import rdarp
from rdarp import InputError, Result
from rdarp.study.config_file import read_config
from rdarp.study.jobs import drawing, writing
from rdarp.study.literature import best_published
from rdarp.study.names import Job
from rdarp.study.outline import Outline
from rdarp.study.plans import routes_only
from rdarp.study.public import main_file, read_options
from rdarp.study.report.sections import sets_section
from rdarp.study.shipped import SHIPPED
from tests.study.test_tables import SECONDS, build, outline, result, save

READ = {"requests": 1, "file": "a.txt", "sha256": "0", "options": {}}


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan(cost, bound):
    status = "optimal" if cost == bound else "feasible"
    return result(cost, status=status, bound=bound, instance=READ, options={"threads": 2})


def test_each_verdict_and_the_plans_that_are_kept():
    runs = {
        "a2-16-multi-depot": (plan(284.175, 284.175), "proved again"),
        "a2-20-multi-depot": (plan(343.3, 343.3), "in conflict"),
        "a8-80-multi-depot": (plan(889.091, 889.091), "newly proved"),
        "a8-96-multi-depot": (plan(1184.97, 1184.97), "improved and proved"),
        "a9-72": (plan(828.79, 800), "improved"),
        "a9-90": (plan(1050.449, 1000), "matched"),
        "a9-108": (plan(1260.77, None), "dearer"),
        "a10-80": (plan(960, 950), "in conflict"),
        "a10-100": (Result(status="infeasible", seconds=SECONDS), "in conflict"),
        "a10-120": (Result(status="unknown", seconds=SECONDS), "no plan"),
        "CC70": (plan(52000, 42000), "still open"),
        "DD60": (plan(32100, 32100), "newly proved"),
    }
    for name, (run, _) in runs.items():
        save(run, f"results/sweeps/t/{name}/darp.json", time_limit=7)
    table = {"kind": "published-set", "instances": list(runs)}
    (rows,) = build(table)
    assert [row["verdict"] for row in rows] == [verdict for _, verdict in runs.values()]
    assert "up to 7 s on 2 threads" in Path("results/tables/t.md").read_text("utf-8")

    study = outline(table)
    writing.run("plans", study.spec(study.new_plans("t")), "plans")
    kept = {"a2-20-multi-depot", "a8-96-multi-depot", "a9-72", "DD60"}
    assert {file.stem for file in Path("plans").glob("*.json")} == kept
    command = "check instances/public/malheiros/a9-72hetIUY.txt results/plans/t/a9-72.json"
    assert command in Path("plans/README.md").read_text("utf-8")
    drawing.run(study.spec(study.figures["t"], "figure_titles", "figure_footnotes"), "t.png")
    words, sums = sets_section([study.tables["t"]], study.data(study.tables["t"])).blocks
    assert "both be right on a2-20-multi-depot, a10-80, a10-100." in words
    counts = sums.rows.loc[0, ["published_proved", "proved", "newly_proved", "improved", "behind"]]
    assert counts.tolist() == [2, 5, 3, 3, 4]


def test_routes_alone_pass_the_check_and_hold_no_instance_data():
    file = SHIPPED / "instances/demo/square-12.txt"
    instance = rdarp.read(file, multi_depot=True, vehicle_cost=100)
    rdarp.save(rdarp.solve(instance), "whole.json")
    text = routes_only(json.loads(Path("whole.json").read_bytes()))
    assert not any(f'"{key}"' in text for key in ("x", "y", "riders", "load"))
    Path("plan.json").write_text(text)
    kept = rdarp.load("plan.json")
    assert rdarp.check(rdarp.read(file, **kept.instance["options"]), kept) == []
    assert rdarp.check(rdarp.read(file, multi_depot=True), kept)


def test_the_committed_plans_hold(real_data):
    for file in (SHIPPED / "results/plans").glob("*/*.json"):
        instance = rdarp.read(main_file(real_data, file.stem), **read_options(file.stem))
        assert rdarp.check(instance, rdarp.load(file)) == [], file


def test_the_study_has_each_set_in_full_with_limits_that_can_be_set():
    config = read_config(SHIPPED / "config/config.yaml")
    study = Outline(config | {"r_set_time_limit": 9, "r_set_threads": 3})
    for name in {best.collection for best in best_published().values()}:
        published = {at for at, best in best_published().items() if best.collection == name}
        assert set(study.tables[name].instances) == published
    job = Job("sweep", "R1a", "darp", sweep="r-set")
    assert (study.time_limit(job), study.threads(job)) == (9, 3)
    assert study.time_limit(Job("sweep", "CC30", "darp", sweep="ropke")) == 120


@pytest.mark.parametrize(
    ("instance", "config", "message"),
    [
        ("a2-16", {}, "no published result for the instance 'a2-16'"),
        ("CC30", {"t_threads": 0}, "tables.t.threads: 0"),
        ("CC30", {"t_time_limit": "long"}, "tables.t.time_limit: 'long'"),
        ("CC30", {"u_time_limit": 5}, "unknown key 'u_time_limit'"),
    ],
)
def test_faults(instance, config, message):
    with pytest.raises(InputError, match=message):
        outline({"kind": "published-set", "instances": [instance]}, **config)
