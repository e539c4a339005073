"""Turns a config into jobs: the command line of each solve, the inputs of each table and figure.

A table or figure is built from its spec alone, so it is rebuilt just when that changes.
"""

import json
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from rdarp.model.errors import InputError
from rdarp.study import names
from rdarp.study.catalogue import Entry, find_instance
from rdarp.study.config import checked
from rdarp.study.shipped import PUBLISHED

Spec = dict[str, Any]
_SEARCH = ("method", "lp_solver", "time_limit")
_COMPARISONS = {
    "verdicts": "Verdicts on the plans in",
    "comparison": "Every plan against",
    "comparison-rest": "All other cells against",
}


class Product(NamedTuple):
    """A table or a figure. `answers` are the solver's files that it rests on, under results/."""

    spec: Spec
    inputs: list[str]
    answers: list[str]

    # Snakemake's report pastes both of these into a script, where "<" could open a tag.
    @property
    def json(self) -> str:
        return json.dumps(self.spec, sort_keys=True).replace("<", "\\u003c")

    @property
    def label(self) -> str:
        return re.sub("[<{]", "\\g<0>\N{WORD JOINER}", self.spec["title"])  # "{" opens a wildcard


class Outline:
    def __init__(self, config: Mapping[str, Any]) -> None:
        self.config = checked(config)
        folder = self.config["folder"].rstrip("/")
        prefix = "" if folder == "." else f"{folder}/"
        self.results, self.pictures = f"{prefix}results", f"{prefix}figures"
        self._entries: dict[str, Entry] = {}
        for name in self.config["instances"]:
            self.instance(name)
        given = self.config["tables"]
        self.tables = {name: self._from_runs(f"tables.{name}", given[name]) for name in given}
        self._add_summaries()
        given = self.config["figures"]
        self.figures = {name: self._figure(f"figures.{name}", given[name]) for name in given}

    def instance(self, name: str) -> Entry:
        if name not in self._entries:
            self._entries[name] = find_instance(name, self.config["instances"])
        return self._entries[name]

    def solve_options(self, instance: str, setting: str) -> list[str]:
        unserved = ["--allow-unserved"] * self.instance(instance).allow_unserved
        return [*self.search_options(instance), *names.Setting.named(setting).options, *unserved]

    def search_options(self, instance: str) -> list[str]:
        search = [f"--{key.replace('_', '-')}={self.config[key]}" for key in _SEARCH]
        entry = self.instance(instance)
        return [entry.files[0], *entry.options, *search]

    def usual(self, products: Mapping[str, Product]) -> list[str]:
        return [name for name, product in products.items() if not product.spec.get("optional")]

    def answers(self, *products: Product) -> list[str]:
        wanted = (answer for product in products for answer in product.answers)
        return [f"{self.results}/{answer}" for answer in dict.fromkeys(wanted)]

    def _product(self, spec: Spec, answers: list[str], files: list[str]) -> Product:
        spec = {**spec, "results": self.results, "notice": self.config["notice"]}
        return Product(spec, [f"{self.results}/{path}" for path in answers] + files, answers)

    def _from_runs(self, where: str, given: Spec) -> Product:
        spec = dict(given)
        plain = spec.get("instances") or [spec["instance"]]
        instances = [name + names.MASKED * spec.get("masked", False) for name in plain]
        widths = spec.get("widths", [names.USUAL_WIDTH])
        solved = [names.at_width(name, width) for name in instances for width in widths]
        try:
            for name in solved:
                self.instance(name)
        except InputError as error:
            raise InputError(f"in the config, {where}: {error}") from error
        if spec["kind"] == "fronts":
            answers = [
                names.front_path(name, spec.setdefault("measure", "risk")) for name in solved
            ]
        else:
            settings = spec.get("settings") or [spec["setting"]]
            answers = [names.run_path(name, setting) for name in solved for setting in settings]
        if spec["kind"] == "cuts":
            choices = [(name, cuts) for name in solved for cuts in names.CUT_CHOICES]
            answers += [names.root_path(name, spec["setting"], cuts) for name, cuts in choices]
        files: list[str] = []
        if spec.pop("historical", False):
            spec["logs"] = {name: self.instance(name).files[0] for name in plain}
            spec["read"] = {name: self.instance(name).read for name in plain}
            files += [file for name in plain for file in self.instance(name).files]
        if "published" in spec:
            spec["reference"] = self._reference(where)
            files += [spec["reference"].get("file", str(PUBLISHED))]
        return self._product(spec, answers, files)

    def _reference(self, where: str) -> Spec:
        if "reference" not in self.config:
            raise InputError(f"in the config, {where} needs the top-level key `reference`")
        return dict(self.config["reference"])

    def _from_tables(self, spec: Spec, tables: list[str], *files: str) -> Product:
        inputs = [f"{self.results}/{names.table_path(name)}" for name in tables]
        spec = {**spec, "tables": [{**self.tables[name].spec, "name": name} for name in tables]}
        return self._product(spec, [], [*inputs, *files])

    def _compared(self) -> list[str]:
        return [name for name in self.usual(self.tables) if "published" in self.tables[name].spec]

    def _add_summaries(self) -> None:
        usual = [self.tables[name] for name in self.usual(self.tables)]
        if compared := self._compared():
            reference = self._reference("tables")
            file = reference.get("file", str(PUBLISHED))
            for kind, title in _COMPARISONS.items():
                spec: Spec = {"kind": kind, "title": f"{title} {reference['name']}"}
                self.tables[kind] = self._from_tables(spec, compared, file)
        answers = list(dict.fromkeys(answer for table in usual for answer in table.answers))
        usage = [f"{self.results}/usage/{answer}" for answer in answers]
        spec = {"kind": "jobs", "title": "Time and memory of each job", "jobs": answers}
        self.tables["jobs"] = self._product(spec, answers, usage)

    def _figure(self, where: str, given: Spec) -> Product:
        if given["kind"] in ("fronts", "plan"):
            return self._from_runs(where, given)
        tables = given.get("tables") or [given["table"]]
        for name in tables:
            table = self.config["tables"].get(name, {})
            if given["kind"] == "price" and "darp" not in table.get("settings", ()):
                raise InputError(f"in the config, {where}: {name!r} is no table with `darp`")
            if given["kind"] == "times" and name not in self._compared():
                raise InputError(f"in the config, {where}: {name!r} is no table with `published`")
        if given["kind"] == "price":
            return self._from_tables(given, tables)
        comparison = f"{self.results}/{names.table_path('comparison')}"
        return self._product({**given, "reference": self._reference(where)}, [], [comparison])
