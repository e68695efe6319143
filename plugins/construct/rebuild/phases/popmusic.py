"""Anneals one subproblem of a solution after another."""

import copy
import math
from collections import deque
from collections.abc import Generator, Iterator

import numpy as np
from pydantic import Field

from antloom import Array, Component, Solution, operator, switchable
from antloom.plugins.construct.genetic import hooks
from antloom.plugins.construct.genetic.srex import Srex
from antloom.plugins.construct.rebuild.annealing import Annealer, Stage, Worker
from antloom.plugins.construct.rebuild.annealing.parts import ForLoadBound
from antloom.plugins.construct.rebuild.phases.memetic import Educating, Education
from antloom.plugins.construct.rebuild.profile import FULL_RUN, Profile
from antloom.plugins.subproblems import IndexedRoutes, tour_of

# The number of stages in a subproblem's run, and the `Stage.phase` of an extra, shorter stage at
# its end.
_STAGES, _QUENCHED = 12, 0.995


class Popmusic(ForLoadBound, Educating):  # type: ignore[misc]
    """Repeatedly anneal a few neighbouring routes of the best solution as a subproblem.

    A run over all routes improves some areas and worsens others. Here, the recipe's `accept` rule
    judges each subproblem's result separately. A subproblem is built around a customer that has
    been in few earlier subproblems, and needs no coordinates. Threads work on different subproblems
    of one solution. The method follows POPMUSIC (Taillard and Voss 2002).
    """

    share: float = Field(
        0.4, gt=0, le=0.9, description="The fraction of the remaining budget that this phase gets."
    )
    customers: int = Field(
        100,
        ge=1,
        le=5000,
        description="The size of a subproblem, in customers. Each size is drawn between this "
        "number and twice this number, and is 50% larger with time windows.",
    )
    routes: int = Field(
        4, ge=1, le=100, description="The minimum number of routes in a subproblem."
    )
    moves: int = Field(
        130, ge=1, le=5000, description="The number of moves in a subproblem's run, per customer."
    )
    tolerance: float = switchable(
        3.0,
        "A factor on the temperature at which the `accept` rule judges a subproblem's result. 0 "
        "judges it at zero temperature.",
        ge=0,
        le=20,
    )
    crossover: Component | None = operator(
        hooks.cross_parents,
        Srex(tries="n/12", worst=2),
        "The crossover that recovers good routes from rejected results. Each child is educated as "
        "in `memetic`. Off: no crossover.",
        optional=True,
    )
    donors: int = Field(
        12,
        ge=1,
        le=100,
        description="The number of recent rejected or replaced solutions that are kept for the "
        "crossover.",
    )
    children: int = Field(
        4, ge=1, le=100, description="The maximum number of children made after each subproblem."
    )

    def skip_reason(self, profile: Profile) -> str | None:
        return profile.why_not_separable if self.always else profile.why_not_load_bound

    def warm_up(self, annealer: Annealer) -> None:
        super().warm_up(annealer)
        worker = annealer.workers[0]
        copy.deepcopy(worker.accept)(1.0, 1.0, copy.deepcopy(worker.random))

    def run_phase(self, annealer: Annealer) -> Iterator[list[Solution]]:
        if not annealer.start.feasible:
            annealer.skipped = "it needs a feasible solution"
            return
        annealer.workers[0].start_from(annealer.start)
        stage = annealer.stage(0.0, self.moves / FULL_RUN)
        current = IndexedRoutes(search := annealer.search, annealer.start)
        visits = np.zeros(search.network.size)
        threads = [_Thread(self, annealer, one, stage, visits) for one in annealer.workers]
        annealer.resolved["subproblems"] = 0
        for _ in annealer.iterations([thread.work() for thread in threads]):
            found = []
            # Changes are merged only here, so that thread timing does not affect the result.
            for thread in threads:
                while thread.subproblems:
                    visits[thread.subproblems.pop()] += 1
                    annealer.resolved["subproblems"] += 1
                while thread.changes:
                    current = thread.merged(current, *thread.changes.pop(0))
                    found.append(current.solution)
                if thread.education:
                    thread.education.tally()
            yield found
            current = IndexedRoutes(search, annealer.improved) if annealer.improved else current
            for thread in threads:
                thread.current = current


