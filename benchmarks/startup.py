"""How long whole commands take: the first use, a small solve and the help."""

import os
import subprocess
import sys
import time
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.instances import file_of


def startup() -> None:
    with TemporaryDirectory() as empty_cache:

        def timed(*arguments: str) -> float:
            began = time.perf_counter()
            subprocess.run(
                [sys.executable, "-m", "rdarp", *arguments],
                check=True,
                capture_output=True,
                env=os.environ | {"NUMBA_CACHE_DIR": empty_cache},
            )
            return time.perf_counter() - began

        solve = ("solve", str(file_of("a2-16")))
        first = timed(*solve)
        print(f"first rdarp solve a2-16, compiling       {first:6.2f} s")
        print(f"that and rdarp compile, for all of auto  {first + timed('compile'):6.2f} s")
        for title, arguments in (("rdarp solve a2-16", solve), ("rdarp --help", ("--help",))):
            print(
                f"{title + ', median of 5':<41}{median(timed(*arguments) for _ in range(5)):6.2f} s"
            )
