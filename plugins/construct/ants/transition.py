"""How an ant chooses its next arc."""

import numpy as np
from pydantic import Field

from antloom import Array, Component, Random, Transition, compiled


@compiled(inline=True)
def power(base: float, exponent: float) -> float:
    """The usual exponents spare a call that costs as much as the rest of an arc's weight."""
    if exponent == 1:
        return base
    return base * base if exponent == 2 else base**exponent


class _PowerLaw(Transition):
    constant = True
    alpha: float
    beta: float
    q0: float

    @compiled(inline=True)
    def weight(self, trail: float, visibility: float) -> float:
        return power(trail, self.alpha) * power(visibility, self.beta)

    @compiled(inline=True)
    def choose(self, weights: Array, random: Random) -> int:
        if self.q0 > 0 and random.uniform() < self.q0:
            return _heaviest(weights)
        return _roulette(weights, random)


@compiled(inline=True)
def _heaviest(weights: Array) -> int:
    best, heaviest = 0, weights[0]
    for k in range(1, len(weights)):
        if weights[k] > heaviest:
            best, heaviest = k, weights[k]
    return best


@compiled(inline=True)
def _roulette(weights: Array, random: Random) -> int:
    """In blocks of four, since a single running sum makes each addition wait for the last."""
    blocks, total = len(weights) // 4, 0.0
    for block in range(blocks):
        total += _sum_of_four(weights, block)
    for weight in weights[4 * blocks :]:
        total += weight
    left, start = total * random.uniform(), 4 * blocks
    for block in range(blocks):
        if left < _sum_of_four(weights, block):
            start = 4 * block
            break
        left -= _sum_of_four(weights, block)
    for k in range(start, len(weights)):
        left -= weights[k]
        if left < 0:
            return k
    return random.below(len(weights))  # all weights are 0


@compiled(inline=True)
def _sum_of_four(weights: Array, block: int) -> float:
    k = np.uint32(4 * block)  # unsigned, so that no index can count from the end
    return float((weights[k] + weights[k + 1]) + (weights[k + 2] + weights[k + 3]))


class _Weighted(Component):
    alpha: float = Field(
        1,
        ge=0,
        le=5,
        description="The exponent of the trail tau in an arc's weight. 0 ignores the trails.",
    )
    beta: float = Field(
        2,
        ge=0,
        le=10,
        description="The exponent of the visibility eta in an arc's weight. 0 ignores the "
        "visibility.",
    )


class Proportional(_Weighted):
    """Draw an arc with probability proportional to tau^alpha eta^beta (Dorigo et al. 1996)."""

    def transition(self) -> Transition:
        return _PowerLaw(alpha=self.alpha, beta=self.beta, q0=0)


class PseudoRandom(_Weighted):
    """With probability q0, take the arc of highest weight tau^alpha eta^beta; else draw an arc.

    An arc is drawn with probability proportional to its weight. This is the transition rule of the
    ant colony system (Dorigo and Gambardella 1997).
    """

    q0: float = Field(
        0.9,
        ge=0,
        le=1,
        description="The probability that an ant takes the arc of highest weight instead of "
        "drawing one.",
    )

    def transition(self) -> Transition:
        return _PowerLaw(alpha=self.alpha, beta=self.beta, q0=self.q0)


class Greedy(_Weighted):
    """Always take the arc of highest tau^alpha eta^beta."""

    def transition(self) -> Transition:
        return _PowerLaw(alpha=self.alpha, beta=self.beta, q0=1)
