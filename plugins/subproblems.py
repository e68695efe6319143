"""Groups of neighbouring routes, and how a change to them is carried over to another solution."""

from functools import cached_property

import numpy as np

from antloom import Array, Solution

# How strongly a group draws in the routes of each of its customers' nearest neighbours.
_PULLS = 1 / np.arange(2, 18)
_NOISE = 0.3  # the spread of the random factor on that pull


class IndexedRoutes:
    """A solution's routes, numbered as they come in its tour.

    Attributes:
        stops: The tour without its first 0, so that a 0 ends each route.
        route_at: For each of those, its route.
        route_of: For each customer, its route.
    """

    def __init__(self, solution: Solution) -> None:
        self.solution, self.stops = solution, solution.tour[1:]
        self.route_at = np.cumsum(self.stops == 0) - (self.stops == 0)
        self.starts = np.flatnonzero(solution.tour == 0)
        self.route_of = np.zeros(self.stops.max() + 1, np.int64)
        self.route_of[self.stops] = self.route_at

    def around(
        self, stop: int, size: float, routes: int, near: Array, rng: np.random.Generator
    ) -> Array:
        """A mask of at least so many routes and customers, grown from the route of the stop."""
        sizes = np.diff(self.starts) - 1
        is_taken, pull = np.zeros(len(sizes), np.bool_), rng.uniform(0, 1e-9, len(sizes))
        noise = rng.lognormal(0, _NOISE, len(sizes)) / np.sqrt(sizes)
        route = self.route_of[stop]
        for count in range(1, len(sizes) + 1):
            is_taken[route], pull[route], size = True, -np.inf, size - sizes[route]
            if size <= 0 and count >= routes:
                break
            stops = self.stops[self.starts[route] : self.starts[route + 1] - 1]
            others = self.route_of[near[stops, : len(_PULLS)]]
            pulls = np.broadcast_to(_PULLS[: others.shape[1]], others.shape)
            pull += np.bincount(others.ravel(), pulls.ravel(), len(sizes))
            route = np.argmax(pull * noise)
        return is_taken

    def with_change(self, before: "IndexedRoutes", after: "IndexedRoutes") -> Array | None:
        """Its tour with the change from before to after; None if it has changed there too."""
        is_changed = before.in_other_routes(after)
        if (is_changed & before.in_other_routes(self)).any():
            return None
        old, new = (np.bincount(one.route_at, is_changed[one.stops]) > 0 for one in (self, after))
        return tour_of(self.stops[~old[self.route_at]], after.stops[new[after.route_at]])

    def in_other_routes(self, other: "IndexedRoutes") -> Array:
        """A mask of the customers whose route is not a route of the other solution."""
        differs = (self.beside != other.beside).any(axis=0)
        is_other: Array = (np.bincount(self.route_of, differs) > 0)[self.route_of]
        is_other[0] = False
        return is_other

    @cached_property
    def beside(self) -> Array:
        """Two rows: the stop before each customer, and the stop after it."""
        tour, beside = self.solution.tour, np.zeros((2, len(self.route_of)), np.uint32)
        beside[0, tour[1:]], beside[1, tour[:-1]] = tour[:-1], tour[1:]
        beside[:, 0] = 0
        return beside


def tour_of(*parts: Array) -> Array:
    """Each part is whole routes, with a 0 after each."""
    return np.concatenate([np.zeros(1, np.uint32), *parts])
