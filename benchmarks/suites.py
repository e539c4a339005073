"""What each suite runs."""

import csv
import math
from collections.abc import Iterable
from typing import NamedTuple

from benchmarks.instances import ROOT
from benchmarks.runs import Case, Solver
from rdarp.study.literature import best_published

AUTO = Solver("auto")
HEURISTIC = Solver("heuristic", {"method": "heuristic", "allow_unserved": True})
SETTINGS = ("darp", "risk-30", "risk-15")


class Suite(NamedTuple):
    """With `one_thread` a run has one unless told otherwise; else it has every core.

    With `any_day`, it also takes other days of Chattanooga whose names have that ending, or any
    ending if that is empty.
    """

    about: str
    cases: list[Case]
    solvers: tuple[Solver, ...] = (AUTO,)
    one_thread: bool = False
    any_day: str | None = None


def _reference(table: str) -> list[dict[str, str]]:
    with (ROOT / "tests" / "reference" / f"{table}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _each(names: Iterable[str], settings: Iterable[str], seconds: float) -> list[Case]:
    return [Case(name, setting, seconds) for name in names for setting in settings]


def _cells(seconds: float) -> list[Case]:
    return [
        Case(row["instance"], row["setting"], seconds, float(row["cost"] or math.inf), exact=True)
        for row in _reference("optima")
        if row["instance"].startswith("a") or row["reading"] == "masked"
    ]


def _b_set(seconds: float) -> list[Case]:
    return [
        Case(row["instance"], "darp", seconds, float(row["cost"]), row["proven"] == "yes")
        for row in _reference("best_known")
    ]


def _published(collection: str, seconds: float) -> list[Case]:
    return [
        Case(name, "darp", seconds, best.cost, best.proved, known_bound=best.bound)
        for name, best in best_published().items()
        if best.collection == collection
    ]


def _li_and_lim() -> list[Case]:
    return [
        Case(row["instance"], "darp", 30, float(row["cost"]), vehicles=int(row["vehicles"]))
        for row in _reference("lilim_best_known")
    ]


def _days(about: str, ending: str = "", seconds: float = 60) -> Suite:
    cases = _each((f"day-{day}{ending}" for day in (134, 30, 42, 2)), SETTINGS, seconds)
    return Suite(about, cases, any_day=ending)


def other_days(suite: Suite, names: Iterable[str]) -> list[Case]:
    return _each(names, SETTINGS, suite.cases[0].seconds)


_GROWING = [
    *(f"cordeau-{requests}-0" for requests in (48, 96, 192, 480)),
    *(f"paratransit-{requests}-0" for requests in (30, 60, 120, 300)),
]
_CROWDS = ("school-16", "dialysis-16", "taxi-18", "same8", "school-home")
_FRONTS = ("AM-25-5-b", "AM-32-7-b", "PM-25-5-a", "PM-32-7-c")

SUITES = {
    "cells": Suite("the 163 cells of the paper's main tables", _cells(600), one_thread=True),
    "paper": Suite(
        "those cells by the paper's method too",
        _cells(60),
        (AUTO, Solver("paper", {"method": "paper"})),
        one_thread=True,
    ),
    "b-set": Suite("the b instances", _b_set(300), one_thread=True),
    "fronts": Suite("the paper's four fronts", _each(_FRONTS, ["front"], 600), one_thread=True),
    "cuts": Suite(
        "the cells and the b instances, with and without cuts",
        _cells(300) + _b_set(300),
        (AUTO, Solver("no cuts", {"cuts": []})),
        one_thread=True,
    ),
    "scaling": Suite("growing generated instances", _each(_GROWING, ["darp", "risk-15"], 60)),
    "real-days": _days("whole days of Chattanooga; --only takes any day-N, with any ending"),
    "agency": _days("such days with runs of ten hours; any day-N-agency", "-agency"),
    "agency-long": _days("the same for five minutes", "-agency", 300),
    "paid": _days("the same, paid by the hour; any day-N-paid", "-paid"),
    "paid-mixed": _days("paid, with three types and taxis; any day-N-paid-mixed", "-paid-mixed"),
    "paid-1000": Suite(
        "a generated day of 1,000 bookings, paid", _each(["trips-1000-0-paid"], ["darp"], 600)
    ),
    "mixed-fleets": Suite(
        "day 134 under the agency's rules, and with three types that take breaks",
        _each(["day-134-agency", "day-134-mixed"], ["darp"], 60),
    ),
    "day-336": Suite("a generated day of 336 bookings", _each(["trips-336-0"], ["risk-15"], 300)),
    "crowds": Suite("many riders at one address", _each(_CROWDS, ["darp"], 30)),
    "multi-depot": Suite(
        "the a instances with four depots", _published("multi-depot", 120), one_thread=True
    ),
    "malheiros": Suite("mixed riders and fleets, with four depots", _published("malheiros", 120)),
    "ropke": Suite("long routes, at 10,000 a vehicle", _published("ropke", 120)),
    "sartori": Suite("four cities' roads, at the best-known fleet", _published("sartori", 120)),
    "r-proofs": Suite("the R instances, to a proof or a bound", _published("r-set", 300)),
    "extended": Suite(
        "a8-96 and b8-96 with wider windows and twice the seats",
        _each(["a8-96-extended", "b8-96-extended"], ["darp"], 120),
    ),
    "r-set": Suite(
        "the heuristic on the R instances", _published("r-set", 60), (HEURISTIC, Solver("ortools"))
    ),
    "a-set": Suite(
        "the heuristic on the a instances",
        [case for case in _cells(10) if case.name.startswith("a") and case.known != math.inf],
        (HEURISTIC, Solver("ortools")),
    ),
    "large-days": Suite(
        "the heuristic on generated days of 336 and 3,000 bookings",
        [*_each(["trips-336-0"], ["darp", "risk-15"], 60), Case("trips-3000-0", "risk-15", 570)],
        (HEURISTIC, Solver("ortools")),
    ),
    "lilim": Suite(
        "the heuristic on Li and Lim's 200 stops, at the best-known fleet",
        _li_and_lim(),
        (HEURISTIC, Solver("pyvrp"), Solver("vroom")),
    ),
}
