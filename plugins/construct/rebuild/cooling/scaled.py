"""A cooling schedule that needs no knowledge of the problem's units."""

import numpy as np
from pydantic import Field

from antloom import Array, Component, Search, switchable
from antloom.plugins.construct.rebuild.annealing import Stage
from antloom.plugins.construct.rebuild.profile import Profile, along
from antloom.plugins.construct.rebuild.settings import Settings


class Scaled(Component):
    """Cool geometrically from `hot` to `cold`, in units of the problem's own arc costs.

    A run with few moves starts cooler and ends warmer, because it has no time to repair the damage
    of a high temperature. A run with many moves passes more quickly through the lowest
    temperatures. On a large problem, the run starts hotter if there are long routes, a mixed fleet,
    groups, shipments, reloads, waypoints or prizes.

    A run with relaxed capacities starts about a third as hot. If there are time windows, its
    ruin-and-recreate moves are 3 to 8 times hotter than its other moves, or more on long routes.
    """

    hot: float = Field(
        1.0,
        gt=0,
        le=10,
        description="The initial temperature, in typical arc costs: a weighted geometric mean of "
        "a short arc and the solution's mean arc.",
    )
    cold: float = Field(
        0.025,
        gt=0,
        le=1,
        description="The final temperature, in short arcs (the typical cost of an arc between "
        "neighbours).",
    )
    quench: float = Field(
        0.05,
        gt=0,
        le=0.5,
        description="The final fraction of a run, within which the temperature drops to a fifth "
        "of its scheduled value.",
    )
    spacing: float = switchable(
        1.0,
        "On a large problem, a move's temperature is multiplied by the relative spacing of the "
        "customers around its seed, raised to this power. 0 gives all moves the same temperature.",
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
        # With shipments, the first solution is so poor that even a short run should start hot.
        factor = 1.0 if profile.search.problem.shipments else effort**0.5
        hot = self.hot * stage.short_arc**0.7 * stage.mean_arc**0.3 * factor * length
        # To change its overall shape, a route needs a temperature proportional to its length.
        hot *= min(max(stage.route_size / 12, 1), 4) ** min(1, 1.5 * stage.large * effort**0.5)
        if profile.is_rich:
            hot *= min(3, 1 + 4 * stage.large)
        # Above this cap, routes with time windows lose their shape, which wastes time.
        elif length > 1:
            hot = min(hot, self.hot * 0.75 * max(2, length) * stage.short_arc)
        cold = self.cold * stage.short_arc * max(effort, 0.1) ** -0.25
        # The last fifth of a run only fine-tunes the routes. A longer run needs no more moves for
        # it.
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
