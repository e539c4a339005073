"""The fleet and the rules of a service day, from a YAML file and from options, which win."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from rdarp.io.clock import duration
from rdarp.io.numerals import count, number
from rdarp.io.sources import Sources, decode
from rdarp.io.trips import values
from rdarp.io.trips.risk import FACTORS, Weights, weight_key
from rdarp.io.trips.settings_file import Entry, from_option, parse_yaml
from rdarp.io.trips.values import Place, RideRule
from rdarp.model.errors import InputError

FORMAT = 1
_REQUIRED = ("vehicles", "capacity", "depot", "shift")
_TEXT_KEYS: dict[str, Callable[[str], Any]] = {
    "vehicles": count,
    "capacity": count,
    "shift": values.shift,
    "window": duration,
    "service": duration,
    "max_ride": values.ride_rule,
    "max_duration": duration,
    "speed": values.speed,
}
_KEYS = (*_TEXT_KEYS, "depot", "matrix", "risk", "notes", "format")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Times are minutes and `speed` is km/h. Exactly one of `speed` and `matrix` is set."""

    vehicles: int
    capacity: int
    depot: Place
    shift: tuple[float, float]
    window: float = 30.0
    service: float = 0.0
    max_ride: RideRule | None = None
    max_duration: float = math.inf
    speed: float | None = None
    matrix: Path | None = None
    risk: Weights = field(default_factory=Weights)
    notes: tuple[str, ...] = ()


def _yaml_beside(trips: Path) -> Path | None:
    beside = [path for s in (".yaml", ".yml") if (path := trips.with_suffix(s)).is_file()]
    if len(beside) > 1:
        raise InputError(f"{beside[0]} and {beside[1]} both exist; name one with --settings")
    return next(iter(beside), None)


def read_settings(trips: Path, options: Mapping[str, Any], sources: Sources) -> Settings:
    """`options` are those of `read`; without `settings`, the YAML of the same name is taken."""
    chosen = _parse(
        {key: from_option(key, options[key]) for key in _KEYS if key in options}, Path()
    )
    if path := Path(options["settings"]) if "settings" in options else _yaml_beside(trips):
        root = parse_yaml(path, decode(path, sources.read(path), sources.encoding))
        _require_format(root)
        stated = _parse(root.known_entries(*_KEYS), path.parent)
        if chosen.keys() & {"speed", "matrix"}:
            stated |= {"speed": None, "matrix": None}
        chosen = stated | chosen
    missing = [key for key in _REQUIRED if key not in chosen]
    if not (chosen.get("speed") or chosen.get("matrix")):
        missing.append("speed or matrix")
    if missing:
        raise InputError(
            f"{trips}: no setting for {', '.join(missing)}; give each as an option or in "
            f"{path or trips.with_suffix('.yaml')}"
        )
    return Settings(**chosen)


def _require_format(root: Entry) -> None:
    entry = root.entries.get("format")
    if entry and entry.text != str(FORMAT):
        raise InputError(
            f"{entry.where}: this rdarp reads format {FORMAT}, not {entry.text}; upgrade rdarp"
        )


def _parse(entries: Mapping[str, Entry], folder: Path) -> dict[str, Any]:
    if "speed" in entries and "matrix" in entries:
        raise InputError(f"{entries['speed'].where}: a matrix is given too; keep one of the two")
    parsed: dict[str, Any] = {}
    for key, entry in entries.items():
        with entry.blamed():
            if key in _TEXT_KEYS:
                parsed[key] = _TEXT_KEYS[key](entry.text)
            elif key == "depot":
                parsed[key] = _depot(entry)
            elif key == "matrix":
                parsed[key] = folder / entry.text
            elif key == "risk":
                parsed[key] = _weights(entry)
            elif key == "notes":
                listed = entry.value if isinstance(entry.value, list) else entry.text.split(",")
                parsed[key] = tuple(listed)
    return parsed


def _depot(entry: Entry) -> Place:
    if not isinstance(entry.value, dict):
        return values.place(entry.text)
    parts = {key: part.text for key, part in entry.known_entries("name", "lat", "lon").items()}
    name = parts.pop("name", "")
    if name and not parts:
        return Place(name)
    if len(parts) != 2:
        raise ValueError("give both lat and lon")
    return Place(name, values.latitude(parts["lat"]), values.longitude(parts["lon"]))


def _weights(entry: Entry) -> Weights:
    """Purposes and levels add to the paper's. Age bands would overlap, so they replace its."""
    weights = Weights()
    for factor, table in entry.known_entries(*FACTORS).items():
        given: dict[Any, float] = {}
        for name, weight in table.entries.items():
            with weight.blamed():
                key = number(name) if factor == "age" else weight_key(name)
                if key in given:
                    raise ValueError("this key stands twice")
                given[key] = number(weight.text)
        if factor == "age" and given:
            weights = replace(weights, age=given)
        else:
            getattr(weights, factor).update(given)
    return weights
