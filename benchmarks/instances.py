"""The instances that the benchmarks use, by name."""

import json
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import rdarp
from rdarp import generate
from rdarp.study.jobs.instances import make_instance
from rdarp.study.public import PAID, PUBLIC, main_file, read_options

ROOT = Path(__file__).parents[1]
OWN_CASES = ROOT / "tests" / "cases"

_GENERATED = re.compile(r"(cordeau|paratransit|trips)-(\d+)-(\d+)(-paid)?")
_EXTENDED = "-extended"
# A day of Chattanooga, and the settings for each ending of its name.
REAL_DAY = re.compile(r"day-(\d+)(|-agency|-mixed|-paid|-paid-mixed)")
SETTINGS = {
    "": ROOT / "benchmarks" / "settings" / "plain.yaml",
    "-agency": ROOT / "examples" / "chattanooga.yaml",
    "-mixed": ROOT / "benchmarks" / "settings" / "mixed.yaml",
}
SETTINGS |= {"-paid": SETTINGS["-agency"], "-paid-mixed": SETTINGS["-mixed"]}
PRICES: dict[str, Any] = {"-paid": PAID, "-paid-mixed": PAID | {"outside_cost": "25 + 1.2x"}}


def data_folder() -> Path:
    return Path(os.environ.get("RDARP_DATA") or ROOT / PUBLIC)


def file_of(name: str) -> Path | None:
    """None for a generated instance, which is named `<kind>-<requests>-<seed>[-paid]`."""
    if _GENERATED.fullmatch(name):
        return None
    for own in (OWN_CASES / "solver" / f"{name}.json", OWN_CASES / "trips" / f"{name}.csv"):
        if own.is_file():
            return own
    if day := REAL_DAY.fullmatch(name):
        own = data_folder() / "carta" / f"{name}.csv"
        return own if own.is_file() else main_file(data_folder(), f"carta-{day[1]}")
    return main_file(data_folder(), name.removesuffix(_EXTENDED))


def load(name: str, vehicles: int | None = None, masked: bool = True) -> rdarp.Instance:
    """`masked` applies to paratransit files, as in the paper's main tables."""
    file = file_of(name)
    if file is None:
        kind, requests, seed, *paid = name.split("-")
        if paid:
            day = {"kind": kind, "requests": int(requests), "seed": int(seed)}
            return make_instance({"generate": day, "read": PAID})
        return generate.instance(kind, int(requests), seed=int(seed))
    if file.suffix == ".json":
        return rdarp.Instance(**json.loads(file.read_text("utf-8")))
    if (day := REAL_DAY.fullmatch(name)) and file.stem != name:
        return rdarp.read(file, settings=SETTINGS[day[2]], date=day[1], **PRICES.get(day[2], {}))
    masked = masked and name.startswith(("AM", "PM"))
    options = read_options(name.removesuffix(_EXTENDED))
    if vehicles:
        options["vehicles"] = vehicles
    instance = rdarp.read(file, arc_mask=masked, **options)
    return _extended(instance) if name.endswith(_EXTENDED) else instance


def _extended(instance: rdarp.Instance) -> rdarp.Instance:
    """Each request's windows close 15 minutes later, and vehicles hold twice as many."""
    later = np.pad(np.full(2 * instance.requests, 15.0), 1)
    return replace(instance, latest=instance.latest + later, capacity=2 * instance.capacity)
