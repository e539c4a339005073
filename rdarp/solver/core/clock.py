"""The time limit, Ctrl-C, and where the time went."""

import logging
import math
import signal
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

logger = logging.getLogger("rdarp")


class Stopped(Exception):
    """The search cannot go on. The message tells the user why."""


class Clock:
    """Counts a solve's seconds, leaving out the loading and one-off compiling of kernels.

    Kernels work in slices of a fraction of a second and return to Python, which calls `check`.
    """

    def __init__(self, limit: float | None = None) -> None:
        self.limit = math.inf if limit is None else limit
        self.interrupted = False
        self.phases: dict[str, float] = defaultdict(float)
        self._kernels = _KernelTimer()
        self._start = time.perf_counter()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._start - self._kernels.seconds

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.limit - self.elapsed)

    @property
    def expired(self) -> bool:
        return self.remaining == 0.0

    @property
    def stop_reason(self) -> str:
        return "interrupted" if self.interrupted else "the time limit was reached"

    def seconds(self) -> dict[str, float]:
        spent = {"total": self.elapsed, "master": 0.0, "pricing": 0.0, **self.phases}
        return {phase: round(value, 4) for phase, value in spent.items()}

    def check(self) -> None:
        if self.expired:
            raise Stopped(self.stop_reason)

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        start = self.elapsed
        try:
            yield
        finally:
            self.phases[name] += self.elapsed - start

    @contextmanager
    def share(self, seconds: float) -> Iterator[None]:
        """Expire after at most `seconds` more, for the length of the block."""
        whole = self.limit
        self.limit = min(whole, self.elapsed + seconds)
        try:
            yield
        finally:
            self.limit = whole

    @contextmanager
    def running(self) -> Iterator["Clock"]:
        """Watch for compilation, and turn a first Ctrl-C into an expired clock."""
        owns_signal = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if owns_signal:
            signal.signal(signal.SIGINT, self._interrupt)
        try:
            with (
                event.install_listener("numba:compiler_lock", self._kernels),
                event.install_listener("numba:compile", _CompileNotice()),
            ):
                yield self
        finally:
            if owns_signal:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    def _interrupt(self, *_: Any) -> None:
        if self.interrupted:
            raise KeyboardInterrupt
        self.interrupted = True


class _KernelTimer(event.Listener):
    """Times numba's lock, which it holds both to compile kernels and to load them."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._depth = 0
        self._since = 0.0

    def on_start(self, event: Any) -> None:
        if self._depth == 0:
            self._since = time.perf_counter()
        self._depth += 1

    def on_end(self, event: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.seconds += time.perf_counter() - self._since


class _CompileNotice(event.Listener):
    def __init__(self) -> None:
        self._given = False

    def on_start(self, event: Any) -> None:
        if not self._given:
            logger.info("Compiling the solver: up to a minute, once, outside the time limit.")
        self._given = True

    def on_end(self, event: Any) -> None:
        pass
