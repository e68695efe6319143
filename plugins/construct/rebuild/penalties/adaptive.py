"""A linear penalty that keeps a share of the solutions feasible."""

import math

from pydantic import Field

from antloom import Component, switchable
from antloom.plugins.construct.rebuild.annealing import Penalty, Stage, Worker


class AdaptivePenalty(Component):
    """Charge a price for each unit of violation, which is about one stop too many.

    The price rises after each move that leaves the solution infeasible, and falls after any other.

    Where goods are picked up, only a route's highest load counts. On a long route every lesser
    excess would then be free, and never repaired. So there all moves are strict.
    """

    strict: float = switchable(
        0.6, "The share of moves that break no constraint if they can avoid it.", ge=0, le=1
    )
    feasible: float = Field(
        0.85, gt=0, lt=1, description="The price aims at this share of feasible solutions."
    )
    step: float = Field(2e-4, ge=0, le=0.01, description="Its relative change after a move.")
    least: float = Field(
        4, ge=0, le=20, description="On a large problem, the least price, in mean arcs."
    )
    most_violation: float = Field(
        3, gt=0, le=100, description="Above 250 customers, no move goes beyond this violation."
    )

    def penalise(self, worker: Worker) -> Penalty:
        return _Adaptive(worker, self)


class HardConstraints(Component):
    """Break no constraint while the solution is feasible.

    An infeasible solution is repaired under an adaptive penalty.
    """

    def penalise(self, worker: Worker) -> Penalty:
        return _Adaptive(worker, AdaptivePenalty(strict=1))


class _Adaptive(Penalty):
    def __init__(self, worker: Worker, settings: AdaptivePenalty) -> None:
        self.trial, self._settings = worker.trial, settings
        problem, profile = worker.search.problem, worker.profile
        has_peaks = profile.is_ordered and (problem.shipments or problem.pickups.any())
        self._longest_soft = profile.long_route if has_peaks else math.inf

    def begin(self, stage: Stage) -> None:
        trial, settings = self.trial, self._settings
        trial.is_soft, trial.strict_share = False, settings.strict
        if stage.route_size > self._longest_soft:
            trial.strict_share = 1.0
        trial.rise = 1 + settings.step * settings.feasible
        trial.fall = 1 - settings.step * (1 - settings.feasible)
        # A large problem has no time to part routes again that have merged under a low price.
        least = settings.least * stage.large * stage.mean_arc
        trial.least_penalty = max(0.1 * stage.short_arc, least)
        trial.most_violation = settings.most_violation if stage.large else math.inf
