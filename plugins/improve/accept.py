"""Which neighbour may replace the current solution. Each rule gives the cost to stay below."""

import math
from typing import Any

import numpy as np
from pydantic import Field

from antloom import Bound, Component, Random, bind, compiled


@compiled
def _metropolis(data: Any, current: float, temperature: float, random: Random) -> float:
    return current - temperature * math.log(random.uniform())


class Metropolis(Component):
    """Accept a cost increase with probability exp(-increase / T), where T is the temperature.

    A lower cost is always accepted. This is equation 4 of SACO.
    """

    def accept(self) -> Bound:
        return bind(_metropolis)


@compiled
def _within(data: Any, current: float, temperature: float, random: Random) -> float:
    return float(current + data.factor * temperature)


class Improving(Component):
    """Accept a new solution only if it costs less than the current one."""

    def accept(self) -> Bound:
        return bind(_within, factor=0.0)


class Threshold(Component):
    """Accept any cost increase below factor * T, where T is the temperature.

    This is threshold accepting (Dueck and Scheuer 1990).
    """

    factor: float = Field(
        1,
        gt=0,
        le=10,
        description="The limit on an accepted cost increase, as a multiple of the temperature.",
    )

    def accept(self) -> Bound:
        return bind(_within, factor=self.factor)


@compiled
def _late(data: Any, current: float, temperature: float, random: Random) -> float:
    slot = data.calls % len(data.history)
    earlier = data.history[slot if data.calls >= len(data.history) else 0]
    data.history[slot] = current
    data.calls += 1
    return float(max(current, earlier))


class LateAcceptance(Component):
    """Accept a cost below the current cost, or below the current cost of `length` moves ago.

    This is late acceptance (Burke and Bykov 2017). It ignores the temperature.
    """

    length: int = Field(
        500,
        ge=1,
        le=1_000_000,
        description="The length of the cost history, in moves. Both accepted and rejected moves "
        "count.",
    )

    def accept(self) -> Bound:
        return bind(_late, history=np.zeros(self.length), calls=0)
