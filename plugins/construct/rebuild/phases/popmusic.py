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
from antloom.plugins.construct.rebuild.annealing import Annealer, Worker
from antloom.plugins.construct.rebuild.annealing.parts import ForLoadBound
from antloom.plugins.construct.rebuild.phases.education import Educating, Education
from antloom.plugins.construct.rebuild.profile import FULL_RUN, Profile
from antloom.plugins.subproblems import IndexedRoutes, tour_of

_STAGES, _QUENCHED = 12, 0.995  # of a subproblem's run; and the phase of a last, shorter one


class Popmusic(Educating, ForLoadBound):  # type: ignore[misc]
    """Anneal a few neighbouring routes of the best solution as a subproblem, again and again.

    A run over all routes gains in some places and loses in others, whereas each subproblem's result
    is judged by itself, with the recipe's `accept` rule. A subproblem grows from a customer that
    few others have held, so it needs no coordinates. Threads take different subproblems of one
    solution. After POPMUSIC (Taillard and Voss 2002).
    """

    share: float = Field(0.4, gt=0, le=0.9, description="Its share of the budget.")
    customers: int = Field(
        100,
        ge=1,
        le=5000,
        description="A subproblem has from so many to twice as many; half more with time windows.",
    )
    routes: int = Field(4, ge=1, le=100, description="And at least so many routes.")
    moves: int = Field(130, ge=1, le=5000, description="The moves of its run, for each customer.")
    tolerance: float = switchable(
        3.0, "Results are judged at this many times the recipe's temperature.", ge=0, le=20
    )
    crossover: Component | None = operator(
        hooks.cross_parents,
        Srex(tries="n/12", worst=2),
        "It takes good routes from rejected results.",
        optional=True,
    )
    donors: int = Field(12, ge=1, le=100, description="The latest solutions kept for that.")
    children: int = Field(4, ge=1, le=100, description="The most children after each subproblem.")

    def skip_reason(self, profile: Profile) -> str | None:
        return profile.why_not_plain if self.always else profile.why_not_load_bound

    def warm_up(self, annealer: Annealer) -> None:
        super().warm_up(annealer)
        worker = annealer.workers[0]
        copy.deepcopy(worker.accept)(1.0, 1.0, copy.deepcopy(worker.random))

    def run_phase(self, annealer: Annealer) -> Iterator[list[Solution]]:
        if not annealer.start.feasible:
            annealer.skipped = "it needs a feasible solution"
            return
        shared = _Shared(self, annealer)
        threads = [_Thread(self, shared, worker) for worker in annealer.workers]
        for _ in annealer.iterations([thread.work() for thread in threads]):
            found = [solution for thread in threads for solution in shared.collect(thread)]
            annealer.resolved["subproblems"] = shared.count
            yield found
            if annealer.improved:
                shared.current = IndexedRoutes(annealer.improved)
            for thread in threads:
                thread.current = shared.current
        annealer.population.add(annealer.best)


class _Shared:
    """Threads only read it, and their changes are merged when all have paused."""

    def __init__(self, settings: Popmusic, annealer: Annealer) -> None:
        self.annealer, self.current = annealer, IndexedRoutes(annealer.start)
        annealer.workers[0].start_from(annealer.start)
        self.stage = annealer.stage(0.0, settings.moves / FULL_RUN)
        self.fleet, self.began = annealer.workers[0].trial.routes.fleet, annealer.budget.used
        self.visits, self.count = np.zeros(annealer.search.network.size), 0
        self.donors = deque(annealer.population.members, settings.donors)

    def collect(self, thread: "_Thread") -> Iterator[Solution]:
        for customers in thread.subproblems:
            self.visits[customers] += 1
        self.count += len(thread.subproblems)
        self.donors.extend(thread.donors)
        for before, after in thread.changes:
            # If another thread has changed the same routes, the better solution stands.
            merged = thread.merged(self.current, before, after)
            self.current = merged or min(self.current, after, key=lambda one: one.solution)
            yield self.current.solution
        thread.subproblems, thread.changes, thread.donors = [], [], []
        if thread.education:
            thread.education.tally()


