"""Turns a config into work: the task of each solve, the inputs of each table and figure.

A table or figure is built from its spec alone, so it is rebuilt just when that changes.
"""

import json
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from rdarp.model.errors import InputError
from rdarp.study import kinds, names
from rdarp.study.catalogue import Entry
from rdarp.study.config import checked, unknown_key
from rdarp.study.fingerprint import fingerprint
from rdarp.study.names import Job
from rdarp.study.options import READ_KEYS
from rdarp.study.product import Product
from rdarp.study.public import CARTA_DAY
from rdarp.study.study import Study

_USUAL_SETTINGS = ("darp", "risk-30", "risk-15")


class Outline(Study):
    def __init__(self, config: Mapping[str, Any]) -> None:
        super().__init__(checked(config))
        for name in self.catalogue.own:
            self.catalogue.find(name)
        tables, figures = self.config["tables"], self.config["figures"]
        _require_kinds("tables", tables, kinds.TABLES)
        _require_kinds("figures", figures, kinds.FIGURES)
        for name in list(tables):
            self._check("tables", self.table(name))
            for section, companion, keys in self.table(name).companions():
                self.config[section].setdefault(companion, keys)
        usual = usual_names({name: self.table(name) for name in tables})
        for name, place in kinds.SUMMARIES.items():
            if keys := kinds.load_kind(place).summing_up([self.table(name) for name in usual]):
                tables.setdefault(name, {"kind": name, **keys})
        self.tables = {name: self.table(name) for name in tables}
        self.figures = {name: self.product("figures", name, figures[name]) for name in figures}
        for figure in self.figures.values():
            self._check("figures", figure)

    def _check(self, section: str, product: Product) -> None:
        try:
            product.check()
            product.tables_named()
            product.files()
            for job in product.jobs():
                self.catalogue.find(job.instance)
        except InputError as error:
            if str(error).startswith("in the config"):  # the fault of a table that it names
                raise
            raise InputError(f"in the config, {section}.{product.name}: {error}") from error

    def entry(self, job: Job) -> Entry:
        read = {key: value for key, value in self._options(job).items() if key in READ_KEYS}
        return self.catalogue.varied(job.instance, read)

    def task(self, job: Job) -> str:
        """What a job reads and asks for, as JSON. Its time limit goes apart."""
        entry = self.entry(job)
        options = {key: self.config[key] for key in ("method", "lp_solver")}
        if job.kind != "front":
            options["allow_unserved"] = entry.allow_unserved
        options |= {key: value for key, value in self._options(job).items() if key not in READ_KEYS}
        options.pop("time_limit", None)
        # One thread, so that the times in the tables compare.
        options["threads"] = self.threads(job)
        return _for_a_report({**entry.source, "options": options})

    def starts(self, job: Job) -> list[str]:
        """The results from which a job sets out."""
        jobs = [start for table in self.tables.values() for start in table.starts(job)]
        return [f"{self.results}/{start.answer}" for start in dict.fromkeys(jobs)]

    def threads(self, job: Job) -> int:
        return int(self._options(job).get("threads", 1))

    def time_limit(self, job: Job) -> float:
        whole_day = CARTA_DAY.fullmatch(job.instance) and job.instance not in self.catalogue.own
        usual = self.config["carta_time_limit" if whole_day else "time_limit"]
        return float(self._options(job).get("time_limit", usual))

    def _options(self, job: Job) -> dict[str, Any]:
        if job.sweep:
            return self.table(job.sweep).options_of(job)
        setting = names.Setting.named(job.setting)
        options: dict[str, Any] = dict(setting.options)
        if job.measure:
            if setting.cap and setting.measure != job.measure:
                raise InputError(f"a tie under {job.setting} is broken by that cap's measure")
            options["measure"] = job.measure
        if job.cuts:
            options |= {"root_only": True, "cuts": names.cut_families(job.cuts)}
        if job.kind == "paper":
            options |= {"method": "paper", "time_limit": self.config["paper_time_limit"]}
        return options

    def inputs(self, product: Product) -> list[str]:
        files = [file for job in product.jobs() for file in (job.answer, job.usage)]
        files += [names.table_data(table.name) for table in product.sources()]
        others = [file for part in _with_named(product) for file in part.files()]
        others += [file for name in product.histories() for file in self.catalogue.find(name).files]
        return list(dict.fromkeys([*(f"{self.results}/{file}" for file in files), *others]))

    def answers(self, *products: Product) -> list[str]:
        return [f"{self.results}/{job.answer}" for job in _jobs(products)]

    def spec(self, product: Product, *settings: str) -> str:
        """The product and the part of the config that it reads, as JSON."""
        own, *named = _with_named(product)
        keys = ("folder", "notice", "reference", *settings)
        config = {key: self.config[key] for key in keys if key in self.config}
        defined = self.catalogue.own
        config["instances"] = {at: defined[at] for at in product.histories() if at in defined}
        config["tables"] = {table.name: _keys(table) for table in named}
        return _for_a_report({"name": own.name, "keys": _keys(own), "config": config})

    def source(self, product: Product, job_module: str) -> str:
        """A digest of the code that makes the product."""
        modules = {type(part).__module__ for part in _with_named(product)}
        return fingerprint(job_module, *sorted(modules))

    def shown(self, targets: Collection[str] = ()) -> tuple[list[Product], list[Product]]:
        """The tables and figures that are not optional, or are among the targets."""
        tables = usual_names(self.tables, targets)
        figures = usual_names(self.figures, targets)
        return [self.tables[name] for name in tables], [self.figures[name] for name in figures]

    def of_target(self, name: str) -> tuple[list[Product], list[Product]]:
        """The table and the figure of that name, and what the table brings with it."""
        wanted = {("tables", name), ("figures", name)}
        if name in self.tables:
            wanted |= {companion[:2] for companion in self.tables[name].companions()}
        return (
            [table for key, table in self.tables.items() if ("tables", key) in wanted],
            [figure for key, figure in self.figures.items() if ("figures", key) in wanted],
        )

    def export(self, targets: Collection[str] = ()) -> Product:
        tables, figures = self.shown(targets)
        covered = set(_jobs(tables))
        return self._internal(
            "data",
            tables=[table.name for table in tables if table.jobs()],
            solves=[job for job in _jobs(figures) if job not in covered],
        )

    def report(self, targets: Collection[str] = ()) -> Product:
        tables, figures = self.shown(targets)
        shown = {product.name for product in (*tables, *figures)}
        others = [*self.figures.values(), *self.tables.values()]
        return self._internal(
            "report",
            tables=[_listed(table) for table in tables],
            figures=[_listed(figure) for figure in figures],
            on_request={other.name: other.title for other in others if other.name not in shown},
        )

    def new_plans(self, table: str) -> Product:
        return self._internal("plans", table=table)

    def instance_runs(self, name: str) -> Product:
        """The jobs of one instance, in any reading and at any width of its windows.

        They are those of the usual tables and figures; failing that, of the optional ones; failing
        that, the paper's three settings.
        """
        tables, figures = self.shown()
        for products in ([*tables, *figures], [*self.tables.values(), *self.figures.values()]):
            if jobs := [job for job in _jobs(products) if name in names.aliases(job.instance)]:
                break
        else:
            self.catalogue.find(name)
            jobs = [Job("solve", name, setting) for setting in _USUAL_SETTINGS]
            jobs += [job._replace(kind="tie", measure="risk") for job in jobs]
        return self._internal("instance", title=f"Every run of {name}", solves=jobs)

    def is_instance(self, name: str) -> bool:
        try:
            return bool(re.fullmatch(names.INSTANCE, name) and self.instance_runs(name))
        except InputError:
            return False

    def _internal(self, kind: str, **keys: Any) -> Product:
        product: Product = self.product("tables", kind, {"kind": kind, "title": kind, **keys})
        return product


