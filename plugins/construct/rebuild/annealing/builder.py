"""Inserts customers without an acceptance test, to build a solution or to dissolve a route."""

from collections.abc import Callable

import numpy as np

from antloom import (
    Array,
    Batch,
    Bound,
    PluginError,
    Random,
    Routes,
    Search,
    Solution,
    compiled,
    stop_array,
)
from antloom.plugins.construct.rebuild.trials.trial import Trial


class Builder:
    """A `Trial` together with an insertion operator that is bound to it."""

    def __init__(self, search: Search, insertion: Callable[[Trial, Random], Bound]) -> None:
        self.search, self.trial, self.random = search, Trial(search), Random(search.rng)
        self.insert = insertion(self.trial, self.random)
        self._scratch, self._batch = Routes(search), Batch(search)

    def load(self, tour: Array) -> None:
        tour.flags.writeable = False  # like a solution's tour, so one compiled version serves both
        self.trial.load(tour)
        self.trial.decide_misses()

    def tour(self, *, best: bool) -> Array:
        trial, tour = self.trial, stop_array(2 * self.trial.network.size)
        return tour[: trial.write_best(tour) if best else trial.routes.write(tour)]

    def solution(self, tour: Array) -> Solution:
        self._scratch.load(tour)
        self._batch.store(self._scratch)
        return self._batch.take()[0]

    def first_solution(self) -> Solution:
        everyone = np.r_[0 : self.search.network.size, 0].astype(np.uint32)
        self.load(stop_array(1) if self.trial.has_requests else everyone)
        self.reinsert_all()
        return self.solution(self.tour(best=False))

    def reinsert_all(self) -> None:
        self.dissolve(-1)

    def limit_fleet(self, fleet: int) -> None:
        """Dissolve the smallest routes beyond `fleet`, and reassign those of overused types."""
        routes = self.trial.routes
        routes.fleet = fleet
        while routes.used > fleet:
            sizes = routes.size[: routes.slots]
            self.dissolve(int(np.where(sizes > 0, sizes, np.inf).argmin()))
        while len(overused := np.flatnonzero(routes.in_use > routes.types.count)):
            is_overused = routes.vehicle[: routes.slots] == overused[0]
            sizes = np.where(is_overused, routes.size[: routes.slots], 0)
            _retype(self.trial, self.random, int(np.where(sizes > 0, sizes, np.inf).argmin()))

    def dissolve(self, route: int) -> None:
        if not _reinsert(self.trial, self.insert, self.random, route):
            raise PluginError(
                "A customer could not be inserted anywhere. Either a constraint's violation, or a "
                "term's cost, is NaN or infinite, or `reinsert` does not search every route."
            )


@compiled
def _reinsert(trial: Trial, insert: Bound, random: Random, route: int) -> bool:
    """Remove and reinsert the customers of a route, or all customers if `route` is -1."""
    if route < 0:
        trial.remove_all(random)
    else:
        trial.begin(1, False, random)
        while trial.routes.size[route] > 0:
            trial.remove(trial.routes.first[route])
    trial.settle(random)
    is_whole = insert(trial, np.inf) and len(trial.pending()) == 0
    trial.finish()
    trial.keep()
    return bool(is_whole)


@compiled
def _retype(trial: Trial, random: Random, route: int) -> None:
    trial.begin(1, False, random)
    trial.assign(route, trial.routes.cheapest_type(trial.routes.stops_of(route), True))
    trial.keep()
