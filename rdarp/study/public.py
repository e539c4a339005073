"""The public instances: where each collection comes from, and which files a name stands for."""

import re
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from rdarp.study.literature import best_published
from rdarp.study.names import MASKED, MULTI_DEPOT, PARATRANSIT, USUAL_WIDTH, at_width
from rdarp.study.shipped import SHIPPED

PUBLIC = "instances/public"
CARTA_DAY = re.compile(r"carta-(?P<day>0|[1-9]\d*)(?P<paid>-paid)?")
# What a paid day adds to its settings. The rates are our assumptions.
PAID = {"cost": 60, "cost_per_hour": 45, "cost_per_driving_hour": 15}
_CARTA_TRIPS = "carta/para_transit_trips_2021.csv"
_PERIODS = {"AM": "morning", "PM": "afternoon"}


class Source(NamedTuple):
    """A folder in a repository on GitHub, at a pinned commit."""

    repository: str
    commit: str
    folder: str


SOURCES = {
    "cordeau": Source(
        "garciparedes/jinete",
        "6ed5687b2016aa7eb1f6499470c6ea21a9a57b8a",
        "res/datasets/cordeau-laporte/",
    ),
    "paratransit": Source("sguo28/rdarp_instance", "691886c7ff4b05ea2336ab660ee3f73ef10564fc", ""),
    "carta": Source(
        "smarttransit-ai/ijcai22", "b68067834215b2ac1cb83045c5206ff6df8cf487", "data/AGENCY_A/base/"
    ),
    "lilim": Source("zhu-he/pdptw-data", "483aa41ac3a1874e43cfbb17379bb94df4702315", "200/"),
    "malheiros": Source(
        "igormalheiros/Instances-MDHDARP", "3cdc9c38295ab767a726aa02d3f7b99f0ebcdf06", ""
    ),
    "ropke": Source(
        "artalvpes/VRPSolverDemos", "14a29d44eb569cd52b04d5a93c2440ed5dad3b9e", "PDPTW/data/Ropke/"
    ),
    "sartori": Source(
        "lasseruttert/rl-memetic-pdptw", "a0df55139c8703d299c27cff274f9df26dc72403", "data/n100/"
    ),
}
_ROPKE_VEHICLE_COST = 10_000


@cache
def checksums() -> dict[str, str]:
    """The SHA-256 of every public file, by its path in the data folder."""
    lines = (SHIPPED / "instances/public.sha256").read_text().splitlines()
    return {name: digest for digest, name in map(str.split, lines)}


def files_of(name: str) -> list[str]:
    """An instance's files in the data folder, the main one first; none if it is not public."""
    plain = name.removesuffix(MASKED)
    if found := PARATRANSIT.fullmatch(plain):
        folder = f"paratransit/{_PERIODS[found['period']]}/tw_{found['width'] or USUAL_WIDTH}"
        endings = [".csv", ".npy", *["-adj.npy"] * (plain != name)]
        files = [f"{folder}/{found['size']}-{found['draw']}{ending}" for ending in endings]
    elif CARTA_DAY.fullmatch(name):
        files = [_CARTA_TRIPS]
    else:
        file = _text_files().get(name.removesuffix(MULTI_DEPOT), "")
        files = [file] if file.startswith("cordeau/") or name in _text_files() else []
    return files if all(file in checksums() for file in files) else []


def read_options(name: str) -> dict[str, Any]:
    """What the published results of an instance assume, and its file does not say."""
    collection = _text_files().get(name, "").partition("/")[0]
    if collection == "ropke":
        return {"vehicle_cost": _ROPKE_VEHICLE_COST}
    if collection == "sartori":
        return {"vehicles": best_published()[name].vehicles}
    return {"multi_depot": True} if collection == "malheiros" or name.endswith(MULTI_DEPOT) else {}


@cache
def _text_files() -> dict[str, str]:
    """The instances that are one text file, by name."""
    files = (file for file in checksums() if file.endswith(".txt"))
    return {Path(file).stem.removesuffix("hetIUY"): file for file in files}


@cache
def public_names(*collections: str) -> list[str]:
    """The names in these collections, but for Chattanooga's days and other readings of a file."""
    periods = {folder: period for period, folder in _PERIODS.items()}
    names = list(_text_files())
    for file in map(Path, checksums()):
        if file.suffix == ".csv" and file.parts[0] == "paratransit":
            width = int(file.parts[2].removeprefix("tw_"))
            names.append(at_width(f"{periods[file.parts[1]]}-{file.stem}", width))
    return [name for name in names if "".join(files_of(name)).partition("/")[0] in collections]


def main_file(folder: Path, name: str) -> Path:
    """The file to read for a public instance, in a data folder such as RDARP_DATA."""
    if not (files := files_of(name)):
        raise KeyError(f"{name!r} is no public instance")
    return folder / files[0]
