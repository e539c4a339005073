"""Solves on one thread what each line of stdin asks. It runs under any release of rdarp."""

import inspect
import json
import sys
import time

import rdarp


def main() -> None:
    threads = {"threads": 1} if "threads" in inspect.signature(rdarp.solve).parameters else {}
    for line in sys.stdin:
        file, masked, options = json.loads(line)
        instance = rdarp.read(file, arc_mask=masked)
        wall, cpu = time.perf_counter(), time.process_time()
        result = rdarp.solve(instance, **options, **threads)
        times = time.perf_counter() - wall, time.process_time() - cpu
        print(json.dumps([result.status, result.cost, result.bound, *times]), flush=True)


if __name__ == "__main__":
    main()
