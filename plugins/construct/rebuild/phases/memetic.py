"""Memetic search: crosses members of the population, and improves each child by annealing."""

from collections import Counter
from collections.abc import Generator, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import Field

from antloom import Array, Component, Solution, operator, switchable
from antloom.plugins.construct.genetic import hooks
from antloom.plugins.construct.genetic.child import Child, as_child
from antloom.plugins.construct.genetic.srex import Srex
from antloom.plugins.construct.rebuild.annealing import COLD, Annealer, Stage, Worker
from antloom.plugins.construct.rebuild.profile import Profile

_STAGES = 5  # the number of temperature stages in a child's annealing
# Factors on the penalty: after a child that stays infeasible, after a feasible child, and after
# each stage that leaves a child infeasible.
_RISE, _FALL, _URGENT = 1.1, 0.97, 1.5


class _Educating(Component):
    """A phase that makes children with its `crossover`, and anneals them."""

    if TYPE_CHECKING:
        crossover: Any

    education: int = Field(
        50,
        ge=1,
        le=1000,
        description="The number of annealing moves per displaced customer. A child with d "
        "displaced customers gets this number times (d + 4) moves.",
    )
    cooling: float = Field(
        0.5,
        ge=0,
        le=1,
        description="The final fraction of the cooling schedule over which a child is annealed. A "
        "larger value starts hotter.",
    )
    give_up: float = switchable(
        5.0,
        "A child is abandoned once its cost exceeds its parent's by this value times the "
        "temperature times the square root of the number of displaced customers. 0 turns this "
        "off.",
        ge=0,
        le=100,
    )

    def warm_up(self, annealer: Annealer) -> None:
        if hasattr(self.crossover, "warm_up"):
            self.crossover.warm_up(annealer.search, annealer.best)


Educating = _Educating  # the underscore keeps the class from being registered


class Memetic(Educating):
    """Cross a member of the population with others, and educate the child by annealing.

    The moves start at the customers that the crossover displaced, and in any infeasible routes. A
    better child replaces only its own parent, which keeps the population diverse. If the crossover
    gives no child, the parent is annealed again around one random customer.
    """

    share: float = Field(
        0.12, gt=0, le=0.9, description="The fraction of the remaining budget that this phase gets."
    )
    crossover: Component = operator(
        hooks.cross_parents, Srex(), "The crossover operator that makes a child."
    )
    population: int = Field(
        12, ge=2, le=1000, description="The maximum number of solutions in the population."
    )
    donors: int = Field(
        4,
        ge=1,
        le=100,
        description="The number of other members that the crossover can combine with each parent.",
    )
    routes: int = Field(
        4,
        ge=1,
        le=100,
        description="The minimum number of routes. With fewer, this phase is skipped.",
    )

    def skip_reason(self, profile: Profile) -> str | None:
        is_few = profile.routes < self.routes
        return profile.why_not_separable or (f"it needs {self.routes} routes" if is_few else None)

    def run_phase(self, annealer: Annealer) -> Iterator[list[Solution]]:
        population, workers = annealer.population, annealer.workers
        population.add(annealer.best)
        population.keep_best(self.population)
        if not population.members:
            annealer.skipped = "it needs a feasible solution"
            return
        workers[0].start_from(annealer.best)
        stage = annealer.stage(0.0)
        educations = [Education(self, worker, stage) for worker in workers]
        improved: list[list[tuple[int, Solution]]] = [[] for _ in workers]
        jobs = [*map(partial(self._work, population.members), educations, improved)]
        annealer.resolved["members"] = len(population.members)
        for _ in annealer.iterations(jobs):
            found = []
            # Children join the population only here, so that thread timing does not affect the
            # result.
            for education, children in zip(educations, improved, strict=True):
                while children:
                    found.append(children[0][1])
                    population.replace(*children.pop(0))
                education.tally()
            yield found
            if annealer.improved:
                population.add(annealer.improved)

    def _work(
        self, members: list[Solution], education: "Education", improved: list[tuple[int, Solution]]
    ) -> Iterator[int]:
        rng, network = education.worker.rng, education.worker.trial.network
        while True:
            place, *others = rng.permutation(len(members))[: 1 + self.donors].tolist()
            parent = members[place]
            child = education.child_of(parent, [members[k] for k in others or [place]])
            if child is None or not (others or len(child.displaced)):
                centre = 1 + rng.integers(network.customers)
                near = network.neighbours[centre, : rng.integers(10, 60)]
                child = Child(parent.typed_tour, near.copy())
            if better := (yield from education.improve(child, parent)):
                improved.append((place, better))


