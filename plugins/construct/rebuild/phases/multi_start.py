"""Multi-start annealing, to find the overall shape of a few very long routes with time windows."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from antloom import Array, Component, Solution, operator
from antloom.plugins.construct.rebuild import hooks
from antloom.plugins.construct.rebuild.annealing import Annealer, Penalty, Stage, Worker
from antloom.plugins.construct.rebuild.cooling import Geometric
from antloom.plugins.construct.rebuild.profile import VERY_LONG_ROUTE, Profile

_STAGES = 20


class MultiStart(Component):
    """Make a few short and very hot annealing runs, and hand the best result to the next phase.

    The phase applies to problems with time windows and up to 15 routes of 80 stops or more. On
    these, the time of day at which each route visits each area is decided early, and later moves
    cannot change it. Lateness has a low penalty in these runs, so that routes can be rearranged
    through infeasible solutions.
    """

    count: int = Field(4, ge=1, le=100, description="The maximum number of runs on each thread.")
    moves: int = Field(30, ge=1, le=1000, description="The number of moves in a run, per customer.")
    removed: int = Field(
        20,
        ge=2,
        le=100,
        description="The mean number of customers that a move removes in these runs.",
    )
    first_penalty: float = Field(
        2,
        gt=0,
        le=100,
        description="The penalty per unit of violation at the start of a run, in short arcs (the "
        "typical cost of an arc between neighbours).",
    )
    last_penalty: float = Field(
        15,
        gt=0,
        le=100,
        description="The penalty per unit of violation at the end of a run, in short arcs.",
    )
    most: float = Field(
        0.25,
        ge=0,
        le=1,
        description="No further run begins once the phase has used this fraction of the remaining "
        "budget.",
    )
    cool: Component = operator(
        hooks.cool, Geometric(arcs=25, ratio=0.06), "The cooling schedule of these runs."
    )

    def skip_reason(self, profile: Profile) -> str | None:
        problem = profile.search.problem
        if problem.time_windows is None or not profile.has_few_routes_of(VERY_LONG_ROUTE):
            return "it is for a few very long routes with time windows"
        if problem.allow_unserved or problem.objective == "vehicles":
            return "it needs every customer served, and a free number of routes"
        return None

    def run_phase(self, annealer: Annealer) -> Iterator[list[Solution]]:
        budget, workers, began = annealer.budget, annealer.workers, annealer.budget.used
        for worker in workers:
            worker.start_from(annealer.start)
        stage = annealer.stage(0.0)._replace(removed=self.removed, is_plain=True)
        start = best = self._judged(workers[0], stage)
        for run in range(self.count):
            results = annealer.search.map(lambda one: self._run(annealer, one, stage), workers)
            best = min(best, *results, key=lambda judged: judged[0])
            annealer.resolved["runs"] = run + 1
            yield [*filter(None, (worker.found() for worker in workers))]
            if best is start or budget.used - began > self.most * (1 - began):
                break
        annealer.start = workers[0].solution(best[1])

    def _run(self, annealer: Annealer, worker: Worker, stage: Stage) -> tuple[float, Array]:
        search, moves = annealer.search, self.moves * len(annealer.customers) // _STAGES
        began = search.share or 0.0
        prices = np.geomspace(self.first_penalty, self.last_penalty, _STAGES) * stage.short_arc
        for k, price in enumerate(prices):
            # A run that is too slow for the budget skips stages, so that it still ends cold.
            if (search.share or 0.0) - began <= self.most * (k + 1) / _STAGES:
                worker.trial.forget_best()
                penalty, stage = (
                    Penalty(worker.trial, price),
                    stage._replace(phase=k / (_STAGES - 1)),
                )
                worker.anneal(stage, moves, annealer.customers, penalty=penalty, cool=self.cool)
        return self._judged(worker, stage)

    def _judged(self, worker: Worker, stage: Stage) -> tuple[float, Array]:
        charge = self.last_penalty * stage.short_arc * worker.trial.violation
        return float(worker.trial.routes.cost + charge), worker.tour(best=False)
