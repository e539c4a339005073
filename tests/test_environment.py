"""environment.yml and constraints.txt follow pyproject.toml."""

import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


def test_conda_environment_asks_for_what_the_project_does():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert f"python{PROJECT['requires-python']}" in conda
    wanted = [*PROJECT["dependencies"], *EXTRAS["gurobi"], *EXTRAS["slurm"]]
    assert sorted(pip["pip"]) == sorted(wanted)


def test_every_dependency_is_pinned_within_its_range():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    for group in (PROJECT["dependencies"], *EXTRAS.values()):
        for wanted in map(Requirement, group):
            versions = [
                str(pin.specifier).removeprefix("==")
                for pin in pins
                if pin.name == canonicalize_name(wanted.name)
            ]
            assert versions, f"{wanted.name} is not pinned: run `make lock`"
            assert all(version in wanted.specifier for version in versions), wanted
