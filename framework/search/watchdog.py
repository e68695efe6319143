"""Ends the process at a second Ctrl-C if a compiled loop never returns.

Python runs a signal's handler only between two of its own instructions, so never within compiled
code. But it reports each signal to a socket at once, where a thread can wait for it.
"""

import _thread
import contextlib
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Collection, Iterator
from types import FrameType

_PATIENCE = 1.0  # seconds; a healthy loop returns within a few tens of milliseconds
_STATUS = 130


@contextlib.contextmanager
def ending_if_stuck(numbers: Collection[int]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():  # no other may take signals
        yield
        return
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    former = signal.set_wakeup_fd(writer.fileno())
    # Not one of threading's, whose count decides whether a fork is safe. This one holds no lock.
    _thread.start_new_thread(_watch, (reader, numbers, former))
    try:
        yield
    finally:
        signal.set_wakeup_fd(former)
        writer.shutdown(socket.SHUT_WR)
        writer.close()


def _watch(reader: socket.socket, numbers: Collection[int], former: int) -> None:
    count = 0
    with reader:
        while received := reader.recv(1):
            with contextlib.suppress(OSError):
                os.write(former, received)  # an event loop may be waiting for it
            count += received[0] in numbers
            if count >= 2 and received[0] in numbers:
                _end_if_stuck()


def _end_if_stuck() -> None:
    running = _compiled_calls()
    time.sleep(_PATIENCE)
    for frame in running & _compiled_calls():
        name = frame.f_locals["self"].__qualname__
        message = (
            f"Stopped: the compiled function {name} does not return. A plugin that it calls may "
            "have an endless loop. With --debug, Ctrl-C shows where.\n"
        )
        with contextlib.suppress(OSError):
            os.write(2, message.encode())
        os._exit(_STATUS)


def _compiled_calls() -> set[FrameType]:
    frames = sys._current_frames().values()  # noqa: SLF001 (documented, in spite of its name)
    return {frame for frame in frames if frame.f_code.co_qualname == "Compiled.__call__"}
