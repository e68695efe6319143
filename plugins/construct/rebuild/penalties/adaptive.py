"""A linear penalty that keeps a share of the solutions feasible."""

import math

from pydantic import Field

from antloom import Component, switchable
from antloom.plugins.construct.rebuild.annealing import Penalty, Stage, Worker


class AdaptivePenalty(Component):
    """Charge an adaptive penalty per unit of violation. One unit is about one stop too many.

    The penalty rises after each move that leaves the solution infeasible, and falls after any other
    move.

    With pickups or shipments, only a route's peak load counts as a violation. On a long route,
    every smaller excess would then cost nothing and never be repaired. All moves are therefore
    strict on such problems if the routes are long.
    """

    strict: float = switchable(
        0.6,
        "The fraction of moves that are strict: they break no constraint if they can avoid it. 0 "
        "lets every move trade violations against cost.",
        ge=0,
        le=1,
    )
    feasible: float = Field(
        0.85,
        gt=0,
        lt=1,
        description="The target fraction of feasible solutions. The penalty adapts to reach it.",
    )
    step: float = Field(
        2e-4,
        ge=0,
        le=0.01,
        description="How fast the penalty adapts. After a move, it rises by the fraction `step * "
        "feasible` or falls by `step * (1 - feasible)`. 0 turns the adaptation off.",
    )
    least: float = Field(
        4,
        ge=0,
        le=20,
        description="On a large problem, the minimum penalty per unit of violation, as a multiple "
        "of the solution's mean arc cost.",
    )
    most_violation: float = Field(
        3,
        gt=0,
        le=100,
        description="On problems with more than 250 customers, a move is rejected if it takes the "
        "total violation from within this limit to above it.",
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
        # A low penalty lets routes merge, and a large problem has no time to split them again.
        least = settings.least * stage.large * stage.mean_arc
        trial.least_penalty = max(0.1 * stage.short_arc, least)
        trial.most_violation = settings.most_violation if stage.large else math.inf
