"""The ruin-and-recreate move, assembled from the recipe's operators."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from pydantic import Field

from antloom import Array, Component, switchable
from antloom.plugins.construct.rebuild.annealing import Moves, Stage, Worker
from antloom.plugins.construct.rebuild.annealing.parts import applicable
from antloom.plugins.construct.rebuild.moves.choice import Choice, OnlyChoice, by_place, in_turn
from antloom.plugins.construct.rebuild.moves.ruin_loop import RuinLoop
from antloom.plugins.construct.rebuild.settings import Settings

# The compiled loop returns to Python after _MOVES_A_CALL moves. With very long routes it returns
# sooner, when the moves times the mean route size reach _STOPS_A_CALL.
_MOVES_A_CALL, _STOPS_A_CALL = 3000, 300_000


class RuinRecreate(Component):
    """Remove some customers and insert them again, with the step's operators.

    `focus` chooses a seed customer, `remove` takes out customers near it, each `adjust` operator
    may change the ruined routes, and `insert` puts the customers back. The acceptance threshold is
    drawn from `accept` before the move, so that the insertion can give up early.
    """

    large: float = switchable(
        0.0,
        "The fraction of moves that make a large removal, of `large_factor` times as many "
        "customers. 0 turns this off.",
        ge=0,
        le=1,
    )
    large_factor: float = Field(
        2.5,
        ge=1,
        le=10,
        description="The factor on the number of customers removed in a large removal.",
    )

    def make_moves(self, rebuild: Settings, worker: Worker) -> Moves:
        return _RuinMoves(self, rebuild, worker)


class _RuinMoves(Moves):
    def __init__(self, settings: RuinRecreate, rebuild: Settings, worker: Worker) -> None:
        super().__init__()
        search, self._worker = worker.search, worker
        offered = {"rebuild": rebuild, "trial": worker.trial, "random": worker.random}
        self._adjusters = applicable(rebuild.adjust, worker.profile)
        self._loop = RuinLoop(
            network=search.network,
            trial=worker.trial,
            focus=search.call(rebuild.focus, rebuild=rebuild),
            removals=self._choice(rebuild.remove, offered),
            adjustments=in_turn([search.call(one, **offered) for one in self._adjusters]),
            adjusted=np.zeros((len(self._adjusters), 4), np.int64),
            insertions=self._choice(rebuild.insert, offered),
            accept=worker.accept,
            random=worker.random,
            outcomes=self.outcomes,
            removed=round(rebuild.removed),
            large=settings.large,
            large_factor=settings.large_factor,
            gives_up_early=search.constraints.rising,
            stop_factors=worker.stop_factors,
        )
        has_others = len(rebuild.remove) + len(rebuild.insert) > 2
        self._may_be_slow, self._temperature = has_others or search.constraints.general, 1.0

    def begin(self, stage: Stage) -> None:
        worker, profile = self._worker, self._worker.profile
        self._temperature = worker.temperature(stage._replace(for_ruins=True))
        factor = profile.tuning.ruin_size if stage.phase < stage.relaxed_until else 1
        self._loop.removed = stage.removed or max(2, round(worker.rebuild.removed * factor))
        if worker.trial.is_guided:
            worker.trial.strongest_trail[0] = worker.search.trails.values.max()

    def run(self, moves: int, customers: Array) -> None:
        trial = self._worker.trial
        at_once = min(_MOVES_A_CALL, int(_STOPS_A_CALL / max(1, trial.route_size)))
        at_once = max(1, at_once // 10 if self._may_be_slow else at_once)
        for done in range(0, max(1, moves), at_once):
            self._loop.run(min(at_once, moves - done), self._temperature, customers)
            if self._worker.search.halted or (trial.allows_absences() and trial.is_complete()):
                break

    def operator_outcomes(self) -> Iterator[tuple[Component, Array]]:
        rebuild, loop = self._worker.rebuild, self._loop
        yield from zip(rebuild.remove, loop.removals.outcomes, strict=True)
        yield from zip(self._adjusters, loop.adjusted, strict=True)
        yield from zip(rebuild.insert, loop.insertions.outcomes, strict=True)

    def _choice(self, operators: Sequence[Component], offered: dict[str, Any]) -> Choice:
        search, hook = self._worker.search, operators[0].hook
        bound = by_place(hook, [search.call(one, **offered) for one in operators])
        selector = OnlyChoice()
        if len(operators) > 1:
            names = [search.path_of(one).partition(f".{hook}.")[2] or one.name for one in operators]
            selector = search.call(self._worker.rebuild.select, names=names)
        outcomes = np.zeros((len(operators), 4), np.int64)
        return Choice(operators=bound, selector=selector, outcomes=outcomes)
