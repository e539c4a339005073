"""`rdarp generate`."""

import argparse
import logging
from pathlib import Path

from rdarp.cli import options
from rdarp.model.errors import InputError

_OWN_FLAGS = {"groups": "cordeau", "afternoon": "paratransit"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("kind", choices=("cordeau", "paratransit", "trips"), help="the style and the file format")
    add("--requests", type=options.count, required=True, metavar="N", help="how many bookings")
    add("--vehicles", type=options.count, metavar="K", help="the fleet (default: one that fits)")
    add(
        "--window",
        type=options.non_negative,
        metavar="MIN",
        help="the width of time windows; riders stay the same (default: 30, or 15 for cordeau)",
    )
    add("--groups", action="store_true", default=None, help="cordeau: parties of up to six")
    add("--afternoon", action="store_true", default=None, help="paratransit: trips back home")
    add("--seed", type=options.whole, metavar="N", help="default: 0")
    add("-o", "--output", type=Path, required=True, metavar="FILE", help="the file to write")
    add("--force", action="store_true", help="replace files that exist")


def run(args: argparse.Namespace) -> int:
    from rdarp.generate import KINDS
    from rdarp.io.paratransit import fleet_in_name

    asked = options.given(args, "vehicles", "window", "seed", *_OWN_FLAGS)
    for flag, kind in _OWN_FLAGS.items():
        if flag in asked and kind != args.kind:
            raise InputError(f"--{flag} applies to {kind} instances only")
    named = fleet_in_name(args.output) if args.kind == "paratransit" else None
    if named and asked.setdefault("vehicles", named) != named:
        raise InputError(f"{args.output}: the name means {named} vehicles, not {args.vehicles}")
    draft = KINDS[args.kind](args.requests, **asked)
    written = draft.write(args.output, force=args.force)
    if args.kind == "paratransit" and not named:
        logging.getLogger("rdarp").warning(
            "this format keeps the fleet size in its name, as in %d-%d-a.csv; "
            "read this file with --vehicles %d",
            *(args.requests, draft.vehicles, draft.vehicles),
        )
    print(f"{args.requests} requests, {draft.vehicles} vehicles: {', '.join(map(str, written))}")
    return 0
