"""`python -m rdarp.study.job USAGE WORDS...`: runs `rdarp WORDS...` and records what it took."""

import json
import re
import resource
import signal
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from rdarp.cli.main import main
from rdarp.io.atomic import write_text


def run(usage: Path, words: Sequence[str]) -> int:
    # On Ctrl-C a solve would write its best plan and succeed, and pass for a finished job.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    start = time.perf_counter()
    code = main(words)
    if code == 0:
        used = {
            "wall_seconds": time.perf_counter() - start,
            "cpu_seconds": time.process_time(),
            "peak_mb": _peak_bytes() / 1e6,
        }
        write_text(usage, json.dumps({"format": 1, **used}) + "\n")
    return code


def _peak_bytes() -> int:
    """The kernel's own high-water mark. Snakemake's benchmarks sample, and miss short peaks."""
    status = Path("/proc/self/status")
    # On Linux, getrusage also counts the memory of the process that started this one.
    if status.exists() and (found := re.search(r"VmHWM:\s*(\d+) kB", status.read_text())):
        return 1024 * int(found[1])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak


if __name__ == "__main__":
    sys.exit(run(Path(sys.argv[1]), sys.argv[2:]))
