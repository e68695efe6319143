"""The perturbation of iterated local search."""

import numpy as np
from pydantic import Field

from antloom import (
    Array,
    Bound,
    Component,
    Random,
    Search,
    Size,
    Solution,
    Struct,
    compiled,
    operator,
)
from antloom.plugins.construct.rebuild import Trial, hooks
from antloom.plugins.construct.rebuild.annealing.builder import Builder
from antloom.plugins.construct.rebuild.insertion.greedy import GreedyInsertion
from antloom.plugins.construct.rebuild.removal.strings import Strings
from antloom.plugins.construct.rebuild.settings import Settings
from antloom.plugins.current import AtCurrent
from antloom.plugins.features import EVERYTHING


class _Kicker(Struct):
    trial: Trial
    random: Random
    remove: Bound
    insert: Bound
    removed: int

    @compiled
    def kick(self, tour: Array) -> int:
        """Write the kicked routes into `tour`, and return its length; 0 if the kick has failed."""
        trial, random = self.trial, self.random
        seed = trial.begin(1 + random.below(trial.network.customers), trial.broken == 0, random)
        if seed != 0:
            self.remove(trial, seed, self.removed, random)
        trial.settle(random)
        # A finite limit keeps the insertion near the removal.
        length = trial.routes.write(tour) if self.insert(trial, 1e300) and trial.finish() else 0
        trial.undo()
        return length


class Kick(Settings, AtCurrent):  # type: ignore[misc]
    """Remove some customers from the current solution and reinsert them, even at a higher cost.

    This is the perturbation of iterated local search (Lourenço et al. 2003). It can use any removal
    operator and any insertion operator of `rebuild`.
    """

    handles = EVERYTHING

    count: Size = Field(1, description="The number of solutions built in each iteration.")
    removed: float = Field(
        12, ge=2, le=100, description="The average number of customers that a kick removes."
    )
    remove: Component = operator(
        hooks.remove, Strings(), "The operator that chooses and removes the customers."
    )
    insert: Component = operator(
        hooks.insert, GreedyInsertion(), "The operator that reinserts the removed customers."
    )

    def construct(self, search: Search) -> list[Solution]:  # type: ignore[override]
        kicks, current = search.state(lambda: _Kicks(search, self)), self._current(search).solution
        return [kicks.of(current) for _ in range(search.size(self.count))]


class _Kicks:
    def __init__(self, search: Search, step: Kick) -> None:
        def insertion(trial: Trial, random: Random) -> Bound:
            return search.call(step.insert, rebuild=step, trial=trial, random=random)  # type: ignore[no-any-return]

        self._builder = builder = Builder(search, insertion)
        self._kicker = _Kicker(
            trial=builder.trial,
            random=builder.random,
            remove=search.call(step.remove, rebuild=step),
            insert=builder.insert,
            removed=round(step.removed),
        )
        self._loaded: Solution | None = None

    def of(self, solution: Solution) -> Solution:
        builder, trial = self._builder, self._builder.trial
        if solution is not self._loaded:
            builder.load(solution.typed_tour)
            if not trial.is_sound():
                builder.reinsert_all()
            trial.route_size = len(solution.tour) / max(1, solution.route_count)
            self._loaded = solution
        tour = np.empty(2 * trial.network.size, np.uint32)
        length = self._kicker.kick(tour)
        return builder.solution(tour[:length]) if length else solution
