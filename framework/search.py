"""The state of one running search, which every component is given."""

import contextvars
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from antloom.budget import Budget
from antloom.engine.batch import Batch
from antloom.engine.constraints import ConstraintSet
from antloom.engine.network import Network
from antloom.engine.routes import Routes, tour_of
from antloom.engine.solution import Solution
from antloom.engine.trails import Trails
from antloom.errors import PluginError
from antloom.expressions import size_for
from antloom.problem import Problem
from antloom.result import Improvement

if TYPE_CHECKING:
    from antloom.parts import SolvedPart

T = TypeVar("T")
R = TypeVar("R")

# Improvements closer than this share of the iterations so far are kept as one.
_HISTORY_SPACING = 0.005


class Search:
    """One search of one problem. The kernel makes it; components read and change it.

    Attributes:
        problem: The problem, renumbered: the depot is stop 0. It has no name or best-known cost.
        network: The same for compiled code.
        trails: The pheromone trails.
        rng: The only source of randomness, so that one seed gives one result.
        ants: The solutions of this iteration so far.
        best: The best solution so far. None only until something has constructed one.
        iteration: The number of iterations completed.
        parts: The solved parts of the decomposition that improved a solution in this iteration.
        threads: How many threads `map` may use.
    """

    def __init__(
        self,
        problem: Problem,
        network: Network,
        constraints: ConstraintSet,
        trails: Trails,
        rng: np.random.Generator,
        budget: Budget,
        threads: int,
    ) -> None:
        self.problem, self.network, self.rng, self.threads = problem, network, rng, threads
        self.ants: list[Solution] = []
        self.best: Solution | None = None
        self.iteration = 0
        self.parts: list[SolvedPart] = []
        self.trails = trails
        self._constraints, self._budget = constraints, budget
        self._running = 0  # the iteration under way, counted from 1; 0 is the start
        self._improved_at = 0  # the iteration of the last new best, counted from 1
        self._history: list[Improvement] = []
        self._step = ""
        self._states: dict[Any, Any] = {}

    @property
    def reversible(self) -> bool:
        """Whether every route is as good as its reverse."""
        return self._constraints.reversible

    @property
    def halted(self) -> bool:
        """Whether the search must end now. Look every few tens of milliseconds, and return."""
        return self._budget.halted

    @property
    def share(self) -> float | None:
        """The share of the time, or of the iterations with this one; None without such a limit."""
        return self._budget.share(self._running)

    @property
    def seconds_left(self) -> float:
        """The time until the limit; infinite without one."""
        return self._budget.seconds_left

    def size(self, size: int | str) -> int:
        """A `Size` parameter as a whole number for this problem, at least 1."""
        return size_for(size, self.problem.size - 1)

    def state(self, make: Callable[[], T]) -> T:
        """What the running step keeps between its calls; `make` builds it on the first."""
        if self._step not in self._states:
            self._states[self._step] = make()
        state: T = self._states[self._step]
        return state

    def solution(self, routes: Iterable[Iterable[int]]) -> Solution:
        """Price routes that serve every customer once. Empty routes are dropped."""
        routes = [list(route) for route in routes]
        stops = np.array([stop for route in routes for stop in route])
        size, names = self.problem.size, self.problem.names
        if len(stops) and (stops.dtype.kind not in "iu" or stops.min() < 1 or stops.max() >= size):
            raise PluginError(f"Routes hold customers from 1 to {size - 1}, and not the depot.")
        visits = np.bincount(stops.astype(int), minlength=size)
        if visits.max() > 1:
            raise PluginError(f"It serves customer {names[visits.argmax()]} more than once.")
        scratch, batch = self._scratch
        scratch.load(tour_of(routes))
        batch.store(scratch)
        return batch.take()[0]

    def map(self, function: Callable[[T], R], items: Sequence[T]) -> list[R]:
        """Apply a function to each item, on threads if the run has several."""
        if self.threads == 1 or len(items) < 2:
            return [function(item) for item in items]
        futures = [self._pool.submit(contextvars.copy_context().run, function, x) for x in items]
        return [future.result() for future in futures]

    @cached_property
    def _scratch(self) -> tuple[Routes, Batch]:
        return Routes(self), Batch(self)

    @cached_property
    def _pool(self) -> ThreadPoolExecutor:
        return ThreadPoolExecutor(self.threads, "antloom")

    def _offer(self, solution: Solution) -> None:
        iteration = self._running
        if self.best is not None and not solution.beats(self.best):
            return
        self.best, self._improved_at = solution, iteration
        if solution.feasible:
            history = self._history
            if len(history) > 1 and iteration <= history[-2].iteration * (1 + _HISTORY_SPACING):
                history.pop()
            history.append(Improvement(self._budget.elapsed, iteration, solution.cost))

    def _close(self) -> None:
        """End the threads, and let go of the steps' memory."""
        self._budget.halted_by = self._budget.halted_by or "interrupt"
        if "_pool" in vars(self):
            self._pool.shutdown(cancel_futures=True)
        self._states.clear()
