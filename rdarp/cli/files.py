"""Reading the instance for a command that will write an answer."""

import argparse
from typing import TYPE_CHECKING

import rdarp
from rdarp.cli import options
from rdarp.io.atomic import require_writable

if TYPE_CHECKING:
    from rdarp.model.instance import Instance


def read_instance(args: argparse.Namespace) -> "Instance":
    """Read FILE, and make sure that the answer can be saved before any time goes into it."""
    instance = rdarp.read(args.file, **options.given(args, *options.READING))
    if args.output:
        require_writable(args.output, [args.file.parent / f for f in instance.source["files"]])
    return instance
