"""Parallel annealing of one solution: each thread gets the routes of a sector around the depot."""

import math
from collections.abc import Iterator

import numpy as np
from pydantic import Field

from antloom import Array, Component, Fleet, Size, Solution, plane_coordinates
from antloom.plugins.construct.rebuild.annealing import Annealer, Schedule, Stage
from antloom.plugins.construct.rebuild.profile import FULL_RUN, Profile
from antloom.plugins.subproblems import IndexedRoutes, Subproblem, tour_of


class Sectors(Component):
    """Make one annealing run in which the threads share a solution, using all remaining budget.

    Each thread gets the routes of one sector around the depot, and the sector boundaries move in
    every iteration. The phase is for budgets that are too small to give each thread a full run of
    its own. It does not run on load-bound problems.
    """

    below: Size = Field(
        "2500*n",
        description="The phase runs only if the budget allows fewer than this many moves per "
        "thread.",
    )
    customers: int = Field(
        120,
        ge=1,
        le=10_000,
        description="The minimum mean number of customers per sector. It limits the number of "
        "sectors.",
    )
    routes: int = Field(
        5,
        ge=1,
        le=100,
        description="The minimum number of routes per sector. It limits the number of sectors.",
    )

    def skip_reason(self, profile: Profile) -> str | None:
        if profile.search.threads == 1:
            return "the search has one thread"
        if self._count(profile) < 2:
            return "the problem is too small to cut"
        if not profile.why_not_load_bound:
            return "the problem is load-bound"
        if profile.moves >= profile.search.size(self.below):
            return "each thread has time for a run of its own"
        return profile.why_not_separable

    def run_phase(self, annealer: Annealer) -> Iterator[list[Solution]]:
        annealer.budget.end, first = 1.0, annealer.workers[0]
        count = annealer.resolved["sectors"] = self._count(annealer.profile)
        schedule, current = Schedule(annealer.budget, math.inf), None
        points = plane_coordinates(annealer.search.problem)
        while not annealer.budget.is_over:
            if current is None or annealer.improved:
                first.start_from(annealer.improved or annealer.start)
                current = first.solution(first.tour(best=False))
            if current.route_count == 0:
                annealer.skipped = "the solution has no routes"
                return
            annealer.pace(schedule.moves)
            effort = count * schedule.moves / (FULL_RUN * annealer.profile.visits)
            stage = annealer.stage(schedule.progress, effort)._replace(is_plain=True)
            parts = _cut(
                IndexedRoutes(annealer.search, current), first.trial.routes.types, points, count
            )
            current, best = _anneal(annealer, stage, current, parts)
            yield [best]
            schedule.advance()

    def _count(self, profile: Profile) -> int:
        most = min(profile.visits // self.customers, profile.routes // self.routes)
        return min(profile.search.threads, most)


def _cut(routes: IndexedRoutes, fleet: Fleet, points: Array, count: int) -> list[Subproblem]:
    x, y = (np.bincount(routes.route_at, axis[routes.stops] - axis[0]) for axis in points.T)
    order = np.roll(np.argsort(np.arctan2(y, x)), routes.search.rng.integers(len(x)))
    sectors = np.array_split(order, count := min(count, len(order)))
    masks = (np.isin(np.arange(len(order)), sector) for sector in sectors)
    return [routes.subproblem(fleet, is_in, k, count) for k, is_in in enumerate(masks)]


def _anneal(
    annealer: Annealer, stage: Stage, whole: Solution, parts: list[Subproblem]
) -> tuple[Solution, Solution]:
    """Anneal the sectors. Return the solution of their final routes, and that of their best."""

    def anneal(k: int) -> tuple[Array, Array]:
        worker, trial = annealer.workers[k], annealer.workers[k].trial
        worker.load_part(parts[k])
        trial.record = trial.routes.cost + trial.lost - (whole.cost - annealer.best.cost)
        trial.forget_best()
        worker.anneal(stage, annealer.moves, parts[k].customers)
        return worker.tour(best=False)[:-1], worker.tour(best=True)[:-1]

    last, best = zip(*annealer.search.map(anneal, range(len(parts))), strict=True)
    priced = annealer.workers[0].solution
    return priced(tour_of(*last)), priced(tour_of(*best))
