"""Routes whose capacities can be relaxed by an augmented Lagrangian.

A relaxed route pays coefficient * max(0, excess + shift)^2. The shift is its scaled multiplier.
"""

import numpy as np

from antloom import Array, LazyRoutes, Routes, Search, compiled


class RelaxedRoutes(LazyRoutes):
    is_relaxed: bool
    shift: Array
    path_weight: float  # the linear penalty of the other rules, as a multiple of the coefficient

    def __init__(self, search: Search) -> None:
        shift = np.zeros(search.network.size + 1)
        super().__init__(search, by_price=True, is_relaxed=False, shift=shift, path_weight=1.0)

    _linear = Routes.overload

    @compiled(inline=True)
    def overload(self, route: int, excess: float) -> float:
        if not (self.loads.present and self.is_relaxed):
            return self._linear(route, excess)
        over = max(excess + self.shift[route], 0.0)
        return float(over * over)

    @compiled(inline=True)
    def weighted(self, path_violation: float) -> float:
        return self.path_weight * path_violation