class Education:
    """Makes children on one worker, and anneals each at its displaced customers."""

    def __init__(self, settings: Educating, worker: Worker, stage: Stage) -> None:
        self._settings, self.worker, self._penalty = settings, worker, worker.trial.penalty
        phases = np.linspace(1 - settings.cooling, 1, _STAGES).clip(max=COLD).tolist()
        self._stages = [stage._replace(phase=one, effort=1.0, is_plain=True) for one in phases]
        self._offered: dict[str, Any] = {"rng": worker.rng, "memory": {}}
        self._counts = Counter(ran=0, accepted=0, best=0)

    def tally(self) -> None:
        self.worker.search.tally(self._settings.crossover, **self._counts)
        self._counts = Counter(ran=0, accepted=0, best=0)

    def child_of(self, parent: Solution, donors: list[Solution]) -> Child | None:
        self._offered |= {"parent": parent, "donor": donors[0], "donors": donors}
        made = self.worker.search.call(self._settings.crossover, **self._offered)
        return None if made is None else as_child(made, [parent, donors[0]], self.worker.search)

    def improve(self, child: Child, parent: Solution) -> Generator[int, None, Solution | None]:
        """Anneal the child, yielding move counts. Return it if it beats its parent, else None."""
        trial, record = self.worker.trial, self.worker.trial.record
        yield from self._educate(child, parent)
        cost = trial.best_cost + trial.network.tolerance
        may_win = cost < parent.cost or (trial.may_miss and cost < np.inf)
        found = self.worker.solution(self.worker.tour(best=True)) if may_win else parent
        has_won = found.beats(parent)
        if child.tour is not parent.typed_tour:
            self._counts.update(ran=1, accepted=int(has_won), best=int(has_won and cost < record))
        return found if has_won else None

    def _educate(self, child: Child, parent: Solution) -> Iterator[int]:
        worker, trial, displaced = self.worker, self.worker.trial, child.displaced
        self._load(child, parent)
        moves = self._settings.education * (4 + len(displaced)) // _STAGES + 1
        if len(displaced) == 0:  # the crossover only replaced whole routes
            yield moves
            return
        for stage in self._stages:
            worker.anneal(stage, moves, self._with_broken(displaced) if trial.broken else displaced)
            yield moves
            trial.penalty *= _URGENT if trial.broken else 1
            leeway = self._settings.give_up * worker.last_temperature * len(displaced) ** 0.5
            if leeway and trial.routes.cost + trial.lost > parent.cost + leeway:
                return
        self._penalty *= _RISE if trial.best_cost == np.inf else _FALL

    def _load(self, child: Child, parent: Solution) -> None:
        worker, trial = self.worker, self.worker.trial
        worker.load(child.tour)
        if worker.search.problem.objective == "vehicles":
            trial.routes.fleet = parent.route_count
        self._penalty = min(max(self._penalty, trial.least_penalty), trial.most_penalty / 10)
        trial.penalty = trial.penalty if trial.may_miss else self._penalty
        if child.has_unassigned:
            worker.builder.dissolve(trial.routes.slots - 1)
        worker.builder.limit_fleet(trial.routes.fleet)
        trial.forget_best()

    def _with_broken(self, customers: Array) -> Array:
        routes = self.worker.trial.routes
        route_of = routes.route_of[1 : routes.network.customers + 1]
        in_broken = np.flatnonzero((routes.violation[route_of] > 0) & (route_of >= 0)) + 1
        return self.worker.rng.permutation(np.r_[customers, in_broken.astype(np.uint32)])
