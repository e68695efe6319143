"""Clocks that leave out the time spent compiling."""

import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

# The clocks of the current search and of any that enclose it. Searches in other threads have their
# own.
_running: ContextVar[tuple["Clock", ...]] = ContextVar("running_clocks", default=())


class Clock:
    """A monotonic clock that pauses while the code that it times waits for the compiler."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._lost = self._paused_at = 0.0
        self._pauses = 0  # several threads of one search may wait at once

    def __call__(self) -> float:
        with self._lock:
            return (self._paused_at if self._pauses else time.perf_counter()) - self._lost

    @contextmanager
    def timing(self) -> Iterator[None]:
        """Pause this clock during any compilation that the code in this block causes."""
        token = _running.set((*_running.get(), self))
        try:
            yield
        finally:
            _running.reset(token)

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._lock:
            if not self._pauses:
                self._paused_at = time.perf_counter()
            self._pauses += 1
        try:
            yield
        finally:
            with self._lock:
                self._pauses -= 1
                if not self._pauses:
                    self._lost += time.perf_counter() - self._paused_at


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Pause the clocks that time the caller."""
    with ExitStack() as pauses:
        for clock in _running.get():
            pauses.enter_context(clock.paused())
        yield
