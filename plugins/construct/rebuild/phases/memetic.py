"""Crosses the solutions of the population, and anneals each child where its parents meet."""

from collections.abc import Iterator
from functools import partial

from pydantic import Field

from antloom import Array, Component, Solution, operator
from antloom.plugins.construct.genetic import hooks
from antloom.plugins.construct.genetic.child import Child
from antloom.plugins.construct.genetic.population import Population
from antloom.plugins.construct.genetic.srex import Srex
from antloom.plugins.construct.rebuild.annealing import Annealer, Worker
from antloom.plugins.construct.rebuild.phases.education import Educating, Education
from antloom.plugins.construct.rebuild.profile import Profile


class Memetic(Educating):
    """Cross a member of the population with others, and educate the child by annealing.

    The moves start only at the customers that the crossover has displaced. A child replaces its own
    parent if it is better, so the members stay different for long. Without a child, the parent is
    annealed again in one place.
    """

    share: float = Field(0.12, gt=0, le=0.9, description="Its share of the budget.")
    crossover: Component = operator(hooks.cross_parents, Srex(), "How a child is made.")
    population: int = Field(12, ge=2, le=1000, description="The most members.")
    donors: int = Field(4, ge=1, le=100, description="The members offered to each parent.")
    routes: int = Field(4, ge=1, le=100, description="It is skipped with fewer routes than this.")

    def skip_reason(self, profile: Profile) -> str | None:
        is_few = profile.routes < self.routes
        return profile.why_not_plain or (f"it needs {self.routes} routes" if is_few else None)

    def run_phase(self, annealer: Annealer) -> Iterator[list[Solution]]:
        population, workers = annealer.population, annealer.workers
        population.add(annealer.best)
        population.keep_best(self.population)
        if not population.members:
            annealer.skipped = "it needs a feasible solution"
            return
        workers[0].start_from(annealer.best)
        stage = annealer.stage(0.0)
        educations = [Education(self, self.crossover, worker, stage) for worker in workers]
        children: list[list[tuple[int, Array]]] = [[] for _ in workers]
        jobs = [*map(partial(self._work, population), workers, educations, children)]
        annealer.resolved["members"] = len(population.members)
        for _ in annealer.iterations(jobs):
            found = []
            # The children join only now, so that the threads' timing has no effect.
            for education, own in zip(educations, children, strict=True):
                for place, tour in own:
                    found.append(workers[0].solution(tour))
                    population.replace(place, found[-1])
                own.clear()
                education.tally()
            yield found
            if annealer.improved:
                population.add(annealer.improved)

    def _work(
        self,
        population: Population,
        worker: Worker,
        education: Education,
        found: list[tuple[int, Array]],
    ) -> Iterator[int]:
        rng = worker.rng
        members, neighbours = population.members, worker.search.network.neighbours
        while True:
            place, *others = rng.permutation(len(members))[: 1 + self.donors].tolist()
            parent = members[place]
            child = education.child_of(parent, [members[k] for k in others or [place]])
            if child is None or not (others or len(child.displaced)):
                near = neighbours[
                    rng.integers(1, worker.search.network.size), : rng.integers(10, 60)
                ]
                child = Child(parent.tour, near.copy())
            tour = yield from education.improve(child, parent)
            if tour is not None:
                found.append((place, tour))
