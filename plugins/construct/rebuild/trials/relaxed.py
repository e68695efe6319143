"""Capacity as a price for each route: an augmented Lagrangian.

A route pays stiffness * max(0, excess + shift)^2, where its excess is negative while it has room.
So a customer that leaves a full route is credited about as much as another full route charges for
it, and can cross between them. Under a plain penalty it is only charged.
"""

from typing import Any

import numpy as np

from antloom import Array, LazyRoutes, Random, Routes, Search, compiled
from antloom.plugins.construct.rebuild.trials.trial import Trial

# A shift stays below this share of a route's room, so that an empty route pays nothing.
_MOST_SHIFT = 0.95
# In widths: the room that a price aims at, and the most room and excess that one step follows.
_MARGIN, _MOST_ROOM, _MOST_EXCESS = 0.12, 1.0, 3.0


def can_be_priced(search: Search) -> bool:
    """Whether it has loads, and no rule on the order of stops unless windows are among them."""
    rules = search.constraints
    has_other_order = rules.unpriced_paths.present and search.problem.time_windows is None
    return rules.loads.present and not (rules.general or rules.whole.present or has_other_order)


class PricedRoutes(Routes):
    is_relaxed: bool
    shift: Array
    path_weight: float  # the ordered rules have a plain penalty: this share of the stiffness

    def __init__(self, search: Search, **more: Any) -> None:
        shift = np.zeros(search.network.size + 1)
        super().__init__(search, is_relaxed=False, shift=shift, path_weight=1.0, **more)

    @compiled(inline=True)
    def load_violation_in(self, route: int, load: Any) -> float:
        if self.is_relaxed:
            return self.relaxed_violation(route, load)
        return self.load_violation_of(load)

    @compiled(inline=True)
    def relaxed_violation(self, route: int, load: Any) -> float:
        over = max(self.loads.violation(load, 0) + self.shift[route], 0.0)
        return float(over * over)

    @compiled(inline=True)
    def weighted(self, path_violation: float) -> float:
        return self.path_weight * path_violation if self.paths.present else 0.0


class _LazyPricedRoutes(LazyRoutes, PricedRoutes):
    pass


class PricedTrial(Trial):
    """While it is relaxed, its `penalty` is the stiffness."""

    routes: PricedRoutes

    def __init__(self, search: Search) -> None:
        kind = _LazyPricedRoutes if search.constraints.unpriced_paths.present else PricedRoutes
        super().__init__(search, kind(search, by_price=True))

    def relax(self, stiffness: float, path_penalty: float, first_price: float) -> None:
        """If loads have prices already, they keep them."""
        routes = self.routes
        prices = 2 * self.penalty * routes.shift if routes.is_relaxed else first_price
        routes.shift[:] = prices / (2 * stiffness)
        self._judge_by(stiffness, path_penalty, is_relaxed=True)

    def harden(self, penalty: float) -> None:
        if self.routes.is_relaxed:
            self._judge_by(penalty, penalty, is_relaxed=False)

    def _judge_by(self, penalty: float, path_penalty: float, *, is_relaxed: bool) -> None:
        self.is_soft = self.routes.is_relaxed = is_relaxed
        self.penalty, self.routes.path_weight = penalty, path_penalty / penalty
        self.reprice(0.0, 1.0)

    @compiled
    def room(self) -> float:
        """That of an empty route, in customers."""
        return -self.routes.loads.violation(self.routes.loads.stop(0), 0)

    @compiled(inline=True)
    def is_relaxed(self) -> bool:
        return self.routes.is_relaxed

    @compiled(inline=True)
    def begin(self, seed: int, is_strict: bool, random: Random) -> int:
        routes = self.routes
        self.charge = self.most_penalty if is_strict else self.penalty
        if routes.is_relaxed:  # or a route could shed its price by moving to an empty one
            routes.shift[routes.empty_route()] = routes.shift[routes.route_of[seed]]
        return seed

    @compiled
    def reprice(self, step: float, width: float) -> None:
        """Raise the prices of overfull routes, and lower others."""
        routes = self.routes
        for route in range(routes.slots):
            load = routes.route_load[route]
            excess = routes.loads.violation(load, 0) / width + _MARGIN
            shift = routes.shift[route] + step * min(max(excess, -_MOST_ROOM), _MOST_EXCESS)
            routes.shift[route] = max(min(shift, _MOST_SHIFT * self.room()), 0.0)
            if routes.paths.present:
                routes.refresh(route)
            else:
                routes.violation[route] = routes.load_violation_in(route, load)
        self.take_stock()
