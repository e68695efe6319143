"""The workers of `rebuild`, one a thread: each with a solution, or all with sectors of one."""

from collections.abc import Sequence

import numpy as np

from antloom import Array, Search, Solution
from antloom.plugins.construct.rebuild.hooks import Stage
from antloom.plugins.construct.rebuild.sectors import Sectors, sector_count
from antloom.plugins.construct.rebuild.settings import Settings, how_long
from antloom.plugins.construct.rebuild.workers import Worker


class Crew:
    def __init__(
        self, search: Search, settings: Settings, workers: Sequence[Worker], first: Solution
    ) -> None:
        self._search, self._settings, self.workers = search, settings, workers
        self.customers = np.arange(1, search.network.customers + 1, dtype=np.uint32)
        count = sector_count(search, first)
        self.sectors = Sectors(search, workers[:count]) if count > 1 else None

    @property
    def solution_count(self) -> int:
        return 1 if self.sectors else len(self.workers)

    @property
    def threads_on_one(self) -> int:
        """How many work on the same solution."""
        return len(self.sectors.workers) if self.sectors else 1

    def start_from(self, tour: Array, fleet: int | None = None, afresh: float = 0) -> None:
        """With the chance `afresh`, a worker starts from nothing instead."""
        for worker in self.workers[: self.solution_count]:
            worker.start_from(tour, fleet)
            if afresh and self._search.rng.random() < afresh:
                worker.builder.start_afresh()
        self.fleet = self.workers[0].trial.routes.fleet
        if self.sectors:
            self.sectors.take_up(self.workers[0])

    def go_on_with(self, fleet: int | None) -> None:
        """The same solutions, with so many vehicles."""
        if self.sectors:
            self.start_from(self.sectors.tour, fleet)
            return
        for worker in self.workers:
            worker.start_from(worker.tour(best=False), fleet)

    def part(self) -> None:
        """From the next start on, each worker has a solution of its own."""
        self.sectors = None

    def ready(self, stage: Stage) -> None:
        search, settings = self._search, self._settings
        least = max(0.1 * stage.short_arc, settings.least_penalty * stage.large * stage.mean_arc)
        larger = how_long(search, stage.route_size) ** settings.grow
        for worker in self.workers:
            trial, worker.chain.removed = worker.trial, round(settings.removed * larger)
            worker.chain.least_penalty = trial.penalty if trial.allows_absences() else least
            trial.set_phase(stage.phase)
            if settings.guidance:
                trial.strongest_trail[0] = search.trails.values.max()

    def anneal(self, moves: int, temperature: float, otherwise: Solution) -> list[Solution]:
        def run(worker: Worker) -> None:
            worker.trial.forget_best()
            worker.run(moves, temperature, self.customers)

        if self.sectors:
            return [self.solution(self.sectors.run(moves, temperature))]
        self._search.map(run, self.workers)
        return self.bests(otherwise)

    def bests(self, otherwise: Solution) -> list[Solution]:
        """Each worker's; `otherwise` for one whose required customers wait."""
        return [
            self.solution(worker.tour(best=True)) if worker.trial.is_complete() else otherwise
            for worker in self.workers
        ]

    def solution(self, tour: Array) -> Solution:
        return self.workers[0].solution(tour)
