"""Routes and a trial whose capacities can be relaxed by an augmented Lagrangian.

A relaxed route pays coefficient * max(0, excess + shift)^2. The shift is its scaled multiplier.
"""

from typing import Any

import numpy as np

from antloom import Array, LazyRoutes, Random, Routes, Search, compiled
from antloom.plugins.construct.rebuild.trials.trial import Trial

# A shift stays below this share of a route's room, so that an empty route pays nothing.
_MOST_SHIFT = 0.95
# In usual excesses: the room that a route aims at, and the most room and excess in one update.
_MARGIN, _MOST_ROOM, _MOST_EXCESS = 0.12, 1.0, 3.0


class RelaxedRoutes(Routes):
    is_relaxed: bool
    shift: Array
    path_weight: float  # the ordered rules have a plain penalty: this share of the coefficient

    def __init__(self, search: Search, **more: Any) -> None:
        shift = np.zeros(search.network.size + 1)
        super().__init__(search, is_relaxed=False, shift=shift, path_weight=1.0, **more)

    @compiled(inline=True)
    def load_violation_in(self, route: int, load: Any) -> float:
        if not self.is_relaxed:
            return self.load_violation_of(load)
        over = max(self.loads.violation(load, 0) + self.shift[route], 0.0)
        return float(over * over)

    @compiled(inline=True)
    def weighted(self, path_violation: float) -> float:
        return self.path_weight * path_violation if self.paths.present else 0.0


class _LazyRelaxedRoutes(LazyRoutes, RelaxedRoutes):
    pass


class RelaxedTrial(Trial):
    """While it is relaxed, its `penalty` is the coefficient."""

    routes: RelaxedRoutes

    def __init__(self, search: Search) -> None:
        kind = _LazyRelaxedRoutes if search.constraints.unpriced_paths.present else RelaxedRoutes
        super().__init__(search, kind(search, by_price=True))

    def relax(self, coefficient: float, path_penalty: float, first_price: float) -> None:
        """Routes that are relaxed already keep their multipliers."""
        routes = self.routes
        prices = 2 * self.penalty * routes.shift if routes.is_relaxed else first_price
        routes.shift[:] = prices / (2 * coefficient)
        self._judge_by(coefficient, path_penalty, is_relaxed=True)

    def make_linear(self, penalty: float) -> None:
        self._judge_by(penalty, penalty, is_relaxed=False)

    def _judge_by(self, penalty: float, path_penalty: float, *, is_relaxed: bool) -> None:
        self.is_soft = self.routes.is_relaxed = is_relaxed
        self.penalty, self.routes.path_weight = penalty, path_penalty / penalty
        self.update_multipliers(0.0, 1.0)

    @compiled(inline=True)
    def _room(self) -> float:
        """That of an empty route, in customers."""
        return -self.routes.loads.violation(self.routes.loads.stop(0), 0)

    @compiled(inline=True)
    def is_relaxed(self) -> bool:
        return self.routes.is_relaxed

    @compiled(inline=True)
    def begin(self, seed: int, is_strict: bool, random: Random) -> int:
        routes = self.routes
        self.charge = self.most_penalty if is_strict else self.penalty
        if routes.is_relaxed:  # or a route could shed its multiplier by moving to an empty one
            routes.shift[routes.empty_route()] = routes.shift[routes.route_of[seed]]
        return seed

    @compiled
    def update_multipliers(self, step: float, usual_excess: float) -> None:
        """Raise the multipliers of overfull routes, and lower the others."""
        routes = self.routes
        for route in range(routes.slots):
            load = routes.route_load[route]
            excess = routes.loads.violation(load, 0) / usual_excess + _MARGIN
            shift = routes.shift[route] + step * min(max(excess, -_MOST_ROOM), _MOST_EXCESS)
            routes.shift[route] = max(min(shift, _MOST_SHIFT * self._room()), 0.0)
            if routes.paths.present:
                routes.refresh(route)
            else:
                routes.violation[route] = routes.load_violation_in(route, load)
        self.take_stock()
