"""The price of a unit of violation, which the steps of one search share."""

import math

from antloom import Search, Solution

_STEP = 0.1  # the logarithm of the price moves by up to so much after a solution


class Penalty:
    def __init__(self, search: Search) -> None:
        fixed_cost = max(kind.fixed_cost for kind in search.problem.vehicle_types)
        self._arc = search.network.scale * search.network.price
        self.price = 3 * self._arc + fixed_cost
        self._most = 1e4 * self.price

    def adapt(self, is_feasible: bool, target: float) -> None:
        """It comes to rest where `target` is the share of feasible solutions."""
        self.price *= math.exp(_STEP * (target - is_feasible))
        self.price = min(max(self.price, 0.01 * self._arc), self._most)

    def rank(self, solution: Solution) -> tuple[float, ...]:
        """As `solution.rank`, but with the violation as a part of the cost."""
        return *solution.rank[1:-1], solution.cost + self.price * solution.violation


def shared_penalty(search: Search) -> Penalty:
    return search.shared("penalty", lambda: Penalty(search))
