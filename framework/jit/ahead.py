"""Uses a second process, on another core, to compile code that a solve will need later.

The compiler is mostly Python, so a thread would not help. The two processes share code only through
the disk cache. If the second fails or is never started, the first compiles everything itself.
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

_LONGEST_WAIT = 120  # seconds; after this the second process is assumed to hang
_PR_SET_PDEATHSIG = 1  # Linux: the signal that a process gets when its parent ends


class _Ahead:
    """The second process. It reports through a pipe when it starts and ends each entry point."""

    def __init__(self, task: Callable[[], None]) -> None:
        self._task: Callable[[], None] | None = task
        self._process = 0
        self._pipe = -1
        self.is_second = False
        self._heard = b""

    def start(self) -> None:
        """Start the second process, at most once, and only if a fork is safe and saves time."""
        task, self._task = self._task, None
        if task is None or not _can_fork() or cache.write_failure(cache.code_folder()):
            return
        reader, writer = os.pipe()
        parent = os.getpid()
        with contextlib.suppress(OSError), warnings.catch_warnings():
            # Python warns about a fork with threads, and counts numpy's idle threads.
            warnings.simplefilter("ignore", DeprecationWarning)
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
    """Run `task` in a second process as soon as this block has to compile anything.

    The task is run only so that the code it compiles reaches the disk cache.
    """
    # A subproblem's search is already in such a block.
    if task is None or _current.get() is not None:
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
    """A context for compiling an entry point. It waits while the second process compiles it."""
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
    """Run the task in the second process without any output, and then end that process.

    Errors are ignored, because the first process will meet the same errors and report them.
    """
    try:
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != parent:  # the parent ended before `prctl` took effect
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
