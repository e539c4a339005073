"""Starts Snakemake on the shipped workflow, in the current folder."""

import logging
import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rdarp.io.atomic import write_bytes
from rdarp.model.errors import InputError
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
    own_config = bool(given & {"--configfile", "--configfiles"})
    if demo and own_config:
        raise InputError("give either `demo` or --configfile; --config changes single keys")
    files = _DEMO_FILES if demo else _STUDY_FILES
    if not own_config and not Path(files[0]).exists():
        copy_missing(files)
    # The user's words come first, or an option of ours that takes a list would swallow targets.
    argv = [*words, "--snakefile", str(SHIPPED / "Snakefile")]
    if demo:
        argv += ["--configfile", files[0]]
    if "--profile" not in given and "SNAKEMAKE_PROFILE" not in os.environ:
        argv += ["--profile", str(SHIPPED / "workflow/profiles/local")]
    with _clearing_a_dead_lock():
        parser, args = parse_args(argv)
        if "demo" in (args.targets or ()):
            raise InputError("`demo` must come first, as in: rdarp study demo -n")
        return 0 if args_to_api(args, parser) else 1


def copy_missing(names: Sequence[str]) -> None:
    """Copy shipped files and folders here, leaving alone any file that exists."""
    for name in names:
        source = SHIPPED / name
        files = [source] if source.is_file() else sorted(source.rglob("*"))
        targets = [file.relative_to(SHIPPED) for file in files if file.is_file()]
        if missing := [target for target in targets if not target.exists()]:
            logger.info("Copying %s into this folder", name)
        for target in missing:
            write_bytes(target, (SHIPPED / target).read_bytes())


@contextmanager
def _clearing_a_dead_lock() -> Iterator[None]:
    """Snakemake's lock outlives a killed run, and would keep it from resuming.

    A run holds a system lock on a marker file, which it deletes at the end. So a marker that
    nobody holds was left by a run that is dead.
    """
    import fcntl

    try:
        _RUNNING.parent.mkdir(exist_ok=True)
        left_behind = _RUNNING.exists()
        marker = _RUNNING.open("a")
    except OSError as error:
        raise InputError(f"{Path.cwd()}: cannot be written: {error.strerror}") from error
    with marker:
        try:
            fcntl.flock(marker, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:  # another run is alive, or the file system has no locks: Snakemake decides
            owned = False
        else:
            owned = True
        if owned and left_behind:
            logger.info("The last run was killed. Resuming.")
            shutil.rmtree(_RUNNING.with_name("locks"), ignore_errors=True)
        try:
            yield
        finally:
            if owned:
                _RUNNING.unlink(missing_ok=True)
