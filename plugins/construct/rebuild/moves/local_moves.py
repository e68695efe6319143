"""Local-search moves as a kind of move in annealing."""

from pydantic import Field

from antloom import Array
from antloom.plugins.construct.rebuild.annealing import Annealer, Moves, Stage, Worker
from antloom.plugins.construct.rebuild.annealing.parts import (
    ACCEPTED,
    NEW_BEST,
    REJECTED,
    ForLoadBound,
)
from antloom.plugins.construct.rebuild.moves.local_loop import LocalLoop
from antloom.plugins.construct.rebuild.profile import Profile, along


class LocalMoves(ForLoadBound):
    """Make local moves: 2-opt, or-opt, 2-opt* and cross-exchange.

    A cross-exchange swaps up to three stops for up to two. Each move joins a customer to one of its
    neighbours, and the recipe's `accept` rule decides whether to keep it. Without time windows,
    local moves get about 90% of the effort at the start of a run, and a third at `until`. With time
    windows, they get 20% to 40%.
    """

    until: float = Field(
        0.86,
        gt=0,
        le=1,
        description="The fraction of each annealing run during which local moves are made. With "
        "short routes, it is reduced by up to 28%.",
    )
    draws: int = Field(
        60,
        ge=1,
        le=1000,
        description="The number of attempted local moves that count as one ruin-and-recreate move.",
    )
    neighbours: int = Field(
        48,
        ge=1,
        le=100,
        description="The number of nearest neighbours that a customer can be joined to. Nearer "
        "ones are drawn more often.",
    )
    leeway: float = Field(
        0.55,
        ge=0,
        le=100,
        description="How much longer a move's first new arc may be than an arc that it replaces, "
        "as a multiple of the temperature. Other moves are not tried. The limit is random, and "
        "this is its mean.",
    )

    def skip_reason(self, profile: Profile) -> str | None:
        return profile.why_not_local or (None if self.always else profile.why_not_load_bound)

    def make_moves(self, worker: Worker) -> Moves:
        return _LocalMoves(self, worker)

    def warm_up(self, annealer: Annealer) -> None:
        if not annealer.profile.why_not_local:
            worker = annealer.workers[0]
            LocalLoop(worker, 1, self.leeway).run(0, 1.0, annealer.customers[:0])


class _LocalMoves(Moves):
    def __init__(self, settings: LocalMoves, worker: Worker) -> None:
        super().__init__()
        self._worker, self._tuning = worker, worker.profile.tuning
        self._until, self._draws = settings.until * self._tuning.relaxed, settings.draws
        self._loop = LocalLoop(worker, settings.neighbours, settings.leeway)

    def share(self, stage: Stage) -> float:
        if stage.is_plain or stage.phase >= self._until:
            return 0.0
        return 1 - along(self._tuning.ruin_share, stage.phase / self._until)

    def begin(self, stage: Stage) -> None:
        self._temperature = self._worker.temperature(stage)

    def run(self, moves: int, customers: Array) -> None:
        sweeps = max(1, round(moves * self._draws / len(customers)))
        made, is_record = self._loop.run(sweeps, self._temperature, customers)
        self.outcomes[REJECTED] += sweeps * len(customers) - made
        self.outcomes[ACCEPTED] += made - (is_record and made > 0)
        self.outcomes[NEW_BEST] += is_record and made > 0
