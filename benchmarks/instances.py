"""The instances that the benchmarks use, by name."""

import json
import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

import rdarp
from rdarp import generate
from rdarp.study.public import PUBLIC, main_file

ROOT = Path(__file__).parents[1]
OWN_CASES = ROOT / "tests" / "cases"

_GENERATED = re.compile(r"(cordeau|paratransit|trips)-(\d+)-(\d+)")
_EXTENDED = "-extended"


def data_folder() -> Path:
    return Path(os.environ.get("RDARP_DATA") or ROOT / PUBLIC)


def file_of(name: str) -> Path | None:
    """None for a generated instance, which is named `<kind>-<requests>-<seed>`."""
    if _GENERATED.fullmatch(name):
        return None
    for own in (OWN_CASES / "solver" / f"{name}.json", OWN_CASES / "trips" / f"{name}.csv"):
        if own.is_file():
            return own
    if name.startswith("day-"):
        return data_folder() / "carta" / f"{name}.csv"
    if name.startswith(("lc", "lr")):
        return data_folder() / "lilim" / f"{name}.txt"
    return main_file(data_folder(), name.removesuffix(_EXTENDED))


def load(name: str, vehicles: int | None = None, masked: bool = True) -> rdarp.Instance:
    """`masked` applies to paratransit files, as in the paper's main tables."""
    file = file_of(name)
    if file is None:
        kind, requests, seed = name.split("-")
        return generate.instance(kind, int(requests), seed=int(seed))
    if file.suffix == ".json":
        return rdarp.Instance(**json.loads(file.read_text("utf-8")))
    masked = masked and name.startswith(("AM", "PM"))
    instance = rdarp.read(file, vehicles=vehicles, arc_mask=masked)
    return _extended(instance) if name.endswith(_EXTENDED) else instance


def _extended(instance: rdarp.Instance) -> rdarp.Instance:
    """Each request's windows close 15 minutes later, and vehicles hold twice as many."""
    later = np.pad(np.full(2 * instance.requests, 15.0), 1)
    return replace(instance, latest=instance.latest + later, capacity=2 * instance.capacity)
