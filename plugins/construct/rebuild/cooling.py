"""The `cool` components: cooling schedules."""

import math

import numpy as np
from pydantic import Field

from antloom import Component, Search
from antloom.plugins.construct.rebuild.hooks import Stage
from antloom.plugins.construct.rebuild.settings import Settings, how_long, how_short

# In this last part of a cycle the temperature drops fast, to reach a local optimum.
_QUENCH = 0.05
# From this phase on, routes keep their course and are only polished.
_POLISHING = 0.8
# Between these lengths, a route needs a temperature in proportion to its length to change course.
_SHORT_ROUTE, _LONG_ROUTE = 12, 48
# In short arcs, times `how_long`: above it, routes with windows keep no course, and time is lost.
_MOLTEN = 0.75
# Factors for a cycle with priced loads: with long routes, and with short ones.
_RELAXED_HOT, _RELAXED_COLD = (0.27, 0.38), (0.85, 1.6)


class Scaled(Component):
    """Cool geometrically from the step's `hot` to its `cold`, in units of the problem's arcs.

    A cycle with few moves starts cooler and ends warmer, since it could not repair what a high
    temperature undoes; one with many passes more quickly through the cold end. On a large problem,
    long routes start hotter; so do fleets, whose first solution is crude, and long routes with
    windows, up to the heat at which they lose their course. A cycle with priced loads starts
    about a third as hot.
    """

    def cool(self, search: Search, rebuild: Settings, stage: Stage) -> float:
        quench = min(1, 0.2 + (1 - stage.phase) / _QUENCH)
        if stage.is_relaxed:
            return quench * _relaxed(search, rebuild, stage)
        effort = min(1, stage.effort)
        hot = rebuild.hot * stage.short_arc**0.7 * stage.mean_arc**0.3 * effort**0.5
        stops = min(max(stage.route_size, _SHORT_ROUTE), _LONG_ROUTE)
        hot *= (stops / _SHORT_ROUTE) ** min(1, 1.5 * stage.large * effort**0.5)
        length = how_long(search, stage.route_size)
        hot *= length
        if search.constraints.general:
            hot *= min(3, 1 + 4 * stage.large)
        elif length > 1:
            hot = min(hot, rebuild.hot * _MOLTEN * max(2, length) * stage.short_arc)
        cold = rebuild.cold * stage.short_arc * max(effort, 0.1) ** -0.25
        level = np.interp(stage.phase, [0, _POLISHING, 1], [1, _polishing_level(stage), 0])
        return float(quench * cold * (max(hot, cold) / cold) ** level)


def _relaxed(search: Search, rebuild: Settings, stage: Stage) -> float:
    short = how_short(stage.route_size)
    arc = stage.short_arc**0.7 * (stage.mean_arc or stage.short_arc) ** 0.3
    arc *= how_long(search, stage.route_size) ** 0.24
    hot = rebuild.hot * arc * np.interp(short, [0, 1], _RELAXED_HOT)
    cold = rebuild.cold * arc * np.interp(short, [0, 1], _RELAXED_COLD)
    return float(cold * (max(hot, cold) / cold) ** (1 - stage.phase))


def _polishing_level(stage: Stage) -> float:
    """From 0 at `cold` to 1 at `hot`. The cold end needs no more moves in a longer cycle."""
    return float(np.interp(stage.effort, [0.3, 1, 4], [1 - _POLISHING, 0.33, 0.48]))


class Geometric(Component):
    """T = T0 ratio^phase, where the phase runs from 0 to 1 over a cycle."""

    first: float | None = Field(None, gt=0, description="T0, as a cost. Off: by `worse`.")
    worse: float = Field(
        0.05,
        gt=0,
        le=1,
        description="At T0, a rise by this share of the first cost is accepted half the time.",
    )
    ratio: float = Field(0.01, gt=0, le=1, description="The last temperature, as a share of T0.")

    def cool(self, stage: Stage) -> float:
        first = self.first or self.worse * stage.first_cost / math.log(2)
        return float(first * self.ratio**stage.phase)
