"""A process that does runs, one after another: jobs come on stdin, and outcomes go to stdout."""

import faulthandler
import functools
import gc
import importlib.abc
import importlib.util
import json
import linecache
import math
import os
import pickle
import queue
import signal
import sys
import threading
import time
import warnings
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import IO, Any, NoReturn

from antloom.errors import AntloomError, PluginWarning
from antloom.experiments.running.provenance import ModuleSource, versions
from antloom.experiments.running.sweep import amounts
from antloom.experiments.running.worker_pool import Job, Reply, Unfit
from antloom.experiments.storage.store import Outcome
from antloom.extension.loading import describe_failure
from antloom.jit.clock import Clock
from antloom.model.plan import Plan
from antloom.model.problem import Problem
from antloom.model.vehicles import are_told_apart
from antloom.recipe import Recipe
from antloom.solving import Progress, solve

_SECONDS_BETWEEN_LOOKS = 0.25
_LONGEST_ITERATION = 600
_LONGEST_COMPILATION = 1800
_LONGEST_HOLD_OF_THE_GIL = 120
_SECONDS_OF_GRACE = 10


def main() -> NoReturn:
    # What plugins print or read must not touch the two channels.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    # A job scheduler signals every process. The study's answers, and this one ends with it.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *details: None)
    pickle.dump(True, replies)
    replies.flush()
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, jobs), daemon=True).start()
    watchdog = _Watchdog(replies)
    threading.Thread(target=watchdog.watch, daemon=True).start()
    finder = _SentModules()
    sys.meta_path.insert(0, finder)
    while True:
        job = jobs.get()
        finder.sources |= pickle.loads(job.sources)
        watchdog.answer(_do(job, watchdog))
        # Or the collector would go through all of numba's objects on some later run's clock.
        gc.collect()
        gc.freeze()


def _listen(requests: IO[bytes], jobs: "queue.SimpleQueue[Job]") -> NoReturn:
    """End with the parent, even in the middle of a run and even if it was killed."""
    try:
        while True:
            jobs.put(pickle.load(requests))
    finally:
        os._exit(0)


def _do(job: Job, watchdog: "_Watchdog") -> Outcome | Unfit:
    try:
        recipe, problem = _load_recipe(job.recipe), pickle.loads(job.problem)
    except Exception as error:
        return Unfit(f"it cannot load the recipe or its plugins. {_describe(error)}")
    if (found := versions(recipe)) != job.versions:
        return Unfit(f"it has {_listed(found)}, but the study has {_listed(job.versions)}.")
    watchdog.start(job.timeout)
    try:
        with watchdog.clock.timing():
            recipe = job.candidate.within(recipe) if job.candidate else recipe
            result = solve(
                problem, recipe, seed=job.seed, threads=job.threads, observers=[watchdog]
            )
            facts = _plan_facts(problem, result)
            if job.setting and result.feasible:
                registry = recipe.algorithm.registry
                facts["amounts"] = amounts(problem, result, dict(job.setting), registry)
    except BaseException as error:  # a plugin may call sys.exit
        return Outcome(error=_describe(error))
    return Outcome(
        cost=result.cost if math.isfinite(result.cost) else None,
        feasible=result.feasible,
        seconds=result.seconds,
        iterations=result.iterations,
        stopped_by=result.stopped_by,
        routes=json.dumps([route.stops for route in result.routes], separators=(",", ":")),
        history=json.dumps([(round(at, 6), *rest) for at, *rest in result.history]),
        step_seconds=json.dumps(result.step_seconds),
        plan=json.dumps(facts, separators=(",", ":")),
        parts=json.dumps({"skipped": result.skipped, "caveats": result.caveats}),
    )


def _plan_facts(problem: Problem, plan: Plan) -> dict[str, Any]:
    facts: dict[str, Any] = {"terms": {t: x for t, x in plan.terms.items() if math.isfinite(x)}}
    if are_told_apart(problem):
        facts["vehicles"] = [route.vehicle for route in plan.routes]
    if problem.objective == "longest":
        facts["longest"] = max((route.duration for route in plan.routes), default=0.0)
    if problem.allow_unserved:
        left = set(plan.unserved)
        required = problem.replace(allow_unserved=False).required
        missed = [stop for stop in left if required[stop]]
        missed += [group[0] for group in problem.groups if group[1:] and left.issuperset(group)]
        facts["unserved"] = int(problem.importance[missed].sum())
    return facts


