"""What the tables share that cross options of reading and solving over instances."""

import re
from functools import cached_property
from inspect import signature
from typing import Any

import numpy as np
from pydantic import field_validator

import rdarp
from rdarp.model.choices import LP_SOLVERS, MEASURES, METHODS
from rdarp.model.errors import InputError
from rdarp.study import names
from rdarp.study.config import unknown_key
from rdarp.study.names import Job
from rdarp.study.options import READ_KEYS, as_name, combinations, values_of
from rdarp.study.product import Instances
from rdarp.study.tables.kind import TableKind

CAPS = ("max_risk", "max_detour", "max_shared", "max_cost")
_CHOICES = {"method": METHODS, "lp_solver": LP_SOLVERS, "measure": MEASURES}
_CHOICES["cuts"] = names.CUT_CHOICES
_AMOUNTS = (*CAPS, "time_limit", "vehicle_cost")
_FLAGS = ("root_only", "allow_unserved", "arc_mask", "multi_depot")
_COUNTS = {"capacity": 1, "vehicles": 1, "threads": 1, "seed": 0}  # each with its least value


class Varied(TableKind):
    instances: Instances
    # Grids, each of which crosses the values of its keys.
    vary: list[dict[str, list[Any]]]

    @field_validator("vary", mode="before")
    @classmethod
    def _as_grids(cls, given: Any) -> Any:
        grids = given if isinstance(given, list) else [given]
        if not grids or not all(isinstance(grid, dict) for grid in grids) or not any(grids):
            raise ValueError("options with their values are due here, as in {capacity: [1, 3]}")
        return [{key: values_of(key, grid[key]) for key in grid} for grid in grids]

    @cached_property
    def keys(self) -> list[str]:
        return list(dict.fromkeys(key for grid in self.vary for key in grid))

    @cached_property
    def variants(self) -> dict[str, dict[str, Any]]:
        """The options of each run of an instance, by the label that names its file."""
        variants: dict[str, dict[str, Any]] = {}
        for grid in self.vary:
            for values in combinations(grid):
                given = {key: values[key] for key in self.keys if values.get(key) is not None}
                label = "+".join(f"{key}-{as_name(given[key])}" for key in given) or "default"
                if variants.setdefault(label, given) != given:
                    raise InputError(f"two combinations would share the file {label}.json")
        return variants

    def check(self) -> None:
        usual = {*READ_KEYS, *_CHOICES, *_AMOUNTS, *_COUNTS, *_FLAGS, "setting"}
        for key in self.keys:
            if key not in usual and key not in (known := [*_solve_keys(), "setting", *READ_KEYS]):
                raise InputError(f"vary: {unknown_key(key, known)}")
        for options in self.variants.values():
            for key, value in options.items():
                if due := _what_is_due(key, value):
                    raise InputError(f"vary.{key}: {value!r} is not {due}")

    def jobs(self) -> list[Job]:
        return [
            Job("sweep", name, label, sweep=self.name)
            for name in self.instances
            for label in self.variants
        ]

    def options_of(self, job: Job) -> dict[str, Any]:
        if job.setting not in self.variants:
            known = ", ".join(self.variants)
            raise InputError(f"the sweep {self.name} has no run {job.setting!r}, only {known}")
        options = dict(self.variants[job.setting])
        options |= names.Setting.named(options.pop("setting", "darp")).options
        if "cuts" in options:
            choices = np.atleast_1d(options["cuts"])
            options["cuts"] = [family for cuts in choices for family in names.cut_families(cuts)]
        return options


def _solve_keys() -> list[str]:
    """But for those of replanning. `rdarp.solve` brings numba, and only on first use."""
    keys = list(signature(rdarp.solve).parameters)[1:]
    return [key for key in keys if not key.startswith(("keep", "start"))]


def is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _what_is_due(key: str, value: Any) -> str:
    """Empty if the value will do, as far as can be told without solving."""
    if key in _CHOICES:
        chosen = value if key == "cuts" and isinstance(value, list) else [value]
        return f"one of {', '.join(_CHOICES[key])}" * any(at not in _CHOICES[key] for at in chosen)
    if key in _AMOUNTS:
        return "a number of at least 0" * (not is_number(value) or not 0 <= value < np.inf)
    if key in _COUNTS:
        least = _COUNTS[key]
        return f"a whole number of at least {least}" * (type(value) is not int or value < least)
    if key in _FLAGS:
        return "true or false" * (not isinstance(value, bool))
    if key == "setting" and not re.fullmatch(names.SETTING, str(value)):
        return "a setting such as darp, risk-15 or detour-1.5"
    return ""
