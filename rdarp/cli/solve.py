"""`rdarp solve`."""

import argparse

import rdarp
from rdarp.cli import options
from rdarp.cli.files import read_instance

CUTS = ("infeasible-path", "two-path", "capacity")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_caps(parser).add_argument(
        "--measure", choices=options.MEASURES, help="what to minimise within --max-cost"
    )
    options.add_output(parser, "result.json")
    search = options.add_search(parser)
    search.add_argument(
        "--cuts", type=_cuts, metavar="LIST", help=f"none, all, or some of {','.join(CUTS)}"
    )
    search.add_argument("--root-only", action="store_true", help="stop after the root node")
    options.add_reading(parser)


def run(args: argparse.Namespace) -> int:
    instance = read_instance(args)
    asked = options.given(args, *options.CAPS, *options.SEARCH, "measure", "cuts", "root_only")
    result = rdarp.solve(instance, **asked)
    if args.output:
        rdarp.save(result, args.output)
    print(result.summary())
    return 0


def _cuts(text: str) -> list[str]:
    if text in ("none", "all"):
        return list(CUTS) if text == "all" else []
    names = [name.strip() for name in text.split(",")]
    for name in names:
        if name not in CUTS:
            raise argparse.ArgumentTypeError(
                f"{name!r} is no family of cuts; give none, all, or some of {','.join(CUTS)}"
            )
    return list(dict.fromkeys(names))
