"""Anneals one region of a solution after another, and keeps the good parts of each result.

A cycle over all routes gains in some places and loses in others. That of a region is short, and
judged by itself; and though most end worse, a few of their routes are often better.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field

import numpy as np

from antloom import Array, Solution
from antloom.plugins.construct.rebuild.breeding import Breeder, Breeding
from antloom.plugins.construct.rebuild.crossover.srex import Parent, cross
from antloom.plugins.construct.rebuild.hooks import Stage
from antloom.plugins.construct.rebuild.regions import graft, region_around, tour_of
from antloom.plugins.construct.rebuild.relaxing import PricedThread, Relaxation

_CANDIDATES = 3  # a region grows from the one of so many customers that was in the fewest
_MOVES_A_CUSTOMER, _STEPS = 130, 12  # of its cycle, and the temperatures in that
_BEGINNINGS = 4  # it begins at one of so many phases
_QUENCHED = 0.995  # the phase of a last, shorter step
_LEEWAY = 1.0  # in short arcs, on average: how much worse a result may be at first
_DONORS = 12  # the latest solutions that were passed over or given up
# After each region, up to so many children; each of the best exchange that so many tries in the
# region find with each donor, unless it scores worse than so many short arcs.
_CHILDREN, _TRIES, _WORST_SCORE = 4, 12, 2

_Schedule = list[tuple[Stage, float]]  # with the temperature of each


@dataclass
class _Report:
    """What a thread did in one iteration."""

    regions: list[Array] = field(default_factory=list)  # the customers of those that it began
    changes: list[tuple[Parent, Parent]] = field(default_factory=list)  # before and after
    donors: list[Parent] = field(default_factory=list)


class Reworking:
    """The threads share one solution, and their changes are joined when all have paused."""

    def __init__(
        self,
        relaxation: Relaxation,
        breeding: Breeding,
        stage: Stage,
        temperature_at: Callable[[Stage], float],
    ) -> None:
        self.relaxation, self.population = relaxation, breeding.population
        self._search = breeding.search
        self.current = min(self.population.members, key=lambda member: member.solution)
        self.donors = deque(self.population.members, _DONORS)
        self.visits = np.zeros(self._search.network.size)
        firsts = np.linspace(*relaxation.course.reworked, _BEGINNINGS)
        self.schedules = [_schedule(first, stage, temperature_at) for first in firsts]
        self.leeway = self._first_leeway = _LEEWAY * stage.short_arc
        self._first_left = self._share_left()
        threads = zip(relaxation.threads, breeding.breeders, strict=True)
        self._reworkers = [_Reworker(self, thread, breeder) for thread, breeder in threads]

    def go_on_from(self, solution: Parent) -> None:
        self.donors.append(self.current)
        self.current = solution

    def run(self, moves: int) -> list[Solution]:
        """The solutions that it passed through."""
        self.leeway = self._first_leeway * self._share_left() / self._first_left
        found = []
        for report in self._search.map(lambda reworker: reworker.run(moves), self._reworkers):
            for customers in report.regions:
                self.visits[customers] += 1
            self.donors.extend(report.donors)
            for before, after in report.changes:
                self._join(before, after)
                found.append(self.current.solution)
        return found or [self.current.solution]

    def _share_left(self) -> float:
        return max(1 - (self._search.share or 0.0), 1e-9)

    def _join(self, before: Parent, after: Parent) -> None:
        if joined := self._reworkers[0].changed(self.current, before, after):
            self.current = joined
        elif after.solution.beats(self.current.solution):
            self.go_on_from(after)
        else:
            self.donors.append(after)


def _schedule(first: float, stage: Stage, temperature_at: Callable[[Stage], float]) -> _Schedule:
    phases = first + (1 - first) * (np.arange(_STEPS) + 0.5) / _STEPS
    stages = [stage._replace(phase=one, is_relaxed=True) for one in [*phases.tolist(), _QUENCHED]]
    return [(one, temperature_at(one)) for one in stages]


class _Reworker:
    """It only reads what the threads share, so a run does not depend on their timing."""

    def __init__(self, shared: Reworking, thread: PricedThread, breeder: Breeder) -> None:
        self._shared, self._thread, self._breeder = shared, thread, breeder
        self._worker, self._rng = thread.worker, breeder.rng
        self._network = thread.worker.search.network
        self._work, self._owed = self._rework(), 0

    def run(self, moves: int) -> _Report:
        """Go on for about so many moves."""
        self._current, self._report = self._shared.current, _Report()
        self._owed += moves
        while self._owed > 0 and not self._worker.search.halted:
            self._owed -= next(self._work)
        return self._report

    def changed(self, stock: Parent, before: Parent, after: Parent) -> Parent | None:
        """None if the stock has changed in the same routes, or has no vehicle to spare."""
        if stock is before:
            return after
        tour = graft(stock, before, after)
        grafted = None if tour is None else self._as_parent(tour)
        return grafted if grafted and grafted.solution.feasible else None

    def _rework(self) -> Iterator[int]:
        while True:
            before = self._current
            is_in = self._choose_region(before)
            after = yield from self._anneal(before, is_in)
            rise = after.solution.cost - before.solution.cost
            if abs(rise) <= self._network.tolerance:
                continue
            is_taken = rise < self._shared.leeway * self._rng.exponential()
            if is_taken:
                self._change(before, after)
            self._report.donors.append(before if is_taken else after)
            yield from self._take_from_donors(round(_TRIES / is_in.mean()))

    def _choose_region(self, parent: Parent) -> Array:
        rng, visits = self._rng, self._shared.visits
        stops = rng.integers(1, len(visits), _CANDIDATES)
        stop = stops[visits[stops].argmin()]
        customers = rng.uniform(*self._shared.relaxation.course.region)
        return region_around(parent, stop, customers, self._network.neighbours, rng)

    def _anneal(self, parent: Parent, is_in: Array) -> Generator[int, None, Parent]:
        """The parent itself, if the region's routes do not become feasible again."""
        shared, worker, trial = self._shared, self._worker, self._worker.trial
        inside, outside = (parent.stops[one[parent.route_at]] for one in (is_in, ~is_in))
        customers, fleet = np.sort(inside[inside > 0]), self._thread.fleet - int((~is_in).sum())
        self._report.regions.append(customers)
        worker.load(tour_of(inside))
        trial.forget_best()
        record = trial.routes.cost
        for stage, temperature in shared.schedules[self._rng.integers(_BEGINNINGS)]:
            moves = _MOVES_A_CUSTOMER * len(customers) // _STEPS
            moves //= 3 if stage.phase == _QUENCHED else 1
            trial.record = record
            shared.relaxation.run_part(self._thread, moves, temperature, stage, customers, fleet)
            yield moves
        if trial.best_cost == np.inf:
            return parent
        child = self._as_parent(tour_of(worker.tour(best=True)[1:], outside))
        return child if child.solution.feasible else parent

    def _take_from_donors(self, tries: int) -> Iterator[int]:
        matching = self._breeder.matching
        for _ in range(_CHILDREN):
            own, best = self._current, None
            matching.score = _WORST_SCORE * self._network.scale
            for donor in [*self._shared.donors, *self._report.donors]:
                best = donor if matching.improves(own, donor, tries) else best
            if best is None:
                return
            child = cross(own, best, *matching.routes())
            tour = yield from self._breeder.rear(child, own.solution)
            if tour is not None:
                self._change(own, self._as_parent(tour))

    def _change(self, before: Parent, after: Parent) -> None:
        self._report.changes.append((before, after))
        self._current = self.changed(self._current, before, after) or self._current

    def _as_parent(self, tour: Array) -> Parent:
        return self._shared.population.as_parent(self._worker.solution(tour))
