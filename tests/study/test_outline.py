import json
import shutil

import pytest
import yaml

import rdarp
from rdarp import InputError
from rdarp.study.config_file import read_config
from rdarp.study.kinds import FIGURES, TABLES
from rdarp.study.names import Job
from rdarp.study.outline import Outline
from rdarp.study.shipped import SHIPPED


def shipped(name):
    return yaml.safe_load((SHIPPED / "config" / name).read_text())


def caps(**keys):
    table = {"kind": "caps", "title": "T", "instances": ["a2-16"], "settings": ["darp"]}
    return {"tables": {"t": table | keys}}


def sweep(**vary):
    return {"tables": {"t": {"kind": "sweep", "title": "T", "instances": ["a2-16"], "vary": vary}}}


PROFILE = {"kind": "profile", "title": "F", "table": "t"}


def test_the_papers_three_tables_have_163_cells():
    study = Outline(shipped("config.yaml"))
    main = [study.tables[name] for name in ("benchmark", "paratransit", "edarp")]
    assert sum("/runs/" in answer for answer in study.answers(*main)) == 163
    assert len(study.answers(study.tables["paper-method"])) == 2 * 163
    assert "results/runs/a4-48/risk-15.json" in study.answers(*main)
    assert not {"b-set", "carta", "paper-method"} & {table.name for table in study.shown()[0]}


def test_the_demo_has_every_kind_and_its_own_folder(monkeypatch):
    monkeypatch.chdir(SHIPPED)
    demo = Outline(shipped("demo.yaml"))
    need_public_files = {"draws", "published-set"}
    assert set(TABLES) - {table.kind for table in demo.tables.values()} == need_public_files
    assert {figure.kind for figure in demo.figures.values()} == set(FIGURES) - need_public_files
    assert (demo.results, demo.pictures) == ("demo/results", "demo/figures")


def test_a_public_name_gives_files_and_options():
    study = Outline(caps() | {"time_limit": 5})
    stem = "instances/public/paratransit/afternoon/tw_45/25-5-a"
    assert study.catalogue.find("PM-25-5-a-tw45").files == [f"{stem}.csv", f"{stem}.npy"]
    assert study.catalogue.find("PM-25-5-a-tw45-masked").files[2] == f"{stem}-adj.npy"
    search = {"method": "auto", "lp_solver": "highs", "threads": 1, "allow_unserved": False}
    assert json.loads(study.task(Job("solve", "PM-25-5-a-tw45-masked", "detour-1.5"))) == {
        "file": f"{stem}.csv",
        "read": {"arc_mask": True},
        "options": search | {"max_detour": 1.5},
    }
    assert json.loads(study.task(Job("solve", "a2-16", "risk-0")))["options"]["max_risk"] == 0


def test_a_day_in_chattanooga_is_read_from_the_agencys_file(real_data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "instances").mkdir()
    (tmp_path / "instances/public").symlink_to(real_data)
    study, job = Outline(caps() | {"carta_time_limit": 7}), Job("solve", "carta-134", "risk-15")
    task = json.loads(study.task(job))
    assert study.time_limit(job) == 7
    assert rdarp.read(task["file"], **task["read"]).requests == 170


def test_a_figure_rests_only_on_its_own_tables():
    study = Outline(shipped("config.yaml"))
    *tables, _ = study.inputs(study.figures["times"])
    assert tables == [
        f"results/data/tables/{name}.csv" for name in ("benchmark", "paratransit", "edarp")
    ]


