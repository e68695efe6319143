"""Groups of neighbouring routes, and how a change to them is carried over to another solution."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from antloom import Array, Fleet, Search, Solution

# How strongly a group draws in the routes of each of its customers' nearest neighbours.
_PULLS = 1 / np.arange(2, 18)
_NOISE = 0.3  # the spread of the random factor on that pull


class Subproblem(NamedTuple):
    """Some routes of a solution, and what else they may use without a clash with the others."""

    tour: Array
    is_own: Array  # for each stop, served or not
    customers: Array
    vehicles: Array  # the most routes of each type
    fewest_routes: int


class IndexedRoutes:
    """A solution's routes, numbered as they come in its tour.

    Attributes:
        marked: The typed tour without its last 0, so that a 0 or a type's mark begins each route.
        stops: The same with 0 for each mark.
        route_at: For each of those, its route.
        starts: The place of each route among them, and the end.
        route_of: For each stop, its route, or -1.
    """

    def __init__(self, search: Search, solution: Solution) -> None:
        self.search, self.solution = search, solution
        self.marked, self.stops = solution.typed_tour[:-1], solution.tour[:-1]
        self.route_at = np.cumsum(self.stops == 0) - 1
        self.starts = np.flatnonzero(solution.tour == 0)
        self.route_of = np.full(search.network.size, -1)
        self.route_of[self.stops] = self.route_at
        self.route_of[0] = -1

    def pieces(self, is_taken: Array) -> Array:
        """The routes of a mask, for `tour_of`."""
        return np.asarray(self.marked[is_taken[self.route_at]])

    def around(self, route: int, size: float, routes: int, rng: np.random.Generator) -> Array:
        """A mask of at least so many routes and customers, grown from this route."""
        sizes, near = np.diff(self.starts) - 1, self.search.network.neighbours
        is_taken, pull = np.zeros(len(sizes), np.bool_), rng.uniform(0, 1e-9, len(sizes))
        noise = rng.lognormal(0, _NOISE, len(sizes)) / np.sqrt(sizes)
        for count in range(1, len(sizes) + 1):
            is_taken[route], pull[route], size = True, -np.inf, size - sizes[route]
            if size <= 0 and count >= routes:
                break
            stops = self.stops[self.starts[route] + 1 : self.starts[route + 1]]
            others = self.route_of[near[stops, : len(_PULLS)]]
            pulls = np.broadcast_to(_PULLS[: others.shape[1]], others.shape)
            pull += np.bincount(others.ravel() + 1, pulls.ravel(), len(sizes) + 1)[1:]
            route = int(np.argmax(pull * noise))
        return is_taken

    def home(self, fleet: Fleet) -> Array:
        """For each stop, its route, or one that passes near it. Spare visits are dealt out."""
        home, network = self.route_of.copy(), self.search.network
        if len(left := np.flatnonzero(home < 0)[1:]):
            of_request = np.full(len(home), -1)
            np.maximum.at(of_request, fleet.request, home)
            request = fleet.request[left]
            near = home[np.c_[request, network.neighbours[request]]]
            near[:, 0] = of_request[request]
            found = near[np.arange(len(left)), (near >= 0).argmax(axis=1)]
            is_found = (found >= 0) & (left <= network.customers)
            home[left] = np.where(is_found, found, request % self.solution.route_count)
        return home

    def subproblem(self, fleet: Fleet, is_in: Array, place: int = 0, count: int = 1) -> Subproblem:
        """Of the routes of a mask. If `count` are solved at once, they share what is spare."""
        types, kinds = np.array(self.solution.vehicle_types), len(fleet.count)
        is_own = is_in[self.home(fleet)]
        is_own[0] = False
        idle = fleet.count - np.bincount(types, minlength=kinds)
        spare_routes = max(0, len(types) - fleet.min_vehicles)
        return Subproblem(
            tour_of(self.pieces(is_in)),
            is_own,
            np.flatnonzero(is_own[: self.search.network.customers + 1]).astype(np.uint32),
            np.bincount(types[is_in], minlength=kinds) + (idle + place) // count,
            int(is_in.sum() - (spare_routes + place) // count) * (fleet.min_vehicles > 0),
        )

    def with_change(self, before: "IndexedRoutes", after: "IndexedRoutes") -> Array | None:
        """Its tour with the change from before to after; None if it has changed there too."""
        is_changed = before.in_other_routes(after)
        if (is_changed & before.in_other_routes(self)).any():
            return None
        old, new = (np.bincount(one.route_at, is_changed[one.stops]) > 0 for one in (self, after))
        return tour_of(self.pieces(~old), after.pieces(new))

    def in_other_routes(self, other: "IndexedRoutes") -> Array:
        """A mask of the stops whose route, or lack of one, is not as in the other solution."""
        differs = (self.beside != other.beside).any(axis=0)
        by_route = (np.bincount(self.route_of + 1, differs) > 0)[self.route_of + 1]
        return np.asarray(np.where(self.route_of < 0, differs, by_route))

    @cached_property
    def beside(self) -> Array:
        """Two rows: the stop or mark before each stop, and the stop after it; -1 if unserved."""
        tour, beside = self.solution.tour, np.full((2, len(self.route_of)), -1)
        beside[0, tour[1:]], beside[1, self.stops] = self.marked, tour[1:]
        beside[:, 0] = 0
        return beside


def tour_of(*parts: Array) -> Array:
    """Each part is whole routes, with a 0 or a type's mark before each."""
    return np.asarray(np.concatenate([*parts, np.zeros(1, np.uint32)]), np.uint32)


def with_distinct_visits(search: Search, tour: Array) -> Array:
    """Give each repeatable visit a stop of its own, since two solutions may use the same one."""
    network, places, tour = search.network, search.original_stops, tour.copy()
    visits = np.arange(network.customers + 1, network.size)
    is_visit, is_kept = np.isin(tour, visits), np.ones(len(tour), np.bool_)
    at = np.flatnonzero(is_visit)
    for place in np.unique(wanted := places[tour[at]]):
        copies, uses = visits[places[visits] == place], at[wanted == place]
        tour[uses[: len(copies)]], is_kept[uses[len(copies) :]] = copies[: len(uses)], False
    return np.asarray(tour[is_kept])


def without_empty_routes(search: Search, tour: Array) -> Array:
    """Without the routes of a typed tour that have no customer."""
    is_mark = (tour == 0) | (tour >= search.network.size)
    route_at = np.cumsum(is_mark) - 1
    is_used = np.bincount(route_at, ~is_mark & (tour <= search.network.customers)) > 0
    return tour_of(tour[is_used[route_at]])
