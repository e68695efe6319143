"""A cooling schedule that needs no knowledge of the problem's units."""

import numpy as np
from pydantic import Field

from antloom import Array, Component, Search, switchable
from antloom.plugins.construct.rebuild.annealing import Stage
from antloom.plugins.construct.rebuild.profile import Profile, along
from antloom.plugins.construct.rebuild.settings import Settings


class Scaled(Component):
    """Cool geometrically from `hot` to `cold`, in units of the problem's own arcs.

    A run with few moves starts cooler and ends warmer, since it could not repair what a high
    temperature undoes. One with many passes more quickly through the cold end. On a large problem,
    long routes start hotter, and so do mixed fleets and problems with ties or prizes.

    A run with relaxed capacities starts about a third as hot. If there are time windows, its
    ruin-and-recreate moves are 3 to 8 times hotter than its other moves, or more on long routes.
    """

    hot: float = Field(1.0, gt=0, le=10, description="The first temperature, in typical arcs.")
    cold: float = Field(0.025, gt=0, le=1, description="The last, in arcs between neighbours.")
    quench: float = Field(
        0.05, gt=0, le=0.5, description="In this last part of a run, it drops to a fifth."
    )
    spacing: float = switchable(
        1.0,
        "On a large problem, a move's temperature follows the customers' spacing, to this power.",
        ge=0,
        le=2,
    )

    def cool(self, search: Search, rebuild: Settings, stage: Stage) -> float:
        schedule = self._relaxed if stage.is_relaxed else self._strict
        quench = min(1, 0.2 + (1 - stage.phase) / self.quench)
        return quench * schedule(Profile(search), stage)

    def stop_factors(self, profile: Profile) -> Array:
        power = self.spacing * profile.large
        return profile.spacing**power if power else np.ones(profile.search.network.size)

    def _strict(self, profile: Profile, stage: Stage) -> float:
        effort, length = min(1, stage.effort), profile.window_factor(stage.route_size)
        # A first solution of shipments is so crude that even a short run should not spare it.
        factor = 1.0 if profile.search.problem.shipments else effort**0.5
        hot = self.hot * stage.short_arc**0.7 * stage.mean_arc**0.3 * factor * length
        # To change its course, a route needs a temperature in proportion to its length.
        hot *= min(max(stage.route_size / 12, 1), 4) ** min(1, 1.5 * stage.large * effort**0.5)
        if profile.is_rich:
            hot *= min(3, 1 + 4 * stage.large)
        elif length > 1:  # any hotter, routes with windows keep no course, and time is lost
            hot = min(hot, self.hot * 0.75 * max(2, length) * stage.short_arc)
        cold = self.cold * stage.short_arc * max(effort, 0.1) ** -0.25
        # The last fifth only polishes the routes, which takes no more moves in a longer run.
        polishing = np.interp(stage.effort, [0.3, 1, 4], [0.2, 0.33, 0.48])
        level = np.interp(stage.phase, [0, 0.8, 1], [1, polishing, 0])
        return float(cold * (max(hot, cold) / cold) ** level)

    def _relaxed(self, profile: Profile, stage: Stage) -> float:
        tuning = profile.tuning_for(stage.route_size)
        arc = stage.short_arc**0.7 * (stage.mean_arc or stage.short_arc) ** 0.3
        if stage.for_ruins and stage.phase < stage.relaxed_until:
            arc *= along(tuning.ruin_temperature, stage.phase / stage.relaxed_until)
        hot, cold = self.hot * tuning.hot, self.cold * tuning.cold
        return float(arc * cold * (max(hot, cold) / cold) ** (1 - stage.phase))
