"""The state that the phases of one `rebuild` step share."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from antloom import Solution
from antloom.plugins.construct.genetic.population import Population
from antloom.plugins.construct.rebuild.annealing.budget import Budget
from antloom.plugins.construct.rebuild.annealing.stage import Stage, measure
from antloom.plugins.construct.rebuild.annealing.worker import Worker
from antloom.plugins.construct.rebuild.profile import Profile

# With a time limit, an iteration may grow to _MOST_MOVES, which saves time in Python and makes
# threads wait less for each other. On one thread, it grows to at most _LONGEST_ITERATION of a run.
_MOST_MOVES, _LONGEST_ITERATION = 12_000, 0.011
# If moves are slow, iterations shrink so that _FEWEST_ITERATIONS still fit in the time limit. The
# first iteration measures the speed and is the shortest: the step's `count` / _MOST_SHRINKING
# moves.
_FEWEST_ITERATIONS, _MOST_SHRINKING = 40, 50


class Annealer:
    """The state that the phases of `rebuild` share.

    Attributes:
        search, profile: The search, and the problem's `Profile`.
        workers: A `Worker` for each thread.
        budget: The budget. Its `used` and `end` are shares of the whole budget, and `is_over` is
            true when the current phase has used its part.
        population: The solutions that phases have kept. Read `members`, and call `add(solution)`.
        best: The best solution so far.
        start: The solution that a phase should start from. It is the best solution, unless the
            previous phase has set another.
        improved: A better solution that another step has just found; or None.
        customers: All customers.
        moves: The number of moves per iteration, on each thread.
        resolved: The settings that the current phase has computed. They are shown in the result.
        skipped: The reason why the current phase ended without yielding. The phase sets it.
    """

    def __init__(
        self, profile: Profile, first: Solution, count: int, new_worker: Callable[[], Worker]
    ) -> None:
        search = self.search = profile.search
        self.profile, self.new_worker, self._first_cost = profile, new_worker, first.cost
        self.workers = [new_worker() for _ in range(search.threads)]
        self.budget, self.population = Budget(profile), Population()
        self.best = self.start = first
        self.improved: Solution | None = None
        self.customers = np.arange(1, search.network.customers + 1, dtype=np.uint32)
        self.moves = self._count = count
        self.pace(0)
        self.resolved: dict[str, Any] = {}
        self.skipped: str | None = None

    def stage(self, phase: float, effort: float = 1.0) -> Stage:
        """Return a `Stage` whose arc costs and route size come from the first worker's solution."""
        measured = measure(self.workers[0].trial, self.profile, self._first_cost)
        return measured._replace(phase=phase, effort=effort)

    def anneal(self, stage: Stage) -> dict[int, Solution]:
        """Run one iteration on every worker. Return their best solutions, by worker index."""

        def anneal(worker: Worker) -> Solution | None:
            worker.trial.forget_best()
            worker.anneal(stage, self.moves, self.customers)
            return worker.found()

        return {k: one for k, one in enumerate(self.search.map(anneal, self.workers)) if one}

    def pace(self, run_moves: float) -> None:
        # Adjust `moves` to an annealing run of `run_moves` moves.
        count, longest, self._run_moves = self._count, self._count, run_moves
        if 1 < self.search.seconds_left < math.inf:
            if self.search.threads > 1:
                longest = 3 * count
            elif self.profile.large:  # on a small problem, other steps need many solutions
                longest = int(min(4 * count, _LONGEST_ITERATION * run_moves))
        self.moves = max(count, min(longest, _MOST_MOVES))
        if self.search.seconds_left < math.inf:
            most = self.budget.moves / _FEWEST_ITERATIONS if self.budget.is_measured else 0
            self.moves = min(self.moves, max(int(most), count // _MOST_SHRINKING, 1))

    def iterations(self, jobs: Sequence[Iterator[int]]) -> Iterator[None]:
        # Each worker has a job: an endless generator that yields the number of moves it has made.
        # Advance all jobs by one iteration's moves at a time, until the phase's budget is used.
        owed = [0] * len(jobs)

        def advance(k: int) -> None:
            owed[k] += self.moves
            while owed[k] > 0 and not self.search.halted:
                owed[k] -= next(jobs[k])

        while not self.budget.is_over:
            self.pace(self._run_moves)
            self.search.map(advance, range(len(jobs)))
            yield
