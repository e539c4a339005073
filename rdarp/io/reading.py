"""`read`: an instance from a file of any format, and the options to read it again."""

import datetime
import os
import sys
from collections.abc import Callable, Mapping
from inspect import signature
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rdarp.io import paratransit
from rdarp.io.atomic import PathLike
from rdarp.io.benchmark_fleet import with_four_depots, with_vehicle_cost
from rdarp.io.cordeau import read_cordeau
from rdarp.io.identify import identify
from rdarp.io.li_lim import read_li_lim
from rdarp.io.malheiros import read_malheiros
from rdarp.io.sartori import read_sartori
from rdarp.io.sources import Sources, as_path
from rdarp.model.errors import InputError
from rdarp.model.instance import Instance

if TYPE_CHECKING:
    from pandas import DataFrame

_PATH_OPTIONS = ("settings", "matrix", "distances")
_FOR_ANY_FORMAT = ("vehicles", "encoding", "sheet")
_IN_A_PLANE = ("Cordeau", "Li and Lim", "Malheiros")
# Every other option is a setting of a trips file.
_FORMATS_OF = {
    "arc_mask": ("paratransit",),
    "multi_depot": _IN_A_PLANE,
    "vehicle_cost": (*_IN_A_PLANE, "Sartori", "paratransit"),
}
_SWITCHES = ("arc_mask", "multi_depot")
FRAME = Path("DataFrame")  # stands for the file in messages and results


def read(
    path: "PathLike | DataFrame",
    *,
    vehicles: int | None = None,
    arc_mask: bool = False,
    multi_depot: bool = False,
    vehicle_cost: float | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    settings: PathLike | Mapping[str, Any] | None = None,
    date: str | int | datetime.date | None = None,
    capacity: int | None = None,
    depot: str | tuple[float, float] | None = None,
    shift: str | None = None,
    window: float | str | tuple[float, float] | None = None,
    service: float | str | None = None,
    wheelchair_service: float | str | None = None,
    stop_time: float | str | None = None,
    max_ride: float | str | None = None,
    max_duration: float | str | None = None,
    speed: str | None = None,
    matrix: PathLike | None = None,
    risk: Mapping[str, Mapping[Any, float]] | None = None,
    cost: float | str | None = None,
    cost_per_hour: float | str | None = None,
    cost_per_driving_hour: float | str | None = None,
    outside_cost: float | str | None = None,
    distances: PathLike | None = None,
    distance_unit: str | None = None,
    traffic: Mapping[str, float | str] | str | None = None,
) -> Instance:
    """Read a trips file or a benchmark file; see docs/formats.md.

    A pandas DataFrame of bookings may stand for a trips file.
    `vehicles` replaces the file's fleet size. `arc_mask` applies a paratransit file's mask.
    `multi_depot` spreads a benchmark file's vehicles over the four depots of Braekers et al.
    (2014), and `vehicle_cost` is added for each of them that is used.
    `encoding` is the code page of text that is not Unicode, and `sheet` picks from a workbook.
    `settings` is a trips file's YAML, by default the one of the same name beside it, or a mapping
    of the same keys, and `date` picks its day. The options after these replace keys of the
    settings, and are written as there.
    """
    given = _given(locals() | {"path": None, "arc_mask": bool(arc_mask)})
    _require_types(given)
    sources = Sources(encoding)
    # Whoever has a DataFrame has imported pandas, and nobody else waits for it.
    if isinstance(path, getattr(sys.modules.get("pandas"), "DataFrame", ())):
        instance, path = _read_frame(path, given, sources), FRAME
    else:
        path = as_path(path, "what is to be read", "a path or a pandas DataFrame")
        instance = _read(path, given, sources)
    stored = _with_paths(given, lambda other: _seen_from(path, other))
    source = {
        "file": path.name,
        "files": [_seen_from(path, opened) for opened in sources.paths],
        "sha256": sources.digest.hexdigest(),
        "options": _plain(stored),
    }
    object.__setattr__(instance, "source", source)  # `replace` would validate the matrix again
    return instance


def read_again(path: PathLike, stored: Mapping[str, Any], **changes: Any) -> Instance:
    """Read `path` with the options that a result has stored, and `changes` to them."""
    options = _given(stored)
    for name, value in options.items():
        is_text = name in (*_PATH_OPTIONS, "encoding", "sheet")
        is_text = is_text and not (name == "settings" and isinstance(value, dict))
        unknown = name == "path" or name not in signature(read).parameters
        if unknown or (is_text and not isinstance(value, str)):
            raise InputError(f"the result has a read option that rdarp cannot use: {name}={value}")
    options = _with_paths(options, lambda other: Path(path).parent / other)
    if changes.keys() & {"speed", "matrix"}:
        options |= {"speed": None, "matrix": None}
    return read(path, **options | changes)


