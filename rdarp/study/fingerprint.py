"""Digests of our source, so that Snakemake reruns exactly the jobs that an edit can change."""

import hashlib
from functools import cache

from rdarp.study.shipped import PACKAGE

_READING = ("model/**/*.py", "io/**/*.py")
_COMMANDS = ("cli/solve.py", "cli/pareto.py", "cli/options.py", "cli/files.py")
_PARTS = {
    "solver": (*_READING, "solver/**/*.py", *_COMMANDS),
    "tables": (*_READING, "study/*.py", "study/tables/*.py"),
    "figures": (*_READING, "study/**/*.py", "plotting/*.py"),
}


@cache
def fingerprint(part: str) -> str:
    digest = hashlib.sha256()
    for pattern in _PARTS[part]:
        for path in sorted(PACKAGE.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
