"""A population of annealed solutions, which improve by taking routes from each other."""

from collections.abc import Generator, Iterator, Sequence
from functools import cached_property

import numpy as np

from antloom import Array, Search, Solution
from antloom.plugins.construct.rebuild.crossover.matching import Matching
from antloom.plugins.construct.rebuild.crossover.srex import Child, Ledger, Parent, cross
from antloom.plugins.construct.rebuild.settings import Settings
from antloom.plugins.construct.rebuild.workers import Worker

# A child is annealed for so many moves, and so many more for each customer of its seam.
_LEAST_MOVES, _MOVES_A_CUSTOMER = 200, 50
# It comes of the best exchange that so many tries find, for each of so many pairs of parents.
_TRIES, _PAIRS = 12, 4
# It is given up if it is dearer than its parent by so many temperatures times the root of its seam.
_HOPELESS = 5
# The penalty's factor after a child that stays infeasible, after any other, and within a child.
_RISE, _FALL, _URGENT = 1.1, 0.97, 1.5


class Population:
    """A child takes the place of its own parent alone, so the members stay different for long."""

    def __init__(self, search: Search, settings: Settings) -> None:
        self._search, self._most = search, settings.population
        self.members: list[Parent] = []

    @cached_property
    def _ledger(self) -> Ledger:
        return Ledger(self._search)

    def as_parent(self, solution: Solution) -> Parent:
        return Parent(solution, self._ledger)

    def add(self, solution: Solution) -> None:
        """Once it is full, in the place of the worst."""
        if len(self.members) == self._most:
            self.replace(max(range(self._most), key=lambda k: self.members[k].solution), solution)
        elif self._admits(solution):
            self.members.append(self.as_parent(solution))

    def replace(self, place: int, child: Solution) -> None:
        if self._admits(child) and child.beats(self.members[place].solution):
            self.members[place] = self.as_parent(child)

    def _admits(self, solution: Solution) -> bool:
        is_new = all(solution.beats(m.solution) or m.solution.beats(solution) for m in self.members)
        return solution.feasible and is_new


class Breeding:
    """Each thread breeds from the same members. Their children join when all have paused."""

    def __init__(self, workers: Sequence[Worker], population: Population) -> None:
        self.search, self.population, self._workers = workers[0].search, population, workers
        self.temperatures: Sequence[float] = ()
        self._moves_left = 0.0

    @cached_property
    def breeders(self) -> "list[Breeder]":
        return [Breeder(worker, self.population.members) for worker in self._workers]

    @property
    def is_on(self) -> bool:
        return self._moves_left > 0

    def compile_with(self, solution: Solution) -> None:
        parent = self.population.as_parent(solution)
        self.breeders[0].matching.improves(parent, parent, 0)

    def begin(self, temperatures: Sequence[float], moves: float) -> None:
        """For so many moves on each thread. A child passes through these temperatures."""
        self.temperatures, self._moves_left = temperatures, moves
        for breeder in self.breeders:
            breeder.begin(temperatures)

    def run(self, moves: int) -> list[Solution]:
        """The children that beat their parents; or, without any, the best member."""
        found, self._moves_left = [], self._moves_left - moves
        for children in self.search.map(lambda breeder: breeder.run(moves), self.breeders):
            for place, tour in children:
                found.append(self._workers[0].solution(tour))
                self.population.replace(place, found[-1])
        return found or [min(member.solution for member in self.population.members)]


class Breeder:
    """Makes children on one thread, and anneals each where its parents' routes meet."""

    def __init__(self, worker: Worker, members: Sequence[Parent]) -> None:
        self.worker, self.members = worker, members
        self.rng = np.random.default_rng(worker.search.rng.integers(2**63))
        self.matching = Matching(worker.search)
        self._found: list[tuple[int, Array]] = []

    def begin(self, temperatures: Sequence[float]) -> None:
        self.temperatures, self.penalty = temperatures, self.worker.trial.penalty
        self._work, self._owed = self._breed(), 0

    def run(self, moves: int) -> list[tuple[int, Array]]:
        """Go on for about so many moves. Return the children that beat the member at a place."""
        self._owed, self._found = self._owed + moves, []
        while self._owed > 0 and not self.worker.search.halted:
            self._owed -= next(self._work)
        return self._found

    def _breed(self) -> Iterator[int]:
        while True:
            place, child = self._conceive()
            tour = yield from self.rear(child, self.members[place].solution)
            if tour is not None:
                self._found.append((place, tour))

    def rear(self, child: Child, parent: Solution) -> Generator[int, None, Array | None]:
        """Anneal it, and yield the moves made. Return its tour if it then beats its parent."""
        trial = self.worker.trial
        self._load(child, parent)
        yield from self._anneal(child, parent.cost)
        if trial.best_cost < parent.cost - trial.network.tolerance:
            return self.worker.tour(best=True)
        if self.matching.score < np.inf:
            self.matching.note_failure()
        return None

    def _conceive(self) -> tuple[int, Child]:
        """The child, and the place of its own parent."""
        members, matching, best = self.members, self.matching, None
        matching.score = np.inf
        for place, donor in self.rng.integers(len(members), size=(_PAIRS, 2)).tolist():
            if place != donor and matching.improves(members[place], members[donor], _TRIES):
                best = place, donor
        if best is None:
            return place, self._copy_of(members[place])
        return best[0], cross(members[best[0]], members[best[1]], *matching.routes())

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
        if len(seam) == 0:  # whole routes have given way to cheaper ones
            yield _LEAST_MOVES
            return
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
