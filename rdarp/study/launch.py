"""Starts Snakemake on the shipped workflow, in the current folder or that of -d."""

import argparse
import hashlib
import json
import logging
import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from rdarp.io.atomic import write_bytes
from rdarp.model.errors import InputError
from rdarp.study.config_file import read_config
from rdarp.study.jobs.server import warm_processes
from rdarp.study.shipped import SHIPPED

logger = logging.getLogger("rdarp")

_STUDY_FILES = ("config/config.yaml", "workflow/profiles/slurm")
_DEMO_FILES = ("config/demo.yaml", "workflow/profiles/slurm", "instances/demo", "examples")
_RUNNING = Path(".snakemake/rdarp-running")


def launch(demo: bool, words: Sequence[str]) -> int:
    if os.name == "nt":
        raise InputError("the study needs Linux or macOS; on Windows, run it under WSL")
    from snakemake.cli import args_to_api, parse_args

    given = {word.partition("=")[0] for word in words}
    # The user's words come first, or an option of ours that takes a list would swallow targets.
    argv = [*words, "--snakefile", str(SHIPPED / "Snakefile")]
    if "--profile" not in given and "SNAKEMAKE_PROFILE" not in os.environ:
        argv += ["--profile", str(SHIPPED / "workflow/profiles/local")]
    parser, args = parse_args(argv)
    if "demo" in (args.targets or ()):
        raise InputError("`demo` must come first, as in: rdarp study demo -n")
    if demo and args.configfile:
        raise InputError("give either `demo` or --configfile; --config changes single keys")
    folder = Path(args.directory or "")
    files = _DEMO_FILES if demo else _STUDY_FILES
    if not args.configfile and not (folder / files[0]).exists():
        copy_missing(files, folder)
    configs = [folder / files[0]] if demo else args.configfile or []
    local = args.executor in (None, "local")
    if local and not any(word.startswith("--max-jobs-per") for word in given):
        # For each job that ends, the limiter would wake the scheduler once a second from then on.
        args.max_jobs_per_timespan = None
    with ExitStack() as stack:
        stack.enter_context(_clearing_a_dead_lock(folder.absolute()))
        args.configfile = [_as_json(Path(config), folder) for config in configs]
        if local and _runs_in_this_environment(args):
            stack.enter_context(warm_processes())
        return 0 if args_to_api(args, parser) else 1


def copy_missing(names: Sequence[str], folder: Path) -> None:
    """Copy shipped files and folders there, leaving alone any file that exists."""
    for name in names:
        source = SHIPPED / name
        files = [source] if source.is_file() else sorted(source.rglob("*"))
        targets = [file.relative_to(SHIPPED) for file in files if file.is_file()]
        if missing := [target for target in targets if not (folder / target).exists()]:
            logger.info("Copying %s into %s", name, folder if folder.parts else "this folder")
        for target in missing:
            write_bytes(folder / target, (SHIPPED / target).read_bytes())


def _as_json(config: Path, folder: Path) -> Path:
    """Snakemake would read the file by YAML's own rules. It is handed what we read instead."""
    content = json.dumps(read_config(config)).encode()
    copy = folder / f".snakemake/rdarp-configs/{hashlib.sha256(content).hexdigest()[:16]}.json"
    write_bytes(copy, content)
    return copy.absolute()


def _runs_in_this_environment(args: argparse.Namespace) -> bool:
    deployed = args.use_conda or args.use_apptainer or args.use_envmodules
    return not (deployed or args.software_deployment_method or args.dryrun or args.touch)


@contextmanager
def _clearing_a_dead_lock(folder: Path) -> Iterator[None]:
    """Snakemake's lock outlives a killed run, and would keep it from resuming.

    A run holds a system lock on a marker file, which it deletes at the end. So a marker that
    nobody holds was left by a run that is dead.
    """
    import fcntl

    running = folder / _RUNNING
    try:
        running.parent.mkdir(parents=True, exist_ok=True)
        left_behind = running.exists()
        marker = running.open("a")
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from error
    with marker:
        try:
            fcntl.flock(marker, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:  # another run is alive, or the file system has no locks: Snakemake decides
            owned = False
        else:
            owned = True
        if owned and left_behind:
            logger.info("The last run was killed. Resuming.")
            shutil.rmtree(running.with_name("locks"), ignore_errors=True)
        try:
            yield
        finally:
            if owned:
                running.unlink(missing_ok=True)
