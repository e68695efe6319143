"""Has worker processes do runs, so that a run that crashes or hangs harms no other.

They are plain subprocesses. Unlike multiprocessing's, they do not import the user's script again,
and a Dask worker may start them.
"""

import contextlib
import json
import pickle
import signal
import subprocess
import sys
import threading
from typing import Any, NamedTuple

from antloom.experiments.running.candidate import Candidate
from antloom.experiments.storage.store import Outcome

_LONGEST_IDLE_SECONDS = 120
_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from antloom.experiments.running.worker import main; main()"
)


class Job(NamedTuple):
    """One run. What may hold a plugin's code stays pickled until it reaches the worker."""

    recipe: bytes
    sources: bytes
    versions: dict[str, str]
    problem: bytes
    seed: int
    threads: int
    timeout: float | None
    setting: tuple[tuple[str, Any], ...] = ()
    candidate: Candidate | None = None


class Unfit(NamedTuple):
    """Why a worker cannot do a job. That is no fault of the run's, so it is not recorded."""

    reason: str


class Reply(NamedTuple):
    outcome: Outcome | Unfit
    worker_lives: bool


class WorkerPool:
    """As many workers as there are threads that call `do` at once."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._dismissed = False
        self._timer: threading.Timer | None = None

    def do(self, job: Job) -> Outcome | Unfit:
        with self._lock:
            if self._dismissed:
                return Unfit("the study has ended.")
            if any(worker.process.poll() is not None for worker in self._idle):
                self._close_idle()  # killed while it waited, which is not the next run's doing
            worker = self._idle.pop() if self._idle else _Worker()
            self._busy.add(worker)
        reply = worker.do(job)
        with self._lock:
            self._busy.remove(worker)
            if self._dismissed:
                reply = Reply(Unfit("the study has ended."), worker_lives=False)
            elif reply.worker_lives:
                self._idle.append(worker)
                self._restart_timer()
        if not reply.worker_lives:
            worker.close()
        return reply.outcome

    def dismiss(self) -> None:
        """End every worker, at once."""
        with self._lock:
            self._dismissed = True
            for worker in self._busy:
                worker.process.kill()
            if self._timer is not None:
                self._timer.cancel()
            self._close_idle()

    def _restart_timer(self) -> None:
        """On a cluster, nobody dismisses the worker pool of a study that was killed."""
        if self._timer is not None:
            self._timer.cancel()
        self._timer = threading.Timer(_LONGEST_IDLE_SECONDS, self._close_idle)
        self._timer.daemon = True
        self._timer.start()

    def _close_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().close()


class _Worker:
    def __init__(self) -> None:
        self._is_ready = False
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, json.dumps(list(map(str, sys.path)))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Ctrl-C must reach only the study, or the runs under way would count as failed.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def do(self, job: Job) -> Reply:
        assert self.process.stdin
        assert self.process.stdout
        try:
            self._is_ready = self._is_ready or pickle.load(self.process.stdout)
            pickle.dump(job, self.process.stdin)
            self.process.stdin.flush()
            reply: Reply = pickle.load(self.process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            with contextlib.suppress(OSError):
                self.process.stdin.close()  # ends it, if it still lives
            status = self.process.wait()
            cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            if not self._is_ready:
                return Reply(Unfit(f"its process did not start: {cause}."), worker_lives=False)
            return Reply(Outcome(error=f"Its worker died: {cause}."), worker_lives=False)
        return reply

    def close(self) -> None:
        self.process.kill()
        with contextlib.suppress(OSError), self.process:
            pass
