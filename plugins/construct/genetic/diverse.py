"""The population of hybrid genetic search (Vidal et al. 2012)."""

import numpy as np
from pydantic import Field

from antloom import Array, Component, Search, Solution, switchable
from antloom.plugins.features import EVERYTHING
from antloom.plugins.penalty import shared_penalty


class DiversePopulation:
    """Solutions that are ranked by their cost and by how much they differ from the others.

    Get the population of a search with `DiversePopulation.of(search)`.

    Attributes:
        members: The solutions, feasible or not.
        distances: The broken-pairs distance between each two members: the fraction of the
            customers' arcs in one member that the other does not have.
        elite, nearest: The parameters of `fitness`, which the step `survivors` sets.
    """

    def __init__(self, search: Search) -> None:
        self.members: list[Solution] = []
        self.distances, self.elite, self.nearest = np.zeros((0, 0)), 4, 5
        self._search, self._penalty = search, shared_penalty(search)
        self._beside = np.zeros((0, 2, search.network.size), np.uint32)

    @staticmethod
    def of(search: Search, name: str = "population") -> "DiversePopulation":
        """Return the population that the steps of a search share under this name."""
        return search.shared(name, lambda: DiversePopulation(search))

    def add(self, solution: Solution) -> None:
        """Add a solution."""
        tour, beside = solution.tour, np.zeros(self._beside.shape[1:], np.uint32)
        beside[0, tour[1:]], beside[1, tour[:-1]] = tour[:-1], tour[1:]
        beside[:, 0] = 0
        # A customer's two neighbours may have changed sides.
        broken = np.minimum(*((self._beside != one).sum(axis=1) for one in (beside, beside[::-1])))
        distances = broken.sum(axis=1) / (2 * max(1, self._search.network.customers))
        self.distances = np.pad(self.distances, (0, 1), constant_values=np.inf)
        self.distances[-1, :-1] = self.distances[:-1, -1] = distances
        self._beside = np.concatenate([self._beside, [beside]])
        self.members.append(solution)

    def fitness(self) -> Array:
        """Return each member's biased fitness, from 0 to 2. Lower is better.

        It is the rank by penalised cost, plus (1 - elite / size) times the rank by the mean
        distance to the `nearest` closest members. Both ranks are scaled from 0 to 1.
        """
        size, ranks = len(self.members), list(map(self._penalty.rank, self.members))
        by_cost = np.argsort(sorted(range(size), key=ranks.__getitem__))
        spread = np.sort(self.distances)[:, : min(self.nearest, size - 1)].sum(axis=1)
        by_spread = np.argsort(np.argsort(-spread, kind="stable"))
        weight = max(0.0, 1 - self.elite / size) * (self.nearest > 0)
        return np.asarray((by_cost + weight * by_spread) / max(1, size - 1))

    def parents(self, count: int = 2) -> list[Solution]:
        """Select `count` members, each by a binary tournament on biased fitness."""
        fitness = self.fitness()
        drawn = self._search.rng.integers(len(fitness), size=(count, 2))
        return [self.members[min(pair, key=fitness.__getitem__)] for pair in drawn]

    def keep_fittest(self, count: int) -> None:
        """Remove the least fit members until `count` are left. Duplicates are removed first."""
        while len(self.members) > count:
            is_clone = self.distances.min(axis=1) == 0
            worst = int((self.fitness() + 2 * is_clone).argmax())
            del self.members[worst]
            self._beside = np.delete(self._beside, worst, 0)
            self.distances = np.delete(np.delete(self.distances, worst, 0), worst, 1)


class _WithPopulation(Component):
    population: str = Field(
        "population",
        description="The name of the population. Steps that use the same name share it.",
    )


WithPopulation = _WithPopulation  # the underscore keeps the class from being registered


class Survivors(WithPopulation):
    """Add a solution to the population, and after each generation keep only the fittest members.

    A member's biased fitness combines its rank by cost with its rank by diversity. Its diversity is
    the mean broken-pairs distance to the closest other members (Vidal et al. 2012).
    """

    handles = EVERYTHING

    size: int = Field(
        12, ge=1, le=1000, description="The number of members that survive each generation, mu."
    )
    generation: int = Field(
        20,
        ge=1,
        le=1000,
        description="The number of solutions that are added between two selections of survivors, "
        "lambda.",
    )
    elite: int = Field(
        4,
        ge=0,
        le=1000,
        description="The number of cheapest members that survive however low their diversity is, "
        "unless they are duplicates.",
    )
    nearest: int = switchable(
        5,
        "A member's diversity is its mean distance to this many closest members. 0 ranks the "
        "members by cost alone.",
        ge=0,
        le=100,
    )

    def improve(self, search: Search, solution: Solution) -> Solution:
        population = DiversePopulation.of(search, self.population)
        population.elite, population.nearest = self.elite, self.nearest
        population.add(solution)
        if len(population.members) >= self.size + self.generation:
            population.keep_fittest(self.size)
        return solution
