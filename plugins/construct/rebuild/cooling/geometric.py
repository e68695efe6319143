"""The textbook cooling schedule."""

import math

from pydantic import Field

from antloom import Component
from antloom.plugins.construct.rebuild.annealing import Stage


class Geometric(Component):
    """Cool geometrically: T = T0 ratio^phase, where phase goes from 0 to 1 over a run."""

    first: float | None = Field(
        None,
        gt=0,
        description="The initial temperature T0, in units of cost. Off: `arcs` or `worse` sets it.",
    )
    worse: float = Field(
        0.05,
        gt=0,
        le=1,
        description="Sets T0 so that a cost increase of this fraction of the first solution's "
        "cost is accepted half the time. It applies if `first` and `arcs` are off.",
    )
    ratio: float = Field(
        0.01, gt=0, le=1, description="The final temperature, as a fraction of T0."
    )
    arcs: float | None = Field(
        None,
        gt=0,
        description="The initial temperature T0, in short arcs (the typical cost of an arc "
        "between neighbours). It applies if `first` is off. Off: `worse` sets T0.",
    )

    def cool(self, stage: Stage) -> float:
        by_cost = self.worse * stage.first_cost / math.log(2)
        first = self.first or (self.arcs * stage.short_arc if self.arcs else by_cost)
        return float(first * self.ratio**stage.phase)
