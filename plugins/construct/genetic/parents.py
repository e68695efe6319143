"""A parent as the selection of routes reads it."""

import numpy as np

from antloom import Array, Search, Solution, Struct
from antloom.plugins.subproblems import IndexedRoutes


class Allocation:
    """What is the same for all parents.

    Attributes:
        labels: A random number for each customer.
        radial: Each customer's part of the way out to it and back, by its share of a full load.
    """

    def __init__(self, search: Search) -> None:
        problem, network = search.problem, search.network
        self._distance, self._blocked = problem.distance, network.blocked
        stops = np.arange(network.size)
        self.labels = np.random.default_rng(0).integers(2**40, size=network.size) * (stops > 0)
        load = np.maximum(network.demand, network.pickup)[stops] * (stops > 0)
        full = max(problem.vehicle_types[0].capacity[0], load.max()) or 1.0
        self.radial = 2 * np.minimum(self.arcs(0, stops), self.arcs(stops, 0)) * load / full

    def arcs(self, origins: Array | int, targets: Array | int) -> Array:
        return np.minimum(self._distance(origins, targets), self._blocked)


class Parent(Struct):
    """A solution by its routes, which are numbered as they come in its tour."""

    stops: Array  # the tour, without its first 0
    route_of: Array
    starts: Array  # of each route among the stops, and the end
    keys: Array  # the sums of each route's labels
    share: Array  # each customer's part of its route's cost: radial, and an equal part of the rest

    def __init__(self, solution: Solution, allocation: Allocation) -> None:
        routes, tour = IndexedRoutes(solution), solution.tour
        stops, starts = routes.stops, routes.starts
        route_at, route_of = routes.route_at, routes.route_of
        rest = np.bincount(route_at, allocation.arcs(tour[:-1], stops) - allocation.radial[stops])
        super().__init__(
            stops=stops.copy(),  # a tour is read-only
            route_of=route_of,
            starts=starts,
            keys=np.add.reduceat(allocation.labels[stops], starts[:-1]),
            share=allocation.radial + (rest / (np.diff(starts) - 1))[route_of],
        )
        self.route_at = route_at