class _Thread:
    def __init__(
        self, settings: Popmusic, annealer: Annealer, worker: Worker, stage: Stage, visits: Array
    ) -> None:
        self._settings, self._worker, self._stage, self._visits = settings, worker, stage, visits
        self._budget, self._began = annealer.budget, annealer.budget.used
        self._accept = copy.deepcopy(worker.accept)
        self.current = IndexedRoutes(annealer.search, annealer.start)
        self._donors = deque(annealer.population.members, settings.donors)
        self.education = Education(settings, worker, stage) if settings.crossover else None
        self.subproblems: list[Array] = []
        self.changes: list[tuple[IndexedRoutes, IndexedRoutes]] = []

    def work(self) -> Iterator[int]:
        while True:
            before = self.current
            if before.solution.route_count == 0:  # no prize is worth a route
                yield self._settings.moves
                continue
            after = yield from self._anneal(before, self._choose(before))
            is_other = after.beats(before.solution) or before.solution.beats(after)
            if not is_other or after.rank[:-1] > before.solution.rank[:-1]:
                continue
            is_taken = after.cost < self._limit(before.solution.cost) or after < before.solution
            if is_taken:
                self._change(before, after)
            self._donors.appendleft(before.solution if is_taken else after)
            if self.education:
                yield from self._take_from_donors(self.education)

    def _take_from_donors(self, education: Education) -> Iterator[int]:
        for _ in range(self._settings.children):
            own = self.current
            if (child := education.child_of(own.solution, [*self._donors])) is None:
                return
            if better := (yield from education.improve(child, own.solution)):
                self._change(own, better)

    def _change(self, before: IndexedRoutes, after: Solution) -> None:
        self.changes.append((before, IndexedRoutes(before.search, after)))
        self.current = self.merged(self.current, *self.changes[-1])

    def merged(
        self, current: IndexedRoutes, before: IndexedRoutes, after: IndexedRoutes
    ) -> IndexedRoutes:
        """Apply the change from `before` to `after` to `current`.

        If it conflicts with another thread's change, return the better of `current` and `after`.
        """
        if current is before:
            return after
        tour = current.with_change(before, after)
        if tour is not None and (solution := self._worker.solution(tour)).feasible:
            return IndexedRoutes(current.search, solution)
        return min(current, after, key=lambda one: one.solution)

    def _choose(self, routes: IndexedRoutes) -> Array:
        settings, worker, visits = self._settings, self._worker, self._visits
        stops = worker.rng.integers(1, worker.search.network.customers + 1, 3)
        size = settings.customers * worker.profile.tuning.subproblem_size * worker.rng.uniform(1, 2)
        route = routes.home(worker.trial.routes.types)[stops[visits[stops].argmin()]]
        return routes.around(route, size, settings.routes, worker.rng)

    def _anneal(self, routes: IndexedRoutes, is_in: Array) -> Generator[int, None, Solution]:
        """Anneal the subproblem, yielding move counts. Return the resulting whole solution."""
        worker, trial = self._worker, self._worker.trial
        worker.load_part(part := routes.subproblem(trial.routes.types, is_in))
        self.subproblems.append(customers := part.customers)
        first = worker.rng.uniform(*worker.profile.tuning.subproblem_reheat)
        phases = first + (1 - first) * (np.arange(_STAGES) + 0.5) / _STAGES
        moves = math.ceil(self._settings.moves * len(customers) / _STAGES)
        cost = trial.routes.cost + trial.lost
        for k, phase in enumerate([*phases.tolist(), _QUENCHED]):
            trial.record, count = cost, moves if k < _STAGES else 1 + moves // 3
            worker.anneal(self._stage._replace(phase=phase), count, customers)
            if k == 0:
                trial.forget_best()  # otherwise the result could never be worse than the start
            yield count
        return worker.solution(tour_of(worker.tour(best=True)[:-1], routes.pieces(~is_in)))

    def _limit(self, cost: float) -> float:
        worker, budget, began = self._worker, self._budget, self._began
        progress = min(1.0, (budget.used - began) / (budget.end - began))
        stage = self._stage._replace(phase=progress, is_relaxed=True)
        temperature = self._settings.tolerance * worker.temperature(stage)
        return float(self._accept(cost, temperature, worker.random))
