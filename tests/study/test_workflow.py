"""The workflow as a user runs it: in a folder of their own, on a study of one small instance."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import zipfile

import pytest
import yaml

from rdarp.study.shipped import SHIPPED

CONFIG = {
    "instances": {"mine": {"file": "my data/square.txt"}},
    "tables": {
        "mine": {
            "kind": "caps",
            "title": "It's {mine}, $HOME & </script>",
            "instances": ["mine"],
            "settings": ["darp", "risk-15"],
        }
    },
}
RUNS = [f"results/runs/mine/{setting}.json" for setting in ("darp", "risk-15")]
TABLES = ["results/tables/jobs.csv", "results/tables/mine.csv"]


def start(folder, *words, package=SHIPPED, **variables):
    # RDARP_DATA is always set, so that no test can reach for the web.
    environment = {**os.environ, "RDARP_DATA": str(folder), "PYTHONPATH": str(package), **variables}
    return subprocess.Popen(
        [sys.executable, "-m", "rdarp", "study", *words, "--cores", "1"],
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )


def study(folder, *words, code=0, **options):
    with start(folder, *words, **options) as process:
        said = process.communicate()[0]
    assert process.returncode == code, said
    return said


def pending(folder, *words, **options):
    """The first output of each job that would run."""
    return sorted(re.findall(r"\n +output: ([^,\n]+)", study(folder, *words, "-n", **options)))


def write_config(folder, config):
    (folder / "config").mkdir(exist_ok=True)
    (folder / "config/config.yaml").write_text(yaml.dump(config))


@pytest.fixture(scope="module")
def resumed(tmp_path_factory):
    """A finished study that was killed once on the way, and the run that it had by then."""
    folder = tmp_path_factory.mktemp("a study")
    (folder / "my data").mkdir()
    shutil.copy(SHIPPED / "instances/demo/square-12.txt", folder / "my data/square.txt")
    write_config(folder, CONFIG)
    with start(folder) as process:
        for line in process.stdout:
            if line.startswith("2 of "):
                break
        while len(list(folder.glob("results/logs/runs/mine/*"))) < 2 and process.poll() is None:
            time.sleep(0.01)
        assert process.poll() is None, process.stdout.read()
        os.killpg(process.pid, signal.SIGKILL)
    (early,) = folder.glob("results/runs/mine/*.json")
    written = early.stat().st_mtime_ns
    assert list(folder.glob(".snakemake/locks/*"))
    study(folder, "--report", "report.html", "--report-after-run")
    return folder, early, written


@pytest.fixture
def finished(resumed, tmp_path):
    return shutil.copytree(resumed[0], tmp_path / "moved")


def test_a_killed_run_resumes_without_repeating_a_job(resumed):
    folder, early, written = resumed
    assert early.stat().st_mtime_ns == written
    assert [json.loads((folder / run).read_text())["status"] for run in RUNS] == ["optimal"] * 2
    assert (
        r"# It's {mine}, \$HOME \& \</script\>" in (folder / "results/tables/mine.md").read_text()
    )
    report = (folder / "report.html").read_text()
    assert "For each instance and cap" in report
    assert "& </script>" not in report
    usage = json.loads((folder / "results/usage/runs/mine/darp.json").read_text())
    assert 30 < usage["peak_mb"] < 2000


def test_a_new_cap_adds_one_solve(finished):
    table = CONFIG["tables"]["mine"] | {"settings": ["darp", "risk-15", "detour-1.5"]}
    write_config(finished, CONFIG | {"tables": {"mine": table}})
    assert pending(finished) == ["results/runs/mine/detour-1.5.json", *TABLES]


def test_another_limit_or_an_edited_instance_solves_again(finished):
    assert pending(finished, "--config", "time_limit=5") == [*RUNS, *TABLES]
    with (finished / "my data/square.txt").open("a") as instance:
        instance.write("\n")
    assert pending(finished) == [*RUNS, *TABLES]


def test_committed_tables_are_recomputed_in_a_fresh_clone(finished):
    for ignored in (".snakemake", "results/runs", "results/usage"):
        shutil.rmtree(finished / ignored)
    assert pending(finished) == [*RUNS, *TABLES]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=SHIPPED, check=True, capture_output=True)
    return next(folder.glob("*.whl"))


@pytest.fixture
def installed(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    return tmp_path / "site"


def test_an_edit_to_the_source_reruns_what_it_affects(finished, installed):
    def after_editing(path):
        with (installed / "rdarp" / path).open("a") as source:
            source.write("# edited\n")
        return pending(finished, package=installed)

    assert after_editing("plotting/style.py") == []
    assert after_editing("study/tables/caps.py") == TABLES
    assert after_editing("solver/core/schedule.py") == [*RUNS, "results/solver.txt", *TABLES]


def test_the_wheel_holds_the_demo_and_overwrites_nothing(installed, tmp_path):
    folder = tmp_path / "empty"
    (folder / "examples").mkdir(parents=True)
    mine = (SHIPPED / "examples/day.yaml").read_text() + "# mine\n"
    (folder / "examples/day.yaml").write_text(mine)
    outputs = pending(folder, "demo", package=installed)
    assert "demo/results/runs/day/risk-15.json" in outputs
    assert all(output.startswith("demo/") for output in outputs)
    assert (folder / "examples/day.yaml").read_text() == mine


def test_a_misspelt_key_is_named(tmp_path):
    said = study(tmp_path, "--config", "time_limt=5", code=1)
    assert "unknown key 'time_limt'. Did you mean 'time_limit'?" in said
    assert "Traceback" not in said


def test_one_public_run_can_be_asked_for_alone(tmp_path, real_data):
    study(tmp_path, "results/runs/a2-16/risk-15.json", RDARP_DATA=str(real_data))
    (run,) = tmp_path.glob("results/runs/*/*")
    assert json.loads(run.read_text())["cost"] == pytest.approx(318.63, abs=0.01)
