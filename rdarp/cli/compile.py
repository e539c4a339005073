"""`rdarp compile`."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress")


def run(args: argparse.Namespace) -> int:
    from rdarp.solver import compile_kernels

    compile_kernels()
    return 0
