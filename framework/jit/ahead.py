"""Compiles code that a solve will need later in a second process, on another core.

The compiler is mostly Python, so a thread would not help. The two processes share nothing but the
cache on disk: if the second fails, or is never started, the first compiles everything itself.
"""

import contextlib
import ctypes
import os
import select
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextvars import ContextVar

from antloom.jit import cache
from antloom.jit.mode import takes_shortcuts

_LONGEST_WAIT = 120  # seconds; then the second process is taken to hang
_PR_SET_PDEATHSIG = 1  # Linux: the signal that a process gets when its parent ends


class _Ahead:
    """The second process. Through a pipe it names each entry point as it begins and ends it."""

    def __init__(self, task: Callable[[], None]) -> None:
        self._task: Callable[[], None] | None = task
        self._process = 0
        self._pipe = -1
        self.is_second = False
        self._heard = b""

    def start(self) -> None:
        """Once; and only where a fork is safe, and pays."""
        task, self._task = self._task, None
        if task is None or not _can_fork() or cache.write_failure(cache.code_folder()):
            return
        reader, writer = os.pipe()
        parent = os.getpid()
        with contextlib.suppress(OSError), warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # it counts numpy's idle threads
            self._process = os.fork()
            self.is_second = self._process == 0
        self._pipe, unused = (writer, reader) if self.is_second else (reader, writer)
        os.close(unused)
        if self.is_second:
            _run_silently(task, parent)

    @contextlib.contextmanager
    def turn_at(self, key: str) -> Iterator[None]:
        if self.is_second:
            os.write(self._pipe, f"\n{key}".encode())
        while self._process and self._listen(_LONGEST_WAIT if self._is_at(key) else 0):
            pass
        yield
        if self.is_second:
            os.write(self._pipe, b"\n")

    def close(self) -> None:
        if self._process:
            with contextlib.suppress(OSError):  # the host program may have reaped it
                if os.waitpid(self._process, os.WNOHANG)[0] == 0:
                    os.kill(self._process, signal.SIGKILL)
                    os.waitpid(self._process, 0)
        if self._pipe >= 0:
            os.close(self._pipe)
        self._process, self._pipe = 0, -1

    def _is_at(self, key: str) -> bool:
        return self._heard.endswith(key.encode())

    def _listen(self, seconds: float) -> bool:
        poll = select.poll()
        poll.register(self._pipe, select.POLLIN)
        news = os.read(self._pipe, 4096) if poll.poll(1000 * seconds) else b""
        self._heard += news
        return bool(news)


_current: ContextVar[_Ahead | None] = ContextVar("compiling_ahead", default=None)


@contextlib.contextmanager
def compiling_ahead(task: Callable[[], None] | None) -> Iterator[None]:
    """If this block has to compile, a second process runs the task meanwhile, for its code."""
    if task is None or _current.get() is not None:  # the latter in the search of a part
        yield
        return
    ahead = _Ahead(task)
    token = _current.set(ahead)
    try:
        yield
    finally:
        _current.reset(token)
        ahead.close()


def side_by_side(key: str) -> contextlib.AbstractContextManager[None]:
    """Around the compiling of an entry point. It waits if the second process is at that one."""
    if (ahead := _current.get()) is None:
        return contextlib.nullcontext()
    ahead.start()
    return ahead.turn_at(key)


def is_second_process() -> bool:
    return (ahead := _current.get()) is not None and ahead.is_second


def _can_fork() -> bool:
    if sys.platform != "linux" or not takes_shortcuts():
        return False
    return threading.active_count() == 1 and len(os.sched_getaffinity(0)) > 1


def _run_silently(task: Callable[[], None], parent: int) -> None:
    """Never returns. Whatever goes wrong here, the first process meets too, and reports."""
    try:
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != parent:  # it ended before that call
            return
        for interrupt in (signal.SIGINT, signal.SIGTERM):
            signal.signal(interrupt, signal.SIG_DFL)
        nowhere = os.open(os.devnull, os.O_RDWR)
        for stream in range(3):
            os.dup2(nowhere, stream)
        sys.stdout = sys.stderr = os.fdopen(nowhere, "w")
        task()
    finally:
        os._exit(0)
