"""Makes children with a crossover, and anneals each where its parents meet."""

from collections import Counter
from collections.abc import Generator, Sequence
from typing import Any

import numpy as np
from pydantic import Field

from antloom import Array, Component, Solution, switchable
from antloom.plugins.construct.genetic.child import Child, as_child
from antloom.plugins.construct.rebuild.annealing import COLD, Annealer, Stage, Worker

_STAGES = 5  # of a child's annealing
# The penalty's factor after a child that stays infeasible, after any other, and within a child.
_RISE, _FALL, _URGENT = 1.1, 0.97, 1.5


class _Educating(Component):
    """The parameters of a phase that makes children."""

    education: int = Field(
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

    def warm_up(self, annealer: Annealer) -> None:
        crossover = getattr(self, "crossover", None)
        if hasattr(crossover, "warm_up") and not annealer.profile.why_not_plain:
            crossover.warm_up(annealer.search, annealer.best)  # type: ignore[union-attr]


Educating = _Educating  # the underscore keeps the class from being registered as a component


class Education:
    """Makes children on one worker, and anneals each at its displaced customers."""

    def __init__(
        self, settings: Educating, crossover: Component, worker: Worker, stage: Stage
    ) -> None:
        self._settings, self._crossover, self._worker = settings, crossover, worker
        phases = np.linspace(1 - settings.cooling, 1, _STAGES).clip(max=COLD).tolist()
        self._stages = [stage._replace(phase=one, effort=1.0, is_plain=True) for one in phases]
        self._counts: Counter[str] = Counter(ran=0, accepted=0, best=0)
        self._memory: dict[Any, Any] = {}
        self._penalty, self._is_child = worker.trial.penalty, False

    def tally(self) -> None:
        """Report the crossover's children since the last call. It is not for a worker's thread."""
        self._worker.search.tally(self._crossover, **self._counts)
        self._counts.subtract(self._counts.copy())

    def child_of(self, parent: Solution, donors: Sequence[Solution]) -> Child | None:
        worker, search = self._worker, self._worker.search
        offered = {"donor": donors[0], "donors": donors, "rng": worker.rng, "memory": self._memory}
        made = search.call(self._crossover, parent=parent, **offered)
        self._is_child = made is not None
        return None if made is None else as_child(made, [parent, donors[0]], search)

    def improve(self, child: Child, parent: Solution) -> Generator[int, None, Array | None]:
        """Yield the moves made. Return the child's tour if it then beats its parent."""
        worker, trial, displaced = self._worker, self._worker.trial, child.displaced
        self._load(child, parent)
        record = trial.record
        moves = self._settings.education * (4 + len(displaced)) // _STAGES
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
        is_record = trial.best_cost < record - trial.network.tolerance
        tour = worker.tour(best=True) if is_better else None
        if self._is_child:
            self._counts.update(ran=1, accepted=int(is_better), best=int(is_record))
        self._is_child = False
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
