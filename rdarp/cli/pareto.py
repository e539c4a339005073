"""`rdarp pareto`."""

import argparse

import rdarp
from rdarp.cli import options
from rdarp.cli.files import read_instance
from rdarp.cli.stopping import delivering
from rdarp.model.choices import MEASURES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the front").add_argument
    add("--measure", choices=MEASURES, help="what cost is traded for (default: risk)")
    add(
        "--step",
        type=options.positive,
        metavar="X",
        help="how far the cap falls below each point (default: 0.01)",
    )
    options.add_rider_caps(parser)
    options.add_output(parser, "front.json")
    options.add_search(parser)
    options.add_reading(parser)


def run(args: argparse.Namespace) -> int:
    instance = read_instance(args)
    asked = options.given(args, "measure", "step", *options.RIDER_CAPS, *options.SEARCH)
    front = rdarp.pareto_front(instance, **asked)
    with delivering(front, args.output):
        return 0
