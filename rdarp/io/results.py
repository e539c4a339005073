"""Results and fronts as strict JSON."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

from rdarp.io.atomic import PathLike, write_text
from rdarp.io.sources import LARGEST_MATRIX_FILE, as_path, decode, read_bytes
from rdarp.model.errors import InputError
from rdarp.model.result import Front, Result, Rider, Stop, caps_sharing, is_priced

FORMAT = 3
# What a rider has in the file only if it applies.
_NEEDS = ("stretchers", "ride_alone")


def save(result: Result | Front, path: PathLike) -> None:
    """Write a result or a front, atomically. A figure that is not finite becomes null.

    What `load` could not read is refused, and an earlier file stays.
    """
    path = as_path(path, "the file to write")
    if not isinstance(result, Result | Front):
        raise InputError(f"only a Result or a Front can be saved, not {type(result).__name__}")
    try:
        text = _json(result)
        _loaded(path, _parse(path, text))
    except InputError as error:
        raise InputError(f"not saved, as it could not be loaded again: {error}") from None
    except (TypeError, ValueError, AttributeError, RecursionError) as error:
        raise InputError(f"{path}: not saved, as it has no form in JSON: {error}") from None
    write_text(path, text)


def save_solved(result: Result | Front, path: PathLike) -> None:
    """`save` for what the solver has just returned, which need not wait for pydantic's check."""
    write_text(path, _json(result))


def load(path: PathLike) -> Result | Front:
    """Read what `save` wrote. Keys that this version does not know are ignored."""
    path = as_path(path, "the file to load")
    return _loaded(path, _parse(path, decode(path, read_bytes(path, LARGEST_MATRIX_FILE))))


def _json(result: Result | Front) -> str:
    return json.dumps(_plain(result), indent=1, allow_nan=False) + "\n"


def _loaded(path: Path, document: Any) -> Result | Front:
    if not isinstance(document, dict) or "format" not in document:
        raise InputError(f'{path}: not a result or a front: it has no "format" key')
    version = document["format"]
    if type(version) is not int or version < 1:
        raise InputError(f"{path}: format must be a whole number from 1, not {version!r}")
    if version > FORMAT:
        raise InputError(
            f"{path}: format {version} is newer than this rdarp reads (up to {FORMAT}); "
            "upgrade rdarp"
        )
    return _validated(path, document)


def _format(answer: Result | Front) -> int:
    """The oldest format that cannot be misread.

    A reader of format 1 ignores keys that it does not know. It would show a fleet's plan without
    its types and breaks, and take the vehicles' cost for driving. One of format 2 would lose the
    bookings that go or went by taxi, and give parts that do not add up to the cost; it would
    print a run under the wrong number, and know nothing of what has happened, of stretchers, of who
    rides alone or of a cap on shared time.
    """
    if isinstance(answer, Front):
        return max(map(_format, answer.points), default=1)
    renumbered = any(route.run != place for place, route in enumerate(answer.routes, 1))
    taxis = any(change.concerns_taxi for change in answer.changes)
    needs = any(getattr(rider, need) for rider in answer.riders for need in _NEEDS)
    if is_priced(answer) or taxis or renumbered or answer.now is not None:
        return 3
    if needs or caps_sharing(answer):
        return 3
    has_fleet = any(route.vehicle_type or route.driver_break for route in answer.routes)
    return 2 if has_fleet or answer.vehicle_cost else 1


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        entries = {field.name: getattr(value, field.name) for field in fields(value)}
        if isinstance(value, Stop):
            entries = {key: entry for key, entry in entries.items() if entry is not None}
        elif isinstance(value, Rider):
            entries = {key: entry for key, entry in entries.items() if entry or key not in _NEEDS}
        elif isinstance(value, Result):
            derived = {"format": _format(value), "status": value.status, "gap": value.gap}
            if caps_sharing(value):
                derived["max_shared"] = value.max_shared
            entries = derived | entries
        elif isinstance(value, Front):
            entries = {"format": _format(value), "complete": value.complete} | entries
        return _plain(entries)
    if isinstance(value, Mapping):
        return {str(key): _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):  # a numpy number or array
        return _plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _parse(path: Path, text: str) -> Any:
    def finite(text: str) -> float:
        if not math.isfinite(value := float(text)):
            raise ValueError(f"{text} is not a finite number; write null")
        return value

    def unrepeated(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        for key, value in pairs:
            if key in entries:
                raise ValueError(f"the key {key!r} stands twice")
            entries[key] = value
        if isinstance(entries.get("seconds"), dict):
            entries["seconds"] = {k: v for k, v in entries["seconds"].items() if v is not None}
        return entries

    try:
        return json.loads(
            text, parse_constant=finite, parse_float=finite, object_pairs_hook=unrepeated
        )
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not JSON: {error.msg}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None


@cache
def _adapter(kind: type) -> Any:
    from pydantic import TypeAdapter  # here, since only loading should pay for its import

    return TypeAdapter(kind)


def _validated(path: Path, document: dict[str, Any]) -> Result | Front:
    from pydantic import ValidationError

    adapter = _adapter(Front if "points" in document else Result)
    try:
        loaded: Result | Front = adapter.validate_json(json.dumps(document), strict=True)
    except ValidationError as error:
        fault = error.errors()[0]
        where = "".join(f"[{at}]" if isinstance(at, int) else f".{at}" for at in fault["loc"])
        cause = "it is missing" if fault["type"] == "missing" else fault["msg"].lower()
        raise InputError(f"{path}: {where.lstrip('.') or 'the file'}: {cause}") from None
    for result in loaded.points if isinstance(loaded, Front) else (loaded,):
        _require_plan_figures(path, result, is_point=result is not loaded)
    if not isinstance(loaded.instance.get("options", {}), dict):
        raise InputError(f"{path}: instance.options must be an object")
    return loaded


def _require_plan_figures(path: Path, result: Result, is_point: bool) -> None:
    """What the checker, the summary and the pictures take for granted."""
    for key in ("cost", "max_risk", "max_detour"):
        if (result.has_plan or is_point) and getattr(result, key) is None:
            raise InputError(f"{path}: {key}: a plan must give it as a number")
    for key in ("max_cost", "max_risk", "max_detour", "max_shared", "keep_within"):
        if not isinstance(result.options.get(key), int | float | None):
            raise InputError(f"{path}: options.{key} must be a number or null")
