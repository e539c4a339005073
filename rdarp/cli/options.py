"""Options that several commands share."""

import argparse
import math
import re
from pathlib import Path
from typing import Any

from rdarp.model.choices import LP_SOLVERS, METHODS

_TRIPS = {
    "settings": ("YAML", "the settings file (default: FILE's name with .yaml)"),
    "date": ("DAY", "the day to plan, from a file of several"),
    "capacity": ("N", "seats in each vehicle"),
    "depot": ("PLACE", "LAT,LON, or its name in the matrix"),
    "shift": ("FROM-TO", "when vehicles may be out, such as 6:00-19:00"),
    "window": ("MIN", "the width of each booking's window (default: 30), or its ends: -15/+15"),
    "service": ("MIN", "the time to board or alight (default: 0)"),
    "wheelchair_service": ("MIN", "the same with a wheelchair (default: --service)"),
    "stop_time": ("MIN", "added once for each visit to a place (default: 0)"),
    "max_ride": ("RULE", "the longest ride: 60 minutes, 1.5x the direct time, or 1.5x+10"),
    "max_duration": ("MIN", "the longest that a vehicle may be out"),
    "speed": ("SPEED", "along straight lines, such as 30km/h or 20mph"),
    "matrix": ("TABLE", "your own travel times, in place of a speed"),
    "traffic": ("FROM-TO=X", "factors on travel times, such as 7:00-9:00=1.3,16:00-18:00=1.2"),
    "distances": ("TABLE", "distances along roads, for the figures (default: straight lines)"),
    "distance_unit": ("UNIT", "miles or km (default: that of the speed or of --distances)"),
    "cost": ("PRICE", "for each run (default: 0)"),
    "cost_per_hour": ("PRICE", "for each hour away from the depot (default: 0)"),
    "cost_per_driving_hour": ("PRICE", "for each hour of driving (default: 60)"),
    "outside_cost": ("RULE", "a taxi's price: 30, or 25+1.2x with x the direct minutes"),
}
READING = ("vehicles", "arc_mask", "multi_depot", "vehicle_cost", "encoding", "sheet", *_TRIPS)
SEARCH = ("time_limit", "method", "lp_solver", "seed", "threads")
RIDER_CAPS = ("max_risk", "max_detour", "max_shared")
CAPS = (*RIDER_CAPS, "max_cost", "allow_unserved")


def non_negative(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f"must be a number, 0 or more, not {text!r}")
    return value


def positive(text: str) -> float:
    if (value := non_negative(text)) == 0:
        raise argparse.ArgumentTypeError("must be more than 0")
    return value


def whole(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a whole number, 0 or more, not {text!r}")
    return int(text)


def count(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"must be a whole number, 1 or more, not {text!r}")
    return int(text)


def with_negative_values(argv: list[str]) -> list[str]:
    """Join `--depot -37.8,144` or `--window -15/+15`, as argparse takes the value for an option."""
    joined: list[str] = []
    for argument in argv:
        if joined[-1:] in (["--depot"], ["--window"]) and re.match(r"-\.?\d", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a trips file or a benchmark instance"
    )
    add = parser.add_argument_group("reading FILE").add_argument
    add("--vehicles", type=count, metavar="K", help="the fleet size, in place of the file's")
    add(
        "--arc-mask",
        action=argparse.BooleanOptionalAction,
        help="allow only the arcs in a paratransit file's -adj.npy",
    )
    add(
        "--multi-depot",
        action=argparse.BooleanOptionalAction,
        help="spread a benchmark file's vehicles over the four depots of Braekers et al.",
    )
    add("--vehicle-cost", type=non_negative, metavar="X", help="added for each that is used")
    add("--encoding", metavar="NAME", help="the code page of text that is not Unicode")
    add("--sheet", metavar="NAME", help="which sheet of a workbook to read")
    add = parser.add_argument_group("settings of a trips file, in place of its YAML's").add_argument
    for name, (metavar, meaning) in _TRIPS.items():
        add(f"--{name.replace('_', '-')}", metavar=metavar, help=meaning)


def add_rider_caps(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("what a plan must meet")
    add = group.add_argument
    add("--max-risk", type=non_negative, metavar="X", help="cap each rider's exposure")
    add("--max-detour", type=non_negative, metavar="X", help="cap each rider's detour")
    add(
        "--max-shared", type=non_negative, metavar="MIN", help="cap any two bookings' time together"
    )
    return group


def add_caps(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = add_rider_caps(parser)
    add = group.add_argument
    add("--max-cost", type=non_negative, metavar="X", help="a budget for the plan's cost")
    add(
        "--allow-unserved",
        action="store_true",
        default=None,
        help="let a plan leave out requests that do not fit",
    )
    return group


def add_search(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("the search")
    add = group.add_argument
    add("--time-limit", type=non_negative, metavar="S", help="stop after S seconds with the best")
    add("--method", choices=METHODS, help="default: auto")
    add("--lp-solver", choices=LP_SOLVERS, help="default: highs")
    add("--seed", type=whole, metavar="N", help="of the heuristic (default: 0)")
    add("--threads", type=count, metavar="N", help="default: the cores that it may use")
    return group


def add_output(parser: argparse.ArgumentParser, name: str) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("output")
    group.add_argument("-o", "--output", type=Path, metavar=name, help="write the answer as JSON")
    group.add_argument("-q", "--quiet", action="store_true", help="show no progress")
    return group


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """The named options that the user set, so that defaults stand in the Python API alone."""
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}
