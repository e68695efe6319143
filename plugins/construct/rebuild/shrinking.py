"""For the objective of the fewest vehicles: the search does without one after another."""

import math

from antloom import Search, Solution

# Shares of the budget: it goes on to the first, and on to the second while it still succeeds.
_LEAST_SHARE, _MOST_SHARE = 0.5, 0.9
_PATIENCE = 0.3


class Shrinking:
    def __init__(self, search: Search) -> None:
        problem, network = search.problem, search.network
        required = problem.required & ("reloads" not in problem.features)
        load = max(network.demand[required].sum(), network.pickup[required].sum())
        by_load = math.ceil(load / network.capacity - 1e-9) if load else 1
        self._least = max(1, problem.min_vehicles, by_load)
        self._routes, self._gained_at = math.inf, 0.0

    def is_over(self, best: Solution, share: float | None, *, is_new_cycle: bool) -> bool:
        """Without a budget, it has one cycle of cooling."""
        if best.route_count <= self._least or share is None:
            return best.route_count <= self._least or is_new_cycle
        if best.route_count < self._routes:
            self._routes, self._gained_at = best.route_count, share
        return share > min(_MOST_SHARE, max(_LEAST_SHARE, self._gained_at + _PATIENCE))