class _Thread:
    def __init__(self, settings: Popmusic, shared: _Shared, worker: Worker) -> None:
        self._settings, self._shared, self._worker = settings, shared, worker
        self._accept, self.current = copy.deepcopy(worker.accept), shared.current
        self.subproblems: list[Array] = []
        self.changes: list[tuple[IndexedRoutes, IndexedRoutes]] = []
        self.donors: list[Solution] = []
        self.education = None
        if settings.crossover:
            self.education = Education(settings, settings.crossover, worker, shared.stage)

    def work(self) -> Iterator[int]:
        while True:
            before = self.current
            after = yield from self._anneal(before, self._choose(before))
            if after and (after.beats(before.solution) or before.solution.beats(after)):
                is_taken = after.cost < self._limit(before.solution.cost)
                if is_taken:
                    self._change(before, after)
                self.donors.append(before.solution if is_taken else after)
                if self.education:
                    yield from self._take_from_donors(self.education)

    def _take_from_donors(self, education: Education) -> Iterator[int]:
        for _ in range(self._settings.children):
            own, donors = self.current, [*self._shared.donors, *self.donors][::-1]
            if (child := education.child_of(own.solution, donors)) is None:
                return
            if (tour := (yield from education.improve(child, own.solution))) is not None:
                self._change(own, self._worker.solution(tour))

    def merged(
        self, current: IndexedRoutes, before: IndexedRoutes, after: IndexedRoutes
    ) -> IndexedRoutes | None:
        """None if the same routes have changed in the meantime, or no vehicle is spare."""
        if current is before:
            return after
        tour = current.with_change(before, after)
        solution = None if tour is None else self._worker.solution(tour)
        return IndexedRoutes(solution) if solution and solution.feasible else None

    def _change(self, before: IndexedRoutes, after: Solution) -> None:
        self.changes.append((before, IndexedRoutes(after)))
        self.current = self.merged(self.current, *self.changes[-1]) or self.current

    def _choose(self, routes: IndexedRoutes) -> Array:
        settings, worker, visits = self._settings, self._worker, self._shared.visits
        stops = worker.rng.integers(1, len(visits), 3)
        size = settings.customers * worker.profile.tuning.subproblem_size * worker.rng.uniform(1, 2)
        near = worker.search.network.neighbours
        return routes.around(stops[visits[stops].argmin()], size, settings.routes, near, worker.rng)

    def _anneal(self, routes: IndexedRoutes, is_in: Array) -> Generator[int, None, Solution | None]:
        """The whole solution with the subproblem's result, if that is feasible."""
        worker, trial = self._worker, self._worker.trial
        inside, outside = (routes.stops[mask[routes.route_at]] for mask in (is_in, ~is_in))
        self.subproblems.append(customers := np.sort(inside[inside > 0]))
        worker.load(tour_of(inside))
        trial.routes.fleet = min(trial.routes.fleet, self._shared.fleet - int((~is_in).sum()))
        first = worker.rng.uniform(*worker.profile.tuning.subproblem_reheat)
        phases = first + (1 - first) * (np.arange(_STAGES) + 0.5) / _STAGES
        moves, cost = math.ceil(self._settings.moves * len(customers) / _STAGES), trial.routes.cost
        for k, phase in enumerate([*phases.tolist(), _QUENCHED]):
            trial.record, count = cost, moves if k < _STAGES else 1 + moves // 3
            worker.anneal(self._shared.stage._replace(phase=phase), count, customers)
            if k == 0:
                trial.forget_best()  # or a worse result would never be seen
            yield count
        solution = worker.solution(tour_of(worker.tour(best=True)[1:], outside))
        return solution if solution.feasible else None

    def _limit(self, cost: float) -> float:
        worker, budget, began = self._worker, self._shared.annealer.budget, self._shared.began
        progress = min(1.0, (budget.used - began) / (budget.end - began))
        stage = self._shared.stage._replace(phase=progress, is_relaxed=True)
        temperature = self._settings.tolerance * worker.temperature(stage)
        return float(self._accept(cost, temperature, worker.random))
