"""Crosses the solutions of the population, and anneals each child where its parents meet."""

from collections.abc import Generator, Iterator, Sequence
from typing import Any

import numpy as np
from pydantic import Field

from antloom import Array, Component, Solution, operator, switchable
from antloom.plugins.construct.genetic import hooks
from antloom.plugins.construct.genetic.child import Child, as_child
from antloom.plugins.construct.genetic.population import Population
from antloom.plugins.construct.genetic.srex import Srex
from antloom.plugins.construct.rebuild.annealing.annealer import Annealer
from antloom.plugins.construct.rebuild.annealing.stage import Stage
from antloom.plugins.construct.rebuild.annealing.worker import Worker
from antloom.plugins.construct.rebuild.profile import FEWEST_ROUTES, Profile

_STAGES, _LAST_PHASE = 5, 0.985  # of a child's annealing
# The penalty's factor after a child that stays infeasible, after any other, and within a child.
_RISE, _FALL, _URGENT = 1.1, 0.97, 1.5


class Memetic(Component):
    """Cross a member of the population with others, and educate the child by annealing.

    The moves start only at the customers that the crossover has displaced. A child replaces its own
    parent if it is better, so the members stay different for long. Without a child, the parent is
    annealed again in one place.
    """

    share: float = Field(0.12, gt=0, le=0.9, description="Its share of the budget.")
    crossover: Component = operator(hooks.cross_parents, Srex(), "How a child is made.")
    population: int = Field(12, ge=2, le=1000, description="The most members.")
    donors: int = Field(4, ge=1, le=100, description="The members offered to each parent.")
    moves: int = Field(
        50, ge=1, le=1000, description="A child's moves for each displaced customer, and 4 more."
    )
    cooling: float = Field(
        0.5, ge=0, le=1, description="A child is annealed over this last part of the cooling."
    )
    give_up: float = switchable(
        5.0,
        "A child is given up once it costs more than its parent by this many temperatures, times "
        "the root of its displaced customers.",
        ge=0,
        le=100,
    )

    def skip_reason(self, profile: Profile) -> str | None:
        if profile.suits_crossover:
            return None
        return profile.why_not_plain or f"the problem has fewer than {FEWEST_ROUTES} routes"

    def warm_up(self, annealer: Annealer) -> None:
        if not annealer.profile.why_not_plain and hasattr(self.crossover, "warm_up"):
            self.crossover.warm_up(annealer.search, annealer.best)

    def run_phase(self, annealer: Annealer) -> Iterator[list[Solution]]:
        population, workers = annealer.population, annealer.workers
        population.add(annealer.best)
        population.keep_best(self.population)
        if not population.members:
            annealer.skipped = "it needs a feasible solution"
            return
        workers[0].start_from(annealer.best)
        stage, children = annealer.stage(0.0), [[] for _ in workers]  # type: Stage, list[list[tuple[int, Array]]]
        jobs = [
            self._work(one, stage, population, own)
            for one, own in zip(workers, children, strict=True)
        ]
        annealer.resolved["members"] = len(population.members)
        for _ in annealer.iterations(jobs):
            found = []
            for own in children:  # they join only now, so that the threads' timing has no effect
                for place, tour in own:
                    found.append(workers[0].solution(tour))
                    population.replace(place, found[-1])
                own.clear()
            yield found
            if annealer.improved:
                population.replace(
                    population.members.index(max(population.members)), annealer.improved
                )

    def _work(
        self, worker: Worker, stage: Stage, population: Population, found: list[tuple[int, Array]]
    ) -> Iterator[int]:
        education, rng = Education(self, self.crossover, worker, stage), worker.rng
        members, neighbours = population.members, worker.search.network.neighbours
        while True:
            place, *others = rng.permutation(len(members))[: 1 + self.donors].tolist()
            parent = members[place]
            child = education.child_of(parent, [members[k] for k in others]) if others else None
            if child is None:
                near = neighbours[rng.choice(len(neighbours) - 1) + 1, : rng.integers(10, 60)]
                child = Child(parent.tour, near.copy())
            tour = yield from education.improve(child, parent)
            if tour is not None:
                found.append((place, tour))


class Education:
    """Makes children on one worker, and anneals each at its displaced customers."""

    def __init__(
        self, settings: Memetic, crossover: Component, worker: Worker, stage: Stage
    ) -> None:
        self._settings, self._crossover, self._worker = settings, crossover, worker
        phases = np.linspace(1 - settings.cooling, 1, _STAGES).clip(max=_LAST_PHASE).tolist()
        self._stages = [stage._replace(phase=one, effort=1.0, is_brief=True) for one in phases]
        self._memory: dict[Any, Any] = {}
        self._penalty = worker.trial.penalty

    def child_of(self, parent: Solution, donors: Sequence[Solution]) -> Child | None:
        worker, search = self._worker, self._worker.search
        offered = {"donor": donors[0], "donors": donors, "rng": worker.rng, "memory": self._memory}
        made = search.call(self._crossover, parent=parent, **offered)
        return None if made is None else as_child(made, [parent, donors[0]], search)

    def improve(self, child: Child, parent: Solution) -> Generator[int, None, Array | None]:
        """Yield the moves made. Return the child's tour if it then beats its parent."""
        worker, trial, displaced = self._worker, self._worker.trial, child.displaced
        self._load(child, parent)
        moves = self._settings.moves * (4 + len(displaced)) // _STAGES
        for stage in self._stages if len(displaced) else ():
            worker.anneal(stage, moves, self._with_broken(displaced) if trial.broken else displaced)
            yield moves
            trial.penalty *= _URGENT if trial.broken else 1
            leeway = self._settings.give_up * worker.last_temperature * len(displaced) ** 0.5
            if leeway and trial.routes.cost > parent.cost + leeway:
                break
        else:
            self._penalty *= _RISE if trial.best_cost == np.inf else _FALL
        is_better = trial.best_cost < parent.cost - trial.network.tolerance
        tour = worker.tour(best=True) if is_better else None
        yield 0 if len(displaced) else moves  # the crossover itself takes time
        return tour

    def _load(self, child: Child, parent: Solution) -> None:
        worker, trial = self._worker, self._worker.trial
        worker.load(child.tour)
        if worker.search.problem.objective == "vehicles":
            trial.routes.fleet = parent.route_count
        self._penalty = min(max(self._penalty, trial.least_penalty), trial.most_penalty / 10)
        trial.penalty = self._penalty
        if child.has_unassigned:
            worker.builder.dissolve(trial.routes.slots - 1)
        worker.builder.limit_fleet(trial.routes.fleet)
        trial.forget_best()

    def _with_broken(self, customers: Array) -> Array:
        routes = self._worker.trial.routes
        in_broken = np.flatnonzero(routes.violation[routes.route_of[1:]] > 0) + 1
        return self._worker.rng.permutation(np.r_[customers, in_broken.astype(np.uint32)])
