import json
import shutil

import pytest
import yaml

import rdarp
from rdarp import InputError
from rdarp.study.config_file import read_config
from rdarp.study.kinds import FIGURES, TABLES
from rdarp.study.outline import Outline
from rdarp.study.shipped import SHIPPED


def shipped(name):
    return yaml.safe_load((SHIPPED / "config" / name).read_text())


def caps(**keys):
    table = {"kind": "caps", "title": "T", "instances": ["a2-16"], "settings": ["darp"]}
    return {"tables": {"t": table | keys}}


def test_the_papers_three_tables_have_163_cells():
    study = Outline(shipped("config.yaml"))
    main = [study.tables[name] for name in ("benchmark", "paratransit", "edarp")]
    assert sum("/runs/" in answer for answer in study.answers(*main)) == 163
    assert len(study.answers(study.tables["paper-method"])) == 2 * 163
    assert "results/runs/a4-48/risk-15.json" in study.answers(*main)
    assert set(study.tables) - set(study.usual(study.tables)) == {"b-set", "carta", "paper-method"}


def test_the_demo_has_every_kind_and_its_own_folder(monkeypatch):
    monkeypatch.chdir(SHIPPED)
    demo = Outline(shipped("demo.yaml"))
    assert {table.spec["kind"] for table in demo.tables.values()} == set(TABLES)
    assert {figure.spec["kind"] for figure in demo.figures.values()} == set(FIGURES)
    assert (demo.results, demo.pictures) == ("demo/results", "demo/figures")


def test_a_public_name_gives_files_and_options():
    study = Outline(caps() | {"time_limit": 5})
    stem = "instances/public/paratransit/afternoon/tw_45/25-5-a"
    assert study.instance("PM-25-5-a-tw45").files == [f"{stem}.csv", f"{stem}.npy"]
    assert study.instance("PM-25-5-a-tw45-masked").files[2] == f"{stem}-adj.npy"
    search = {"method": "auto", "lp_solver": "highs", "time_limit": 5, "allow_unserved": False}
    assert json.loads(study.task("PM-25-5-a-tw45-masked", "detour-1.5")) == {
        "file": f"{stem}.csv",
        "read": {"arc_mask": True},
        "options": search | {"max_detour": 1.5},
    }
    assert json.loads(study.task("a2-16", "risk-0"))["options"]["max_risk"] == 0


def test_a_day_in_chattanooga_is_read_from_the_agencys_file(real_data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "instances").mkdir()
    (tmp_path / "instances/public").symlink_to(real_data)
    task = json.loads(Outline(caps() | {"carta_time_limit": 7}).task("carta-134", "risk-15"))
    assert task["options"]["time_limit"] == 7
    assert rdarp.read(task["file"], **task["read"]).requests == 170


def test_a_figure_rests_only_on_its_own_tables():
    study = Outline(shipped("config.yaml"))
    *tables, _ = study.figures["times"].inputs
    assert tables == [
        f"results/tables/{name}.csv" for name in ("benchmark", "paratransit", "edarp")
    ]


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
    assert study.instance("day").files == ["my/day.csv", "my/day.yaml", "my/times.csv"]
    assert json.loads(study.task("day", "darp"))["options"]["allow_unserved"]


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
            "figures.f: 'u' is no table with `darp`",
        ),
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
