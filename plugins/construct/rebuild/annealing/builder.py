"""Inserts customers without any acceptance test: for a new solution, or to dissolve a route."""

from collections.abc import Callable

import numpy as np

from antloom import (
    Batch,
    Bound,
    LazyRoutes,
    PluginError,
    Random,
    Routes,
    Solution,
    compiled,
    stop_array,
)
from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.trials.absences import AbsenceTrial
from antloom.plugins.construct.rebuild.trials.fleet_trial import FleetTrial
from antloom.plugins.construct.rebuild.trials.relaxed import RelaxedTrial
from antloom.plugins.construct.rebuild.trials.trial import Trial


class Builder:
    """A trial of the kind that the problem needs, and an insertion into it."""

    def __init__(self, profile: Profile, insertion: Callable[[Trial, Random], Bound]) -> None:
        self.search, self.trial = profile.search, _new_trial(profile)
        self.random = Random(self.search.rng)
        self._insert = insertion(self.trial, self.random)

    def first_solution(self) -> Solution:
        search, batch = self.search, Batch(self.search)
        singles = stop_array(2 * search.network.size - 1)
        singles[1::2] = np.arange(1, search.network.size)
        self.trial.load(stop_array(1) if search.constraints.general else singles)
        self.reinsert_all()
        batch.store(self.trial.routes)
        return batch.take()[0]

    def reinsert_all(self) -> None:
        self.dissolve(-1)

    def limit_fleet(self, fleet: int) -> None:
        """Dissolve the smallest routes that are too many."""
        routes = self.trial.routes
        routes.fleet = fleet
        while routes.used > fleet:
            sizes = routes.size[: routes.slots]
            self.dissolve(int(np.where(sizes > 0, sizes, np.inf).argmin()))

    def dissolve(self, route: int) -> None:
        if not _reinsert(self.trial, self._insert, self.random, route):
            raise PluginError(
                "A customer could not be inserted anywhere. Either a constraint's violation, or a "
                "term's cost, is NaN or infinite, or `reinsert` does not search every route."
            )


def _new_trial(profile: Profile) -> Trial:
    search = profile.search
    if not profile.why_not_relaxable:  # whether or not it is relaxed, so one compilation serves
        return RelaxedTrial(search)
    if not search.constraints.general:
        return Trial(search, (LazyRoutes if profile.is_ordered else Routes)(search, by_price=True))
    is_minimised = search.problem.objective == "vehicles" and not search.problem.allow_unserved
    return AbsenceTrial(search) if is_minimised else FleetTrial(search)


@compiled
def _reinsert(trial: Trial, insert: Bound, random: Random, route: int) -> bool:
    """Insert the customers of a route anew, or all if it is -1."""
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
