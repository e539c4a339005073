"""`rdarp check`."""

import argparse
import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

import rdarp
from rdarp.cli import options
from rdarp.io.phrases import counted
from rdarp.model.result import Front, Result, caps_sharing

BROKEN = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "FILE is read, and the plan is capped, as the result says; options replace what it says. "
        "Exits 0 if the plan holds, and 1 with each violation if not."
    )
    options.add_caps(parser)
    options.add_reading(parser)
    parser.add_argument("result", type=Path, metavar="result.json", help="a result or a front")


def run(args: argparse.Namespace) -> int:
    from rdarp.io.reading import read_again

    answer = rdarp.load(args.result)
    stored = answer.instance.get("options", {})
    instance = read_again(args.file, stored, **options.given(args, *options.READING))
    if answer.instance.get("sha256") not in (None, instance.source["sha256"]):
        logging.getLogger("rdarp").warning(
            "the checksum differs: %s was made from other input than %s as it is read now",
            args.result,
            args.file,
        )
    answer = _with_caps(answer, options.given(args, *options.CAPS))
    violations = rdarp.check(instance, answer)
    print("\n".join(violations) or _verdict(answer))
    return BROKEN if violations else 0


def _with_caps(answer: Result | Front, caps: dict[str, Any]) -> Result | Front:
    if isinstance(answer, Result):
        return replace(answer, options=answer.options | caps)
    points = tuple(replace(point, options=point.options | caps) for point in answer.points)
    return replace(answer, points=points)


def _verdict(answer: Result | Front) -> str:
    if isinstance(answer, Front) and answer.points:
        return f"the front holds: every plan of {len(answer.points)} passes"
    if isinstance(answer, Result) and answer.has_plan:
        left_out = f", {len(answer.unserved)} unserved" if answer.unserved else ""
        outside = f", {len(answer.outside)} by taxi" if answer.outside else ""
        kept = f", promises kept within {answer.options.get('keep_within') or 0:g} minutes"
        kept *= bool(answer.promises)
        if answer.broken:
            kept = f", but for {counted(len(answer.broken), 'limit')} that it lists as broken"
        shared = f", max shared {answer.max_shared:.4f}" if caps_sharing(answer) else ""
        past = "" if answer.now is None else ", its history included"
        return (
            f"the plan holds{past}: cost {answer.cost:.4f}, max risk {answer.max_risk:.4f}, "
            f"max detour {answer.max_detour:.4f}{shared}{outside}{left_out}{kept}"
        )
    return f"there is no plan to check: the status is {answer.status}"
