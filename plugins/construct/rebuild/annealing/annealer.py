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

# With a time limit an iteration grows up to so many moves, which spares time in Python and lets
# threads wait less for each other. It stays below this share of an annealing run.
_MOST_MOVES, _LONGEST_ITERATION = 12_000, 0.011
# Where moves are slow, iterations shrink, so that a time limit still holds so many. The first,
# which measures the speed, is the shortest: the step's `count` over the second number.
_FEWEST_ITERATIONS, _MOST_SHRINKING = 40, 50


class Annealer:
    """All that the phases of `rebuild` share.

    Attributes:
        search, profile: The search, and the problem's `Profile`.
        workers: A `Worker` for each thread.
        budget: Its `used` and `end` are shares of the whole budget. `is_over` says that the running
            phase has had its part.
        population: Its `members` are the solutions that phases have kept, with `add(solution)`.
        best: The best solution so far.
        start: The solution that a phase should start from. It is the best, unless the phase before
            has set another.
        improved: A better solution that another step has just found; or None.
        customers: All customers.
        moves: The moves of an iteration, on each thread.
        resolved: A phase puts here the settings that it has worked out, for the result.
        skipped: A phase that ends without having yielded puts the reason here.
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
        """A `Stage` with the sizes of the first worker's solution."""
        measured = measure(self.workers[0].trial, self.profile, self._first_cost)
        return measured._replace(phase=phase, effort=effort)

    def anneal(self, stage: Stage) -> dict[int, Solution]:
        """Make an iteration's moves on every worker. Return the best of each, by its place."""

        def anneal(worker: Worker) -> Solution | None:
            worker.trial.forget_best()
            worker.anneal(stage, self.moves, self.customers)
            return worker.found()

        return {k: one for k, one in enumerate(self.search.map(anneal, self.workers)) if one}

    def pace(self, run_moves: float) -> None:
        # Fit `moves` to an annealing run of this length.
        count, longest, self._run_moves = self._count, self._count, run_moves
        if 1 < self.search.seconds_left < math.inf:
            if self.search.threads > 1:
                longest = 3 * count
            elif self.profile.large:  # on a small problem, other steps want many solutions
                longest = int(min(4 * count, _LONGEST_ITERATION * run_moves))
        self.moves = max(count, min(longest, _MOST_MOVES))
        if self.search.seconds_left < math.inf:
            most = self.budget.moves / _FEWEST_ITERATIONS if self.budget.is_measured else 0
            self.moves = min(self.moves, max(int(most), count // _MOST_SHRINKING, 1))

    def iterations(self, jobs: Sequence[Iterator[int]]) -> Iterator[None]:
        # Each worker has an endless job, which yields the moves that it makes. This advances all
        # of them by an iteration's moves at a time, until the phase's budget is over.
        owed = [0] * len(jobs)

        def advance(k: int) -> None:
            owed[k] += self.moves
            while owed[k] > 0 and not self.search.halted:
                owed[k] -= next(jobs[k])

        while not self.budget.is_over:
            self.pace(self._run_moves)
            self.search.map(advance, range(len(jobs)))
            yield
