"""A finished solution within a search, as Python sees it."""

from itertools import pairwise

import numpy as np

from antloom.engine.arrays import Array

# A relative difference below this is rounding noise from adding the same costs in another order.
_SAME_COST = 1e-11


class Solution:
    """An immutable set of routes with their cost. Make one with `search.solution(routes)`.

    Solutions sort best first. They are compared by violation, then by the required customers left
    out, then by the number of routes or the longest route if that is the objective, and then by
    cost.

    Attributes:
        tour: All routes in one array, with a 0 before and after each: 0 3 1 0 2 4 0.
        cost: The total cost, with all terms of the objective.
        violation: How far the solution breaks the constraints and the fleet limit; 0 if feasible.
        route_count: The number of routes.
        rank: The key by which solutions sort.
    """

    __slots__ = ("cost", "rank", "route_count", "tour", "violation")

    def __init__(
        self, tour: Array, cost: float, violation: float, route_count: int, fewest_routes: bool
    ) -> None:
        self.tour, self.cost, self.violation, self.route_count = tour, cost, violation, route_count
        self.rank: tuple[float, ...] = (violation, 0, route_count if fewest_routes else 0, 0, cost)

    def __lt__(self, other: "Solution") -> bool:
        return self.rank < other.rank

    def __repr__(self) -> str:
        longest = f"longest route {self.longest:.10g}, " if self.longest else ""
        return f"<Solution: {longest}cost {self.cost:.10g}, violation {self.violation:.3g}>"

    def beats(self, other: "Solution") -> bool:
        """Whether this solution is better than `other` by more than rounding noise."""
        if self.cost >= other.cost and self.rank[:-1] == other.rank[:-1]:  # the most common case
            return False
        for mine, theirs in zip(self.rank, other.rank, strict=True):
            if abs(mine - theirs) > _SAME_COST * theirs:
                return mine < theirs
        return False

    @property
    def feasible(self) -> bool:
        """Whether the solution satisfies every constraint."""
        return self.violation == 0

    @property
    def routes(self) -> list[list[int]]:
        """The stops of each route, in new lists."""
        stops = self.tour.tolist()
        return [stops[a + 1 : b] for a, b in pairwise(np.flatnonzero(self.tour == 0).tolist())]

    @property
    def vehicle_types(self) -> list[int]:
        """The vehicle type of each route."""
        return [0] * self.route_count

    @property
    def typed_tour(self) -> Array:
        """The tour in the form that `Routes.load` takes, which keeps each route's type."""
        return self.tour

    @property
    def route_costs(self) -> Array | None:
        """The total cost of each route, or None if routes cost only their arcs and vehicle."""
        return None

    @property
    def longest(self) -> float:
        """Under `objective: longest`, the duration of the longest route; otherwise 0."""
        return self.rank[3]


class FleetSolution(Solution):
    __slots__ = ("_route_costs", "_stops", "_typed_tour")

    def __init__(
        self, typed_tour: Array, stops: int, costs: Array, rank: tuple[float, ...]
    ) -> None:
        tour = typed_tour * (typed_tour < stops)
        tour.flags.writeable = typed_tour.flags.writeable = False
        super().__init__(tour, rank[-1], rank[0], len(costs), False)
        self.rank, self._typed_tour, self._stops, self._route_costs = rank, typed_tour, stops, costs

    @property
    def vehicle_types(self) -> list[int]:
        return list((self._typed_tour[self._typed_tour >= self._stops] - self._stops).tolist())

    @property
    def typed_tour(self) -> Array:
        return self._typed_tour

    @property
    def route_costs(self) -> Array:
        return self._route_costs
