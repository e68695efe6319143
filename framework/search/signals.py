"""Makes Ctrl-C and SIGTERM arrive at safe moments: not within LLVM, nor while results are saved."""

import _thread
import contextlib
import math
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any

from antloom.search.watchdog import ending_if_stuck

_RETRY_SECONDS = 0.01
# `timeout` and impatient people signal twice; the second must not spoil the rescue of the best.
_ECHO_SECONDS = 1.0


class _Interrupter:
    def __init__(self) -> None:
        self.former_hook = sys.unraisablehook
        self._raised_at = -math.inf

    def on_signal(self, number: int, frame: FrameType | None) -> None:
        if time.monotonic() - self._raised_at < _ECHO_SECONDS:
            return
        # Raised within a call to LLVM, it would be lost or turn into a failure to compile.
        modules = (caller.f_globals.get("__name__") for caller, _ in traceback.walk_stack(frame))
        if any(str(module).startswith("llvmlite.binding") for module in modules):
            self._retry()
        else:
            self._raised_at = time.monotonic()
            raise KeyboardInterrupt

    def on_unraisable(self, event: "sys.UnraisableHookArgs") -> None:
        if event.exc_type is KeyboardInterrupt:  # it landed in a finaliser, which cannot raise
            self._retry()
        else:
            self.former_hook(event)

    def _retry(self) -> None:
        self._raised_at = -math.inf
        threading.Timer(_RETRY_SECONDS, _thread.interrupt_main).start()


def terminate_like_interrupt() -> contextlib.AbstractContextManager[None]:
    """Both signals raise KeyboardInterrupt, at the first moment when that is safe."""
    return _interrupting(signal.SIGINT, signal.SIGTERM)


def safe_interrupts() -> contextlib.AbstractContextManager[None]:
    """The same for Ctrl-C alone, unless the program has a handler of its own."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if on_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        return _interrupting(signal.SIGINT)
    return contextlib.nullcontext()


@contextlib.contextmanager
def _interrupting(*numbers: int) -> Iterator[None]:
    interrupter = _Interrupter()
    sys.unraisablehook = interrupter.on_unraisable
    try:
        with _handling(interrupter.on_signal, *numbers), ending_if_stuck(numbers):
            yield
    finally:
        sys.unraisablehook = interrupter.former_hook


@contextlib.contextmanager
def interrupts_deferred() -> Iterator[None]:
    """An interrupt that arrives in this block is raised at its end."""
    received: list[int] = []
    with _handling(lambda number, frame: received.append(number), signal.SIGINT, signal.SIGTERM):
        yield
    if received:
        raise KeyboardInterrupt


@contextlib.contextmanager
def _handling(handler: Callable[[int, FrameType | None], Any], *numbers: int) -> Iterator[None]:
    on_main_thread = threading.current_thread() is threading.main_thread()  # no other may set one
    previous = {number: signal.signal(number, handler) for number in numbers if on_main_thread}
    try:
        yield
    finally:
        for number, former in previous.items():
            signal.signal(number, former)
