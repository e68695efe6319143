"""Does the runs that a store lacks, and stores each as it ends."""

import math
import pickle
import time
from collections import Counter, deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import cached_property
from statistics import median
from typing import Any, NamedTuple, Self

from antloom.errors import InputError
from antloom.experiments.analysis.record import StudyRecord
from antloom.experiments.running.executors import DaskExecutor, LocalExecutor
from antloom.experiments.running.instances import Instance, InstanceReader, drawing
from antloom.experiments.running.options import Settings, StudyProgress
from antloom.experiments.running.variants import Parcel, Variant
from antloom.experiments.running.worker_pool import Job, Unfit
from antloom.experiments.storage.design import Design
from antloom.experiments.storage.store import Outcome, RunKey, Store
from antloom.extension.registry import Registry
from antloom.recipe import Recipe
from antloom.recipe.inheritance import Source

MAX_RUNS = 5_000_000
_SECONDS_OF_GRACE = 20
# A run that takes this much longer than its search has compiled, which later ones will not.
_LONGEST_OVERHEAD = 0.25
_OVERHEADS_KEPT = 101


class _Task(NamedTuple):
    variant: Variant
    instance: Instance
    seed: int

    @property
    def key(self) -> RunKey:
        return RunKey(self.variant.key, self.instance.entry.checksum, self.seed)


class Runner:
    """A store and workers, for a study of one round or of many. Both open on first use."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.registry = Registry.of(settings.plugins)
        self.instances = InstanceReader(settings, self.registry)
        self._tried: set[RunKey] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        for resource in ("_executor", "_store"):
            if resource in vars(self):
                getattr(self, resource).close()

    def recipe(self, source: Source | Recipe, overrides: Mapping[str, Any] | None = None) -> Recipe:
        """A loaded recipe keeps its own plugins, unless the study names some."""
        keeps_own = isinstance(source, Recipe) and not self.settings.plugins
        return Recipe.load(source, overrides=overrides, plugins=() if keeps_own else self.registry)

    def run(
        self, design: Design, variants: Sequence[Variant], only: Collection[str] = ()
    ) -> StudyRecord:
        """Store a design, and do the missing runs of its variants, or of `only` those named."""
        count = sum(len(one.instances) * one.protocol.seeds for one in variants)
        if count > MAX_RUNS:
            raise InputError(f"The study has {count:,} runs; the limit is {MAX_RUNS:,}.")
        self._record(design, variants)
        variants = [variant for variant in variants if not only or variant.name in only]
        tasks = {task.key: task for task in _seed_by_seed(variants)}
        stored: dict[RunKey, Outcome] = {}
        for setup in {variant.key for variant in variants}:
            stored |= self._store.outcomes(setup)
        kept = {key for key in tasks if key in stored and not self._to_retry(key, stored[key])}
        missing = [task for key, task in tasks.items() if key not in kept]
        # Packed now, so that a plugin edited during the study cannot slip in under its old key.
        parcels = {variant: variant.parcel() for variant in {task.variant for task in missing}}
        tally = _Tally(missing, len(kept), sum(stored[key].error is not None for key in kept))
        self.settings.progress(tally.progress())
        for task, outcome in self._outcomes(deque(missing), parcels):
            self._store.add_run(task.key, outcome)
            self._tried.add(task.key)
            if outcome.error is not None:
                run = f"{task.variant.name} on {task.instance.entry.name}, seed {task.seed}"
                self.settings.notify(f"Failed: {run}. {outcome.error}")
            tally.count(task, outcome, self._executor.slots())
            self.settings.progress(tally.progress())
        return StudyRecord(design, self._store)

    @cached_property
    def _store(self) -> Store:
        return Store(self.settings.store, create=True)

    @cached_property
    def _executor(self) -> LocalExecutor | DaskExecutor:
        if self.settings.scheduler is None:
            return LocalExecutor(self.settings.local_jobs)
        executor = DaskExecutor(self.settings.scheduler)
        if not executor.slots():
            self.settings.notify("The cluster has no workers yet. Waiting for one.")
        return executor

    def _record(self, design: Design, variants: Sequence[Variant]) -> None:
        for variant in variants:
            self._store.add_setup(variant.key, variant.setup)
        problems = {one.entry.checksum: one.problem for v in variants for one in v.instances}
        for checksum, problem in problems.items():
            if self._store.map(checksum) is None:
                self._store.add_map(checksum, drawing(problem))
        self._store.add_design(design)

    def _to_retry(self, key: RunKey, outcome: Outcome) -> bool:
        return self.settings.retry_failed and outcome.error is not None and key not in self._tried

    def _outcomes(
        self, waiting: deque[_Task], parcels: Mapping[Variant, Parcel]
    ) -> Iterator[tuple[_Task, Outcome]]:
        running: dict[Future[Outcome | Unfit], _Task] = {}
        while waiting or running:
            # One job more for each worker, so that none waits while a run is stored.
            room = 2 * max(1, self._executor.slots()) - len(running)
            for _ in range(min(room, len(waiting))):
                variant, instance, seed = task = waiting.popleft()
                job = job_of(variant, parcels[variant], instance, seed, self.settings.timeout)
                running[self._executor.submit(job)] = task
            wait(running, timeout=1, return_when=FIRST_COMPLETED)
            for future in [one for one in running if one.done()]:
                task, outcome = running.pop(future), self._executor.outcome(future)
                if isinstance(outcome, Unfit):
                    raise InputError(f"A worker cannot run '{task.variant.name}': {outcome.reason}")
                yield task, outcome


def job_of(
    variant: Variant, parcel: Parcel, instance: Instance, seed: int, timeout: float | None
) -> Job:
    limit = variant.time_limit(instance)
    return Job(
        *parcel,
        versions=variant.setup.versions,
        problem=pickle.dumps(instance.problem),
        seed=seed,
        threads=variant.protocol.threads,
        timeout=timeout or (limit and 2 * limit + _SECONDS_OF_GRACE),
        setting=tuple(variant.setting.items()),
    )


def _seed_by_seed(variants: Sequence[Variant]) -> Iterator[_Task]:
    """In this order an unfinished study is balanced, and a machine's drift hits all variants."""
    by_instance: dict[str, list[tuple[Variant, Instance]]] = {}
    for variant in variants:
        for instance in variant.instances:
            by_instance.setdefault(instance.entry.checksum, []).append((variant, instance))
    for seed in range(1, max((variant.protocol.seeds for variant in variants), default=0) + 1):
        for pairs in by_instance.values():
            yield from (_Task(one, at, seed) for one, at in pairs if seed <= one.protocol.seeds)