def input_files(path: PathLike, **options: Any) -> list[Path]:
    """Every file that `read` opens with these options. Builds no matrix, so it is quick."""
    path, given = Path(path), _given(options)
    sources = Sources(given.get("encoding"))
    kind, _ = identify(path, given, sources)
    if kind == "paratransit":
        return [path, *paratransit.companions(path)[: 1 + ("arc_mask" in given)]]
    if kind == "trips":
        from rdarp.io.trips.settings import read_settings, stated_settings

        settings = read_settings(stated_settings(path, given, sources))
        return sources.paths + [table for table in (settings.matrix, settings.distances) if table]
    return [path]


def _given(options: Mapping[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in options.items() if value is not None}
    return {name: value for name, value in given.items() if name not in _SWITCHES or value}


def _require_types(given: Mapping[str, Any]) -> None:
    for name in given.keys() & {"matrix", "distances"}:
        as_path(given[name], name)
    if not isinstance(given.get("settings", {}), Mapping):
        as_path(given["settings"], "settings", "a path or a mapping")
    if not isinstance(given.get("multi_depot", True), bool):
        raise InputError(f"multi_depot must be True or False, not {given['multi_depot']!r}")
    for name in ("encoding", "sheet"):
        if not isinstance(given.get(name, ""), str):
            raise InputError(f"{name} must be a name, not {type(given[name]).__name__}")


def _with_paths(options: Mapping[str, Any], moved: Callable[[Any], Any]) -> dict[str, Any]:
    """The options with each path changed, that in a mapping of settings too."""
    changed = dict(options)
    for key, value in options.items():
        if key == "settings" and isinstance(value, Mapping):
            inner = {k: v for k, v in value.items() if str(k).casefold() in _PATH_OPTIONS}
            changed[key] = {**value, **_with_paths(inner, moved)}
        elif str(key).casefold() in _PATH_OPTIONS and isinstance(value, str | os.PathLike):
            changed[key] = moved(value)
    return changed


def _plain(value: Any) -> Any:
    """As JSON holds it. Anything else is read as its text, and so is stored as that."""
    if isinstance(value, Mapping):
        return {str(key): _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return value if isinstance(value, str | int | float | None) else str(value)


def _read_frame(frame: Any, given: dict[str, Any], sources: Sources) -> Instance:
    from rdarp.io.trips.day import read_day
    from rdarp.io.trips.frame import frame_table, has_local_times

    for name in given.keys() & {*_FORMATS_OF, "sheet"}:
        raise InputError(f"{name} does not apply to a DataFrame")
    defaults = {"time_zone": "as written"} if has_local_times(frame) else {}
    options = {"settings": {}, "defaults": defaults} | given
    return read_day(frame_table(FRAME, frame, sources), options, sources)


def _read(path: Path, given: dict[str, Any], sources: Sources) -> Instance:
    kind, content = identify(path, given, sources)
    for name in given:
        if name not in _FOR_ANY_FORMAT and kind not in _FORMATS_OF.get(name, ("trips",)):
            advice = "; give --cost" * (name == "vehicle_cost")
            flag = f"--{name.replace('_', '-')}"
            raise InputError(f"{path}: {flag} does not apply to a {kind} file{advice}")
    if kind == "trips":
        # Imported here, so that the benchmark formats do not wait for YAML.
        from rdarp.io.trips.day import read_day

        return read_day(content, given, sources)
    vehicles, multi_depot = given.get("vehicles"), "multi_depot" in given
    if kind == "Cordeau":
        instance = read_cordeau(path, content, vehicles, multi_depot)
    elif kind == "Li and Lim":
        instance = read_li_lim(path, content, vehicles)
    elif kind == "Malheiros":
        instance = read_malheiros(path, content, vehicles, multi_depot)
    elif kind == "Sartori":
        instance = read_sartori(path, content, vehicles)
    else:
        instance = paratransit.read_paratransit(content, sources, vehicles, "arc_mask" in given)
    if multi_depot and not instance.fleet:  # a mixed fleet's reader knows the vehicles' order
        instance = with_four_depots(instance)
    if "vehicle_cost" in given:
        instance = with_vehicle_cost(instance, given["vehicle_cost"])
    return instance


def _seen_from(path: Path, other: PathLike) -> str:
    """`other` relative to the folder of `path`, so that a result outlives a move of both."""
    try:
        folder = Path(other).parent.resolve()
        return Path(os.path.relpath(folder / Path(other).name, path.parent.resolve())).as_posix()
    except ValueError:  # on another drive
        return str(Path(other).absolute())
