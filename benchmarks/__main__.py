"""Runs the benchmarks and prints times, ratios and peak memory. Use an idle machine."""

import argparse

from benchmarks import calibration, exact, heuristic
from benchmarks.runs import public_file
from benchmarks.startup import startup

OWN_SUITES = {"startup": startup, **exact.SUITES}
SUITES = (*OWN_SUITES, "calibration", *heuristic.MEAN_GAP_TARGETS)
NEED_NO_DATA = ("scaling", "calibration", "days")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"of {', '.join(SUITES)}")
    parser.add_argument("--jobs", type=int, default=2, help="runs at a time (default: 2)")
    parser.add_argument("--seconds", type=float, help="time limit a run (default: the suite's)")
    arguments = parser.parse_args()
    suites = arguments.suites or SUITES
    if unknown := set(suites) - set(SUITES):
        parser.error(f"no such suite: {', '.join(sorted(unknown))}")
    if set(suites) - set(NEED_NO_DATA) and not public_file("a2-16").is_file():
        parser.error("the public instances are missing: set RDARP_DATA to their folder")
    for suite in suites:
        print(f"\n== {suite}", flush=True)
        if suite in OWN_SUITES:
            OWN_SUITES[suite](arguments.jobs, arguments.seconds)
        elif suite == "calibration":
            calibration.main([])
        else:
            seconds = ["--seconds", str(arguments.seconds)] if arguments.seconds else []
            heuristic.main([suite, "--jobs", str(arguments.jobs), *seconds])


if __name__ == "__main__":
    main()
