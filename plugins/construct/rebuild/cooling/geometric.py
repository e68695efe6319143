"""The textbook cooling schedule."""

import math

from pydantic import Field

from antloom import Component
from antloom.plugins.construct.rebuild.annealing import Stage


class Geometric(Component):
    """T = T0 ratio^phase, where the phase goes from 0 to 1 over an annealing run."""

    first: float | None = Field(None, gt=0, description="T0, as a cost. Off: by `arcs` or `worse`.")
    worse: float = Field(
        0.05,
        gt=0,
        le=1,
        description="At T0, a rise by this share of the first cost is accepted half the time.",
    )
    ratio: float = Field(0.01, gt=0, le=1, description="The last temperature, as a share of T0.")
    arcs: float | None = Field(None, gt=0, description="T0, in arcs between neighbours.")

    def cool(self, stage: Stage) -> float:
        by_cost = self.worse * stage.first_cost / math.log(2)
        first = self.first or (self.arcs * stage.short_arc if self.arcs else by_cost)
        return float(first * self.ratio**stage.phase)