@functools.lru_cache(256)
def _load_recipe(pickled: bytes) -> Recipe:
    with warnings.catch_warnings(action="ignore", category=PluginWarning):  # the study has told
        recipe: Recipe = pickle.loads(pickled)
    return recipe


def _describe(error: BaseException) -> str:
    text = str(error) if isinstance(error, AntloomError) else describe_failure(error)
    return text.encode(errors="replace").decode()


def _listed(packages: dict[str, str]) -> str:
    return ", ".join(f"{name} {version}".strip() for name, version in packages.items())


class _Watchdog:
    """Ends the process when a run hangs. Its clock stands still while the run compiles."""

    def __init__(self, replies: IO[bytes]) -> None:
        self.clock = Clock()
        self._replies = replies
        self._lock = threading.Lock()
        self._timeout: float | None = None
        self._since: float | None = None

    def start(self, timeout: float | None) -> None:
        with self._lock:
            self._timeout, self._since = timeout, self.clock()
            self._guard_the_gil()

    def __call__(self, progress: Progress) -> None:
        if self._timeout is None:
            self._since = self.clock()

    def answer(self, outcome: Outcome | Unfit) -> None:
        with self._lock:
            self._since = None
            self._send(Reply(outcome, worker_lives=True))

    def watch(self) -> NoReturn:
        clock, ticked_at = self.clock(), time.monotonic()
        while True:
            with self._lock:
                self._guard_the_gil()
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            if clock != (clock := self.clock()):
                ticked_at = time.monotonic()
            with self._lock:
                if complaint := self._complaint(clock, time.monotonic() - ticked_at):
                    self._send(Reply(Outcome(error=f"It hung: {complaint}."), worker_lives=False))
                    os._exit(1)

    def _guard_the_gil(self) -> None:
        """Code that never lets go of the GIL stops the watching thread, but not faulthandler's."""
        timeout = (self._since is not None and self._timeout) or math.inf
        longest = min(_LONGEST_HOLD_OF_THE_GIL, timeout + _SECONDS_OF_GRACE)
        faulthandler.dump_traceback_later(longest, exit=True)

    def _complaint(self, clock: float, compiling_for: float) -> str | None:
        if self._since is None:
            return None
        if compiling_for > _LONGEST_COMPILATION:
            return f"a compilation took over {_LONGEST_COMPILATION} s"
        if clock - self._since <= (self._timeout or _LONGEST_ITERATION):
            return None
        frame = sys._current_frames()[threading.main_thread().ident or 0]  # noqa: SLF001 (documented)
        place = f"in {frame.f_code.co_qualname} ({frame.f_code.co_filename}, line {frame.f_lineno})"
        if self._timeout is None:
            return f"no iteration ended in {_LONGEST_ITERATION} s, {place}"
        return f"it was still running after {self._timeout:g} s, {place}"

    def _send(self, reply: Reply) -> None:
        sys.stdout.flush()
        pickle.dump(reply, self._replies)
        self._replies.flush()


class _SentModules(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Imports plugins' modules from the very source that the study's runs are keyed by."""

    def __init__(self) -> None:
        self.sources: dict[str, ModuleSource] = {}

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if name not in self.sources:
            return None
        file = Path(self.sources[name].path)
        spec = importlib.util.spec_from_file_location(name, file, loader=self)
        if spec is not None and file.stem == "__init__":
            # An installed package's data files are where this machine has them.
            finders = (finder for finder in sys.meta_path if finder is not self)
            here = next(filter(None, (finder.find_spec(name, path) for finder in finders)), spec)
            spec.origin = here.origin or spec.origin
            spec.submodule_search_locations = here.submodule_search_locations or [str(file.parent)]
        return spec

    def exec_module(self, module: ModuleType) -> None:
        path, text = self.sources[module.__name__]
        linecache.cache[path] = (len(text), None, text.splitlines(keepends=True), path)
        exec(compile(text, path, "exec"), vars(module))
