"""Turns a config into jobs: the task of each solve, the inputs of each table and figure.

A table or figure is built from its spec alone, so it is rebuilt just when that changes.
"""

import json
import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from rdarp.model.errors import InputError
from rdarp.study import names
from rdarp.study.catalogue import Entry, find_instance
from rdarp.study.config import checked
from rdarp.study.public import CARTA_DAY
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
        self.tables: dict[str, Product] = {}
        # A table of methods rests on others.
        given = sorted(self.config["tables"].items(), key=lambda item: "tables" in item[1])
        for name, table in given:
            make = self._methods if table["kind"] == "methods" else self._from_runs
            self.tables[name] = make(f"tables.{name}", table)
        self._add_summaries()
        given = self.config["figures"].items()
        self.figures = {name: self._figure(f"figures.{name}", figure) for name, figure in given}

    def instance(self, name: str) -> Entry:
        if name not in self._entries:
            self._entries[name] = find_instance(name, self.config["instances"])
        return self._entries[name]

    def task(self, instance: str, setting: str | None = None, **options: Any) -> str:
        """What a solving job reads and asks for, as JSON. A front has no setting."""
        entry = self.instance(instance)
        asked = {key: self.config[key] for key in _SEARCH}
        asked["time_limit"] = self.time_limit(instance)
        if setting:
            asked |= names.Setting.named(setting).options
            asked["allow_unserved"] = entry.allow_unserved
        task = {"file": entry.files[0], "read": entry.read, "options": asked | options}
        return json.dumps(task, sort_keys=True)

    def time_limit(self, instance: str) -> float:
        whole_day = CARTA_DAY.fullmatch(instance) and instance not in self.config["instances"]
        return float(self.config["carta_time_limit" if whole_day else "time_limit"])

    def usual(self, products: Mapping[str, Product], also: Collection[str] = ()) -> list[str]:
        """The names of those that are not optional, or are among `also`."""
        return [
            name
            for name, product in products.items()
            if name in also or not product.spec.get("optional")
        ]

    def answers(self, *products: Product) -> list[str]:
        wanted = (answer for product in products for answer in product.answers)
        return [f"{self.results}/{answer}" for answer in dict.fromkeys(wanted)]

    def report(self, also: Collection[str] = ()) -> Product:
        tables, figures = self.usual(self.tables, also), self.usual(self.figures, also)
        spec: Spec = {"pictures": self.pictures, "reference": self.config.get("reference")}
        for key, products in (("tables", self.tables), ("figures", self.figures)):
            spec[key] = [
                {
                    **{key: product.spec.get(key) for key in ("kind", "title", "published")},
                    "name": name,
                    "shown": name in (tables if key == "tables" else figures),
                }
                for name, product in products.items()
            ]
        files = [
            f"{self.results}/tables/{name}.{end}" for name in tables for end in ("csv", "html")
        ]
        return self._product(spec, [], files + [f"{self.pictures}/{name}.png" for name in figures])

    def _product(self, spec: Spec, answers: list[str], files: list[str]) -> Product:
        spec = {**spec, "results": self.results, "notice": self.config["notice"]}
        return Product(spec, [f"{self.results}/{path}" for path in answers] + files, answers)

    def _from_runs(self, where: str, given: Spec) -> Product:
        spec = dict(given)
        plain = spec.get("instances") or [spec["instance"]]
        widths = spec.get("widths", [names.USUAL_WIDTH])
        solved = [
            names.at_width(name + names.MASKED * spec.get("masked", False), width)
            for name in plain
            for width in widths
        ]
        try:
            for name in solved:
                self.instance(name)
        except InputError as error:
            raise InputError(f"in the config, {where}: {error}") from error
        if spec["kind"] == "fronts":
            spec.setdefault("measure", "risk")
        if spec["kind"] == "days" and "darp" not in spec["settings"]:
            raise InputError(f"in the config, {where}: the settings need `darp`, as the baseline")
        files: list[str] = []
        if spec.pop("historical", False):
            spec["logs"] = {name: self.instance(name).files[0] for name in plain}
            spec["read"] = {name: self.instance(name).read for name in plain}
            files += [file for name in plain for file in self.instance(name).files]
        if "published" in spec:
            spec["reference"] = self._reference(where)
            files += [spec["reference"].get("file", str(PUBLISHED))]
        return self._product(
            spec, [path for name in solved for path in _answers(spec, name)], files
        )

    def _reference(self, where: str) -> Spec:
        if "reference" not in self.config:
            raise InputError(f"in the config, {where} needs the top-level key `reference`")
        return dict(self.config["reference"])

    def _on_tables(self, spec: Spec, tables: list[str]) -> Spec:
        return {**spec, "tables": [{**self.tables[name].spec, "name": name} for name in tables]}

    def _from_tables(self, spec: Spec, tables: list[str], *files: str) -> Product:
        inputs = [f"{self.results}/{names.table_path(name)}" for name in tables]
        return self._product(self._on_tables(spec, tables), [], [*inputs, *files])

    def _published_file(self, where: str) -> str:
        return str(self._reference(where).get("file", PUBLISHED))

    def _methods(self, where: str, given: Spec) -> Product:
        for name in given["tables"]:
            if self.config["tables"].get(name, {}).get("kind") != "caps":
                raise InputError(f"in the config, {where}: {name!r} is no table of kind `caps`")
        spec = self._on_tables(given, given["tables"])
        answers = [
            path(name + names.MASKED * table.get("masked", False), setting)
            for table in spec["tables"]
            for name in table["instances"]
            for setting in table["settings"]
            for path in (names.run_path, names.paper_path)
        ]
        compared = any("published" in table for table in spec["tables"])
        files = [self._published_file(where)] if compared else []
        return self._product(spec, list(dict.fromkeys(answers)), files)

    def _compared(self) -> list[str]:
        return [name for name in self.usual(self.tables) if "published" in self.tables[name].spec]

    def _add_summaries(self) -> None:
        usual = [self.tables[name] for name in self.usual(self.tables)]
        if compared := self._compared():
            for kind, title in _COMPARISONS.items():
                spec: Spec = {"kind": kind, "title": f"{title} {self._reference('tables')['name']}"}
                self.tables[kind] = self._from_tables(
                    spec, compared, self._published_file("tables")
                )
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
            fault = {
                "price": "darp" not in table.get("settings", ()) and "with `darp`",
                "days": table.get("kind") != "days" and "of kind `days`",
                "times": name not in self._compared() and "with `published`",
            }[given["kind"]]
            if given["kind"] == "price" and table.get("kind") == "days":
                fault = "of kind `caps`"
            if fault:
                raise InputError(f"in the config, {where}: {name!r} is no table {fault}")
        if given["kind"] != "times":
            return self._from_tables(given, tables)
        spec = {**given, "reference": self._reference(where)}
        return self._from_tables(spec, tables, self._published_file(where))


def _answers(spec: Spec, instance: str) -> list[str]:
    """The solver's files that a table or figure reads for one instance."""
    if spec["kind"] == "fronts":
        return [names.front_path(instance, spec["measure"])]
    settings = spec.get("settings") or [spec["setting"]]
    answers = [names.run_path(instance, setting) for setting in settings]
    if spec["kind"] == "cuts":
        answers += [names.root_path(instance, settings[0], cuts) for cuts in names.CUT_CHOICES]
    if spec["kind"] in ("caps", "plan"):
        measures = {setting: names.shown_measure(settings, setting) for setting in settings}
        answers += [names.tie_path(instance, *setting) for setting in measures.items()]
    return answers
