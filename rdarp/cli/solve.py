"""`rdarp solve`."""

import argparse
from pathlib import Path

import rdarp
from rdarp.cli import options
from rdarp.cli.files import read_instance, write_manifests
from rdarp.model.choices import CUT_FAMILIES, MEASURES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_caps(parser).add_argument(
        "--measure", choices=MEASURES, help="what to minimise within --max-cost"
    )
    options.add_output(parser, "result.json").add_argument(
        "--manifests",
        type=Path,
        metavar="DIR",
        help="write the drivers' pages, the riders' sheet and the timeline there",
    )
    search = options.add_search(parser)
    search.add_argument(
        "--cuts", type=_cuts, metavar="LIST", help=f"none, all, or some of {','.join(CUT_FAMILIES)}"
    )
    search.add_argument("--root-only", action="store_true", help="stop after the root node")
    options.add_reading(parser)


def run(args: argparse.Namespace) -> int:
    instance = read_instance(args, args.manifests)
    asked = options.given(args, *options.CAPS, *options.SEARCH, "measure", "cuts", "root_only")
    result = rdarp.solve(instance, **asked)
    try:
        if args.output:
            rdarp.save(result, args.output)
        if args.manifests:
            write_manifests(instance, result, args.manifests)
    finally:
        print(result.summary())
    return 0


def _cuts(text: str) -> list[str]:
    if text in ("none", "all"):
        return list(CUT_FAMILIES) if text == "all" else []
    names = [name.strip() for name in text.split(",")]
    for name in names:
        if name not in CUT_FAMILIES:
            raise argparse.ArgumentTypeError(
                f"{name!r} is no family of cuts; give none, all, "
                f"or some of {','.join(CUT_FAMILIES)}"
            )
    return list(dict.fromkeys(names))
