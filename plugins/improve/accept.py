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
    """Accept a rise in cost with probability exp(-rise / T) (SACO, equation 4)."""

    def accept(self) -> Bound:
        return bind(_metropolis)


@compiled
def _within(data: Any, current: float, temperature: float, random: Random) -> float:
    return float(current + data.factor * temperature)


class Improving(Component):
    """Accept only a lower cost."""

    def accept(self) -> Bound:
        return bind(_within, factor=0.0)


class Threshold(Component):
    """Accept any rise in cost below factor * T (Dueck and Scheuer 1990)."""

    factor: float = Field(1, gt=0, le=10, description="The threshold, in temperatures.")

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
    """Accept a cost below the current one, or below that of `length` neighbours ago.

    Burke and Bykov (2017). It ignores the temperature.
    """

    length: int = Field(500, ge=1, le=1_000_000, description="How far back it looks.")

    def accept(self) -> Bound:
        return bind(_late, history=np.zeros(self.length), calls=0)