class _Tally:
    """Counts runs, and expects each variant's to go on taking as long as they have.

    It goes by the searches' own clocks, which stand still while anything compiles.
    """

    def __init__(self, missing: Sequence[_Task], stored: int, failed: int) -> None:
        self._total, self._stored, self._failed = stored + len(missing), stored, failed
        self._left = Counter(task.variant for task in missing)
        self._done: Counter[Variant] = Counter()
        self._seconds = dict.fromkeys(self._left, 0.0)
        self._slots = 1
        self._ended_at: deque[float] = deque()
        self._overheads: deque[float] = deque(maxlen=_OVERHEADS_KEPT)

    def count(self, task: _Task, outcome: Outcome, slots: int) -> None:
        self._slots, now = max(1, slots), time.monotonic()
        self._ended_at.append(now)
        # With k workers, a run began at about the end of the k-th before it.
        while len(self._ended_at) > self._slots:
            overhead = now - self._ended_at.popleft() - (outcome.seconds or 0)
            if abs(overhead) < _LONGEST_OVERHEAD:
                self._overheads.append(overhead)
        self._left[task.variant] -= 1
        self._done[task.variant] += 1
        self._seconds[task.variant] += outcome.seconds or 0
        self._failed += outcome.error is not None

    def progress(self) -> StudyProgress:
        return StudyProgress(
            total=self._total,
            stored=self._stored,
            done=self._stored + self._done.total(),
            failed=self._failed,
            seconds_left=self._seconds_left(),
        )

    def _seconds_left(self) -> float | None:
        if not (worked := math.fsum(self._seconds.values())):
            return None
        typical = worked / self._done.total()
        work_left = sum(
            count * (self._seconds[one] / self._done[one] if self._done[one] else typical)
            for one, count in self._left.items()
        )
        runs_left, overhead = self._left.total(), max(0.0, median(self._overheads or [0.0]))
        return (work_left + runs_left * overhead) / max(1, min(self._slots, runs_left))