def test_patterns_and_families_stand_for_instances(monkeypatch):
    monkeypatch.chdir(SHIPPED)
    own = {
        "made": {"generate": "cordeau", "requests": [6, 8], "seed": "1..2"},
        "demo": {"file": "instances/demo/*s-12.txt"},
        "march": {"file": "examples/day.csv", "date": "2021-02-28..2021-03-01"},
    }
    patterns = ["a2-*", "a2-16", "AM-17-3-[ab]", "PM-25-5-a-tw*", "made-6-*", "demo", "march"]
    study = Outline(caps(instances=patterns) | {"instances": own})
    assert study.tables["t"].instances == [
        *("a2-16", "a2-20", "a2-24", "AM-17-3-a", "AM-17-3-b", "PM-25-5-a-tw45", "PM-25-5-a-tw60"),
        *("made-6-1", "made-6-2", "demo-groups-12", "march-2021-02-28", "march-2021-03-01"),
    ]
    assert study.catalogue.find("made-8-2").generate == {
        "kind": "cordeau",
        "requests": 8,
        "seed": 2,
    }


def test_a_sweep_hands_each_option_to_reading_or_solving():
    vary = {"capacity": 1, "setting": "detour-2", "cuts": "none", "time_limit": 9, "threads": 2}
    study = Outline(sweep(**vary))
    (job,) = study.tables["t"].jobs()
    task = json.loads(study.task(job))
    assert job.answer == (
        "sweeps/t/a2-16/capacity-1+setting-detour-2+cuts-none+time_limit-9+threads-2.json"
    )
    assert (task["read"], study.time_limit(job), study.threads(job)) == ({"capacity": 1}, 9, 2)
    assert (task["options"]["max_detour"], task["options"]["cuts"]) == (2, [])


def test_an_optional_sweep_brings_its_summary_and_figures():
    config = sweep(method=["auto", "paper"])
    config["tables"]["t"]["optional"] = True
    study = Outline(config)
    assert [[product.name for product in part] for part in study.shown()] == [["jobs"], []]
    assert [[product.name for product in part] for part in study.shown(["t"])] == [
        *(["t", "t-summary", "jobs"], ["t", "t-profile"])
    ]


def test_an_instance_stands_for_all_of_its_runs():
    study = Outline(shipped("config.yaml"))
    counts = {"a4-48": 3 + 3 + 5, "b2-16": 2, "R1a": 1, "lr2_2_6": 3 + 3}
    assert {name: len(study.instance_runs(name).jobs()) for name in counts} == counts
    assert {job.instance for job in study.instance_runs("PM-25-5").jobs()} == {
        f"PM-25-5-a{variant}" for variant in ("", "-masked", "-tw45", "-tw60")
    }
    assert not study.is_instance("a4-49")


@pytest.mark.parametrize("name", ["config.yaml", "demo.yaml"])
def test_the_released_configs_still_give_their_tables(name, monkeypatch):
    monkeypatch.chdir(SHIPPED)
    config = read_config(SHIPPED / "tests/study/samples/format-1" / name)
    study = Outline(config)
    assert study.tables.keys() > config["tables"].keys()
    assert study.figures.keys() == config["figures"].keys()


