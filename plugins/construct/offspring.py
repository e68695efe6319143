"""The step of a genetic search that makes new solutions."""

from functools import partial
from typing import Any

from pydantic import Field

from antloom import Component, Search, Size, Solution, operator
from antloom.plugins.construct.genetic import hooks
from antloom.plugins.construct.genetic.child import as_child
from antloom.plugins.construct.genetic.diverse import DiversePopulation, WithPopulation
from antloom.plugins.construct.genetic.ordered import Ordered
from antloom.plugins.construct.genetic.split import split
from antloom.plugins.construct.rebuild.annealing.builder import Builder
from antloom.plugins.construct.rebuild.insertion.greedy import GreedyInsertion
from antloom.plugins.construct.rebuild.settings import Settings
from antloom.plugins.features import FLEETS
from antloom.plugins.penalty import shared_penalty


class RandomTours(Component):
    """Put the customers in a random order, and cut it into routes with Split (Prins 2004)."""

    handles = FLEETS

    count: Size = Field(1, description="The number of solutions built in each iteration.")

    def construct(self, search: Search) -> list[Solution]:  # type: ignore[override]
        orders = (
            search.rng.permutation(search.network.customers) for _ in range(search.size(self.count))
        )
        return [split(search, 1 + order) for order in orders]


class _State:
    def __init__(self, search: Search) -> None:
        self.builder = Builder(search, partial(GreedyInsertion().insert, search, Settings()))
        self.memories: dict[int, dict[Any, Any]] = {}  # of each crossover
        self.founded = 0


class Offspring(WithPopulation):
    """Make children by crossover of two population members, each chosen by a binary tournament.

    The customers that a crossover leaves out are inserted at their cheapest positions. Until the
    initial population is complete, the `founders` step builds the solutions instead.
    """

    handles = FLEETS

    count: Size = Field(1, description="The number of children made in each iteration.")
    crossover: tuple[Component, ...] = operator(
        hooks.cross_parents,
        (Ordered(),),
        "The crossover operator. If there are several, one is drawn at random for each child.",
    )
    founders: Component = operator(
        "construct", RandomTours(), "The construct step that builds the initial population."
    )
    least: int = Field(
        12,
        ge=1,
        le=1000,
        description="The number of initial solutions that are built before crossover starts.",
    )

    def construct(self, search: Search) -> list[Solution]:  # type: ignore[override]
        population = DiversePopulation.of(search, self.population)
        state = search.state(lambda: _State(search))
        if state.founded < self.least or not population.members:
            first = [search.best] if search.best and not state.founded else []
            made = [*first, *search.call(self.founders)]
            state.founded += len(made)
            return made
        return [self._child(search, population, state) for _ in range(search.size(self.count))]

    def _child(self, search: Search, population: DiversePopulation, state: _State) -> Solution:
        crossover = self.crossover[search.rng.integers(len(self.crossover))]
        parent, donor = population.parents()
        memory = state.memories.setdefault(id(crossover), {})
        offered = {"parent": parent, "donor": donor, "donors": [donor], "memory": memory}
        if (made := search.call(crossover, rng=search.rng, **offered)) is None:
            return next(iter(search.call(self.founders)), parent)
        child, builder = as_child(made, [parent, donor], search), state.builder
        builder.load(child.tour)
        builder.trial.penalty = shared_penalty(search).price
        if child.has_unassigned:
            builder.dissolve(builder.trial.routes.slots - 1)
        builder.limit_fleet(builder.trial.routes.fleet)
        return builder.solution(builder.tour(best=False))
