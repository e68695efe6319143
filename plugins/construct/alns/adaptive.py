"""Draws one of several removals or insertions by weights that follow their success."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field

from antloom import Array, Component, Struct, compiled
from antloom.plugins.construct.rebuild.annealing.parts import REJECTED
from antloom.plugins.construct.rebuild.moves.selection import RouletteWheel

_REMEMBERED_COSTS = 2**16
_LEAST_WEIGHT = 1e-3  # of the largest, so that an operator can come back


class _AdaptiveWheel(RouletteWheel):
    rewards: Array  # by outcome
    reaction: float
    segment: int
    moves: int
    scores: Array
    uses: Array
    visited: Array  # a solution is known by its cost

    @compiled
    def update(self, chosen: int, outcome: int, cost: float) -> None:
        self.uses[chosen] += 1
        if outcome != REJECTED and 0 < cost < 1e300:
            key = int(np.log(cost) * 1e10)
            if self.visited[key % len(self.visited)] != key:
                self.visited[key % len(self.visited)] = key
                self.scores[chosen] += self.rewards[outcome]
        self.moves += 1
        if self.moves % self.segment == 0:
            self._reweigh()

    @compiled
    def _reweigh(self) -> None:
        weights, largest = self.weights, 0.0
        for k in range(len(weights)):
            if self.uses[k] > 0:
                weights[k] += self.reaction * (self.scores[k] / self.uses[k] - weights[k])
            self.scores[k] = self.uses[k] = 0.0
            largest = max(largest, weights[k])
        for k in range(len(weights)):
            weights[k] = max(weights[k], _LEAST_WEIGHT * largest, 1e-30)


class Adaptive(Component):
    """Choose operators by roulette wheel, with weights that adapt to each operator's success.

    After each segment of moves, the weight of each operator that was used becomes
    w = (1 - r) w + r score / uses (Ropke and Pisinger 2006). An operator scores only for a solution
    that has not been accepted before.
    """

    best: float = Field(
        33, ge=0, le=100, description="The score for finding a new best solution, sigma 1."
    )
    improved: float = Field(
        9,
        ge=0,
        le=100,
        description="The score for finding a solution that is better than the current one, sigma "
        "2.",
    )
    accepted: float = Field(
        13,
        ge=0,
        le=100,
        description="The score for finding a worse solution that is accepted, sigma 3.",
    )
    reaction: float = Field(
        0.1,
        ge=0,
        le=1,
        description="The reaction factor, r: how quickly the weights follow the scores. 0 keeps "
        "the weights fixed.",
    )
    segment: int = Field(
        100, ge=1, le=100_000, description="The number of moves between two updates of the weights."
    )

    def select(self, names: Sequence[str]) -> Struct:
        return _AdaptiveWheel(
            weights=np.ones(len(names)),
            rewards=np.array([0.0, self.accepted, self.improved, self.best]),
            reaction=self.reaction,
            segment=self.segment,
            moves=0,
            scores=np.zeros(len(names)),
            uses=np.zeros(len(names)),
            visited=np.zeros(_REMEMBERED_COSTS, np.int64),
        )
