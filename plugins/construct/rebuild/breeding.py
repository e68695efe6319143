"""A population of annealed solutions, which improve by taking routes from each other."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from antloom import Array, Search, Solution
from antloom.plugins.construct.rebuild.crossover import Child, Parent, cross
from antloom.plugins.construct.rebuild.settings import Settings
from antloom.plugins.construct.rebuild.workers import Worker

# A child is annealed for so many moves, and so many more for each customer of its seam.
_LEAST_MOVES, _MOVES_A_CUSTOMER = 200, 50
_MOST_EXCHANGED = 12  # routes
# It is given up if it is dearer than its parent by so many temperatures times the root of its seam.
_HOPELESS = 5
# The penalty's factor after a child that stays infeasible, after any other, and within a child.
_RISE, _FALL, _URGENT = 1.1, 0.97, 1.5


class Population:
    """A child takes the place of its own parent alone, so the members stay different for long."""

    def __init__(self, search: Search, settings: Settings) -> None:
        self._size, self._most = search.network.size, settings.population
        self.members: list[Parent] = []

    def add(self, solution: Solution) -> None:
        """Once it is full, in the place of the worst."""
        if len(self.members) == self._most:
            self.replace(max(range(self._most), key=lambda k: self.members[k].solution), solution)
        elif self._admits(solution):
            self.members.append(Parent(solution, self._size))

    def replace(self, place: int, child: Solution) -> None:
        if self._admits(child) and child.beats(self.members[place].solution):
            self.members[place] = Parent(child, self._size)

    def _admits(self, solution: Solution) -> bool:
        is_new = all(solution.beats(m.solution) or m.solution.beats(solution) for m in self.members)
        return solution.feasible and is_new


class Breeding:
    """Each thread breeds from the same members. Their children join when all have paused."""

    def __init__(
        self, workers: Sequence[Worker], population: Population, temperatures: Sequence[float]
    ) -> None:
        self.search, self.population = workers[0].search, population
        self.temperatures = temperatures
        self._breeders = [_Breeder(one, population.members, temperatures) for one in workers]

    def run(self, moves: int, priced: Callable[[Array], Solution]) -> list[Solution]:
        """The children that beat their parents; or, without any, the best member."""
        found = []
        for children in self.search.map(lambda breeder: breeder.run(moves), self._breeders):
            for place, tour in children:
                found.append(priced(tour))
                self.population.replace(place, found[-1])
        return found or [min(member.solution for member in self.population.members)]


class _Breeder:
    """Makes children on one thread, and anneals each where its parents' routes meet."""

    def __init__(
        self, worker: Worker, members: Sequence[Parent], temperatures: Sequence[float]
    ) -> None:
        self.worker, self.members, self.temperatures = worker, members, temperatures
        self.rng = np.random.default_rng(worker.search.rng.integers(2**63))
        self.penalty = worker.trial.penalty
        self._found: list[tuple[int, Array]] = []
        self._work, self._owed = self._breed(), 0

    def run(self, moves: int) -> list[tuple[int, Array]]:
        """Go on for about so many moves. Return the children that beat the member at a place."""
        self._owed, self._found = self._owed + moves, []
        while self._owed > 0 and not self.worker.search.halted:
            self._owed -= next(self._work)
        return self._found

    def _breed(self) -> Iterator[int]:
        worker, trial, rng = self.worker, self.worker.trial, self.rng
        while True:
            place, donor = rng.integers(len(self.members), size=2).tolist()
            own, count = self.members[place], int(rng.integers(_MOST_EXCHANGED)) + 1
            if place == donor and len(self.members) > 1:
                continue
            child = cross(own, self.members[donor], count, rng) or self._copy_of(own)
            self._load(child, own.solution)
            yield from self._anneal(child, own.solution.cost)
            if trial.best_cost < own.solution.cost - trial.network.tolerance:
                self._found.append((place, worker.tour(best=True)))

    def _copy_of(self, parent: Parent) -> Child:
        """Parents with the same routes can still gain from being annealed again in one place."""
        network = self.worker.search.network
        near = network.neighbours[self.rng.integers(1, network.size), : self.rng.integers(10, 60)]
        return Child(parent.solution.tour, False, near.copy())

    def _load(self, child: Child, parent: Solution) -> None:
        worker, trial, routes = self.worker, self.worker.trial, self.worker.trial.routes
        worker.load(child.tour)
        if worker.search.problem.objective == "vehicles":
            routes.fleet = parent.route_count
        self.penalty = min(max(self.penalty, worker.chain.least_penalty), trial.most_penalty / 10)
        trial.penalty = self.penalty
        if child.has_orphans:
            worker.builder.dissolve(routes.slots - 1)
        trial.forget_best()

    def _anneal(self, child: Child, parent_cost: float) -> Iterator[int]:
        trial, seam = self.worker.trial, child.seam
        moves = int(_LEAST_MOVES + _MOVES_A_CUSTOMER * len(seam)) // len(self.temperatures)
        for temperature in self.temperatures:
            self.worker.run(moves, temperature, self._with_broken(seam) if trial.broken else seam)
            yield moves
            trial.penalty *= _URGENT if trial.broken else 1
            if trial.routes.cost > parent_cost + _HOPELESS * temperature * len(seam) ** 0.5:
                return
        self.penalty *= _RISE if trial.best_cost == np.inf else _FALL

    def _with_broken(self, seam: Array) -> Array:
        routes = self.worker.trial.routes
        in_broken = np.flatnonzero(routes.violation[routes.route_of[1:]] > 0) + 1
        return self.rng.permutation(np.concatenate([seam, in_broken.astype(np.uint32)]))
