"""Finds the broad course of a few very long routes with windows, before they are annealed."""

from collections.abc import Sequence

import numpy as np

from antloom import Array, Search
from antloom.plugins.construct.rebuild.settings import VERY_LONG_ROUTE, is_few_and_long
from antloom.plugins.construct.rebuild.workers import Worker

_STAGES, _MOVES_A_CUSTOMER, _REMOVED = 20, 30, 20
# In short arcs. The penalty starts below the temperature, so that routes pass through each other.
_TEMPERATURES, _PENALTIES = np.geomspace(25, 1.5, _STAGES), np.geomspace(2, 15, _STAGES)
# Of the budget that is left: no melt begins after the first, and none lasts longer than the second.
_LAST_START, _LONGEST = 0.25, 0.3


def needs_melting(search: Search, worker: Worker) -> bool:
    """By the solution that this worker holds."""
    problem, routes = search.problem, worker.trial.routes
    is_bound = problem.time_windows is not None and not problem.allow_unserved
    served = int(routes.size[: routes.slots].sum())
    return is_bound and is_few_and_long(served, routes.used, VERY_LONG_ROUTE)


class Melting:
    """Which route is where at what time of day is settled early, and moves cannot change it later.

    A melt is a short and very hot cooling in which lateness is cheap. Its cost tells well how good
    the annealed solution will be, so the best of a few is worth going on from.
    """

    def __init__(self, search: Search, workers: Sequence[Worker], count: int) -> None:
        self.search, self.workers, self._left = search, workers, count
        self._arc = search.network.scale * search.network.price
        self.moves = _MOVES_A_CUSTOMER * search.network.customers
        self.temperature = float(_TEMPERATURES[0] * self._arc)
        self._first_share = search.share or 0.0
        self._start = self._best = self._judged(workers[0])

    @property
    def is_over(self) -> bool:
        has_failed = self._best is self._start  # a good solution was given
        return self._left <= 0 or has_failed or self._used_since(self._first_share) > _LAST_START

    @property
    def best_tour(self) -> Array:
        return self._best[1]

    def run(self, customers: Array) -> None:
        """One melt on each thread."""
        melted = self.search.map(lambda worker: self._melt(worker, customers), self.workers)
        self._best = min(self._best, *melted, key=lambda judged: judged[0])
        self._left -= 1

    def _melt(self, worker: Worker, customers: Array) -> tuple[float, Array]:
        begun, worker.chain.removed = self.search.share or 0.0, _REMOVED
        for stage, (temperature, penalty) in enumerate(zip(_TEMPERATURES, _PENALTIES, strict=True)):
            if self._used_since(begun) <= _LONGEST * (stage + 1) / _STAGES:
                worker.soften(penalty * self._arc)
                worker.trial.forget_best()
                worker.run(self.moves // _STAGES, temperature * self._arc, customers)
        worker.soften(0)
        return self._judged(worker)

    def _judged(self, worker: Worker) -> tuple[float, Array]:
        trial = worker.trial
        value = trial.routes.cost + _PENALTIES[-1] * self._arc * trial.violation
        return float(value), worker.tour(best=False)

    def _used_since(self, share: float) -> float:
        return ((self.search.share or 0.0) - share) / max(1e-9, 1 - self._first_share)