def test_a_trips_file_brings_its_settings_and_matrix(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(SHIPPED / "examples", "my")
    settings = yaml.safe_load((tmp_path / "my/day.yaml").read_text())
    del settings["speed"]
    (tmp_path / "my/day.yaml").write_text(yaml.dump(settings | {"matrix": "times.csv"}))
    config = caps() | {"instances": {"day": {"file": "my/day.csv", "allow_unserved": True}}}
    with pytest.raises(InputError, match=r"instances\.day: my/times\.csv: no such file"):
        Outline(config)
    (tmp_path / "my/times.csv").touch()
    study = Outline(config)
    assert study.catalogue.find("day").files == ["my/day.csv", "my/day.yaml", "my/times.csv"]
    assert json.loads(study.task(Job("solve", "day", "darp")))["options"]["allow_unserved"]


@pytest.mark.parametrize(
    ("config", "message"),
    [
        (caps() | {"time_limt": 5}, "unknown key 'time_limt'. Did you mean 'time_limit'?"),
        ({"tabels": {}}, "unknown key 'tabels'. Did you mean 'tables'?"),
        (caps(maskd=True), "tables.t: unknown key 'maskd'. Did you mean 'masked'?"),
        ({"tables": {"t": {"kidn": "caps"}}}, "unknown key 'kidn'. Did you mean 'kind'?"),
        (caps(kind="cap"), "tables.t.kind: 'cap' is not one of"),
        (caps() | {"instances": {"x": {"fille": "x"}}}, "instances.x: unknown key 'fille'"),
        (caps() | {"instances": {"x": {"file": "absent.txt"}}}, "instances.x: absent.txt"),
        (caps(settings=["risk15"]), "'risk15' is not a setting such as darp"),
        (caps(settings=["risk--1"]), "'risk--1' is not a setting"),
        (caps(instances=["a2-17"]), "tables.t: the instance 'a2-17' is neither"),
        (caps(instances=["my day"]), "'my day' is not a name"),
        (caps(masked=True), "'a2-16-masked' is neither"),
        (caps(published="benchmark"), "needs the top-level key `reference`"),
        (caps(kind="days", settings=["risk-15"]), "tables.t: the settings need `darp`"),
        (
            {"tables": {"m": {"kind": "methods", "title": "M", "tables": ["m"]}}},
            "tables.m: 'm' is no table of kind `caps`",
        ),
        (
            caps() | {"figures": {"f": {"kind": "days", "title": "F", "table": "t"}}},
            "figures.f: 't' is no table of kind `days`",
        ),
        (caps() | {"time_limit": -1}, "time_limit: -1"),
        (caps() | {"format": 2}, "format: 1 was expected"),
        ({"tables": {"jobs": caps()["tables"]["t"]}}, "'jobs' is not free"),
        (
            caps() | {"figures": {"f": {"kind": "price", "title": "F", "table": "u"}}},
            "figures.f: 'u' is no table of kind `caps`",
        ),
        (
            caps(settings=["risk-5"])
            | {"figures": {"f": {"kind": "price", "title": "F", "table": "t"}}},
            "figures.f: 't' is no table with `darp`",
        ),
        (
            sweep(seed=[1, 2]) | {"figures": {"f": PROFILE | {"compare": ["method"]}}},
            "figures.f: 't' does not vary 'method', only seed",
        ),
        (caps(instances=["x*"]), "tables.t.instances: no instance is named like 'x*'"),
        (caps(settings=["darp", "darp"]), "tables.t.settings: 'darp' stands twice"),
        (caps(masked="perhaps"), "tables.t.masked: 'perhaps': input should be a valid boolean"),
        (caps() | {"instances": {"x": {"generate": "cordeau"}}}, "`generate` needs `requests`"),
        (caps() | {"instances": {"x": {"generate": "taxi"}}}, "'taxi' is not one of cordeau"),
        (caps() | {"instances": {"x": {"file": "none/*.csv"}}}, "no file is named like none/*.csv"),
        (sweep(), "tables.t.vary: options with their values are due"),
        (sweep(capacty=[1]), "unknown key 'capacty'. Did you mean 'capacity'?"),
        (sweep(keep=["plan.json"]), "unknown key 'keep'"),
        (sweep(capacity=[]), "capacity: the list is empty"),
        (sweep(capacity=[0]), "vary.capacity: 0 is not a whole number of at least 1"),
        (sweep(max_risk=["low"]), "vary.max_risk: 'low' is not a number"),
        (sweep(method=["papre"]), "vary.method: 'papre' is not one of auto"),
        (sweep(seed="5..1"), "seed: 5..1 must rise"),
        (sweep(seed="0..999", capacity="1..99"), "more than 10,000 combinations"),
        (
            caps() | {"figures": {"f": {"kind": "times", "title": "F", "tables": ["t"]}}},
            "figures.f: 't' is no table with `published`",
        ),
    ],
)
def test_a_bad_config_is_named(config, message):
    with pytest.raises(InputError) as raised:
        Outline(config)
    assert message in str(raised.value)
