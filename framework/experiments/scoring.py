"""`score`: how good a component is that exists only as source text."""

import dataclasses
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean
from typing import Unpack

from antloom.errors import InputError
from antloom.experiments.benchmarking import RecipeSource
from antloom.experiments.running.candidate import Candidate
from antloom.experiments.running.instances import Instance, InstanceSources
from antloom.experiments.running.options import Options, Settings
from antloom.experiments.running.runner import Runner, job_of
from antloom.experiments.running.variants import Variant
from antloom.experiments.running.worker_pool import Job, Unfit, WorkerPool
from antloom.experiments.storage.store import Outcome

_SECONDS_WITHOUT_A_LIMIT = 60
_NOT_FOR_SCORES = ("store", "scheduler", "retry_failed", "progress")

# Workers stay between calls, and keep what they have compiled. Idle ones end by themselves.
_pool = WorkerPool()


@dataclasses.dataclass(frozen=True, kw_only=True)
class Score:
    """The result of `score` for one candidate component.

    Attributes:
        cost: The mean cost of the runs. It is infinite if there is an `error`, so a candidate that
            fails never ranks above one that works.
        gap: The mean gap to the best-known costs, in percent. None if an instance has no best-known
            cost, or if there is an `error`.
        costs: Each run's cost, ordered by instance and then by seed.
        seconds: The total time of the runs, not counting compilation.
        error: Why the candidate has no score: it failed to load or compile, raised an exception,
            hung, crashed, or found no feasible solution. None if the candidate has a score.
    """

    cost: float = float("inf")
    gap: float | None = None
    costs: tuple[float, ...] = ()
    seconds: float = 0.0
    error: str | None = None


def score(
    source: str,
    instances: InstanceSources,
    recipe: RecipeSource,
    path: str,
    **options: Unpack[Options],
) -> Score:
    """Evaluate a candidate component, given as source code, by running a recipe that uses it.

    The source runs only in worker processes, never in the caller's process. An error in it is
    reported in `Score.error`. The workers are not a sandbox: the source can do whatever the caller
    can.

    Args:
        source: The source code of a plugin. Its last public `Component` class is the candidate.
        instances: The instances, in any form that `bench` accepts.
        recipe: The recipe, in any form that `solve` accepts.
        path: Where the candidate goes in the recipe, such as "visibility" or "rebuild.remove".
        options: See `Options`. The runs are not stored. `timeout` applies to each run. Its default
            is twice the time limit plus 20 seconds, or 60 seconds without a time limit.

    Raises:
        InputError: An argument other than the source is invalid.
    """
    if not isinstance(source, str):
        raise InputError(f"The source must be text, not {type(source).__name__}.")
    if unused := [name for name in _NOT_FOR_SCORES if options.get(name)]:
        raise InputError(
            f"score does not take {unused[0]}. To keep runs or spread them, use bench."
        )
    settings = Settings.of(options)
    with Runner(settings) as runner:
        loaded, chosen = runner.recipe(recipe), runner.instances.read(instances, settings)
    variant = Variant.of(loaded.name, loaded, chosen, settings)
    runs = [(one, seed) for one in chosen for seed in range(1, settings.seeds + 1)]
    parcel, candidate = variant.parcel(), Candidate(source, path)
    jobs = [job_of(variant, parcel, *run, settings.timeout) for run in runs]
    jobs = [
        job._replace(candidate=candidate, timeout=job.timeout or _SECONDS_WITHOUT_A_LIMIT)
        for job in jobs
    ]
    return _score(runs, _outcomes(jobs, settings.local_jobs))


def _outcomes(jobs: Sequence[Job], workers: int) -> Iterator[Outcome | Unfit]:
    yield _pool.do(jobs[0])  # alone: most faults show at once, and what it compiles serves all
    threads = ThreadPoolExecutor(workers)
    try:
        yield from threads.map(_pool.do, jobs[1:])
    finally:
        threads.shutdown(cancel_futures=True)


def _score(runs: Sequence[tuple[Instance, int]], outcomes: Iterator[Outcome | Unfit]) -> Score:
    costs, gaps, seconds = [], [], 0.0
    for (instance, seed), outcome in zip(runs, outcomes, strict=True):
        if isinstance(outcome, Unfit):
            raise InputError(f"A worker cannot run the recipe: {outcome.reason}")
        if outcome.cost is None or not outcome.feasible:
            cause = outcome.error or "It found no feasible solution."
            return Score(error=f"{instance.entry.name}, seed {seed}: {cause}")
        costs.append(outcome.cost)
        seconds += outcome.seconds or 0
        if best := instance.entry.best_known:
            gaps.append(100 * (outcome.cost / best - 1))
    gap = fmean(gaps) if len(gaps) == len(costs) else None
    return Score(cost=fmean(costs), gap=gap, costs=tuple(costs), seconds=seconds)
