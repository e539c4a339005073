"""Checks a study's config against its schema, and says what is wrong in the config's own words."""

import copy
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from functools import cache
from itertools import product
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from rdarp.model.errors import InputError
from rdarp.study.shipped import SHIPPED

_SCHEMA = SHIPPED / "workflow/schemas/config.schema.yaml"
_FLAGS = {"true": True, "false": False}


@cache
def schema() -> Any:
    return yaml.safe_load(_SCHEMA.read_text(encoding="utf-8"))


def checked(config: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of `config` with the defaults of its top-level keys."""
    keys = schema()["properties"]
    # `--config figure_titles=false` arrives as text.
    config = {
        key: _FLAGS.get(str(value), value) if keys.get(key, {}).get("type") == "boolean" else value
        for key, value in config.items()
    }
    config = _with_limits_in_tables(config)
    errors = list(Draft202012Validator(schema()).iter_errors(config))
    if errors:
        # A misspelt key also makes the right one seem missing; the former is the cause.
        error = min(errors, key=lambda error: error.validator != "additionalProperties")
        where = "".join(f"{key}: " for key in [".".join(map(str, error.absolute_path))] if key)
        raise InputError(f"in the config, {where}{_explain(error)}")
    defaults = {key: rule["default"] for key, rule in keys.items() if "default" in rule}
    return copy.deepcopy({**defaults, **config})


def _with_limits_in_tables(config: dict[str, Any]) -> dict[str, Any]:
    """`r_set_threads` is the key `threads` of the table r-set, which --config cannot reach."""
    tables = config.get("tables")
    if not isinstance(tables, Mapping):
        return config
    config = config | {"tables": dict(tables)}
    for name, limit in product(tables, ("time_limit", "threads")):
        key = f"{name}_{limit}".replace("-", "_")
        if key in config.keys() - schema()["properties"] and isinstance(tables[name], Mapping):
            config["tables"][name] = {**config["tables"][name], limit: config.pop(key)}
    return config


def unknown_key(key: object, known: Collection[str]) -> str:
    close = get_close_matches(str(key), known, 1)
    hint = f"Did you mean {close[0]!r}?" if close else f"The keys are {', '.join(known)}."
    return f"unknown key {key!r}. {hint}"


def _explain(error: ValidationError) -> str:
    rule: Any = error.schema
    if error.validator == "additionalProperties":
        given: Any = error.instance
        known = list(rule["properties"])
        return unknown_key(next(key for key in given if key not in known), known)
    if error.validator in ("pattern", "not"):
        return f"{error.instance!r} is not {rule['description']}"
    return error.message