def usual_names(products: Mapping[str, Product], targets: Collection[str] = ()) -> list[str]:
    """A target brings along what its table brings, which is named after it."""
    return [
        name
        for name, product in products.items()
        if not product.optional or name in targets or _brought_by(product, targets)
    ]


def label(product: Product) -> str:
    """A title for Snakemake's report, where "<" could open a tag and "{" a wildcard."""
    return re.sub("[<{]", "\\g<0>\N{WORD JOINER}", product.title)


def _brought_by(product: Product, targets: Collection[str]) -> bool:
    return any(
        table.name in targets and product.name in [name for _, name, _ in table.companions()]
        for table in product.tables_named()
    )


def _require_kinds(section: str, products: Mapping[str, Any], known: Collection[str]) -> None:
    for name, keys in products.items():
        where = f"in the config, {section}.{name}"
        if "kind" not in keys:
            near = [key for key in keys if "'kind'?" in unknown_key(key, ["kind"])]
            cause = unknown_key(near[0], ["kind"]) if near else "the key 'kind' is missing"
            raise InputError(f"{where}: {cause}")
        if str(keys["kind"]) not in known:
            raise InputError(f"{where}.kind: {keys['kind']!r} is not one of {', '.join(known)}")


def _with_named(product: Product) -> list[Product]:
    """The product, then every table that it names, directly or not."""
    named = {part.name: part for table in product.tables_named() for part in _with_named(table)}
    return [product, *named.values()]


def _jobs(products: Iterable[Product]) -> list[Job]:
    return list(dict.fromkeys(job for product in products for job in product.jobs()))


def _keys(product: Product) -> dict[str, Any]:
    return product.model_dump(exclude_defaults=True)


def _listed(product: Product) -> dict[str, str]:
    return {key: getattr(product, key) for key in ("name", "title", "caption", "reproduces")}


def _for_a_report(value: Any) -> str:
    """Snakemake's report pastes a job's parameters into a script, where "<" could open a tag."""
    return json.dumps(value).replace("<", "\\u003c")
