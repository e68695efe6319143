"""A parent as the selection of routes reads it."""

import numpy as np

from antloom import Array, Fleet, Search, Solution, Struct
from antloom.plugins.subproblems import IndexedRoutes


class Allocation:
    """What is the same for all parents.

    Attributes:
        labels: A random number for each request.
        radial: Each customer's part of the way out to it and back, by its share of a full load.
        request: For each stop, its request; 0 for a repeatable visit, which belongs to its route.
    """

    def __init__(self, search: Search) -> None:
        self.search, network = search, search.network
        self.fleet, stops = Fleet(search.problem, network), np.arange(network.size)
        self.request = np.where(stops <= network.customers, self.fleet.request, 0)
        self.labels = np.random.default_rng(0).integers(2**40, size=network.size) * (stops > 0)
        load = np.maximum(network.demand, network.pickup)[stops] * (self.request > 0)
        full = max(network.capacity, load.max()) or 1.0
        starts = {kind.start for kind in search.problem.vehicle_types}
        away = np.min([np.minimum(self.arcs(k, stops), self.arcs(stops, k)) for k in starts], 0)
        self.radial = 2 * network.price * away * load / full

    def arcs(self, origins: Array | int, targets: Array | int) -> Array:
        return np.minimum(
            self.search.problem.distance(origins, targets), self.search.network.blocked
        )


class Parent(Struct):
    """A solution's requests by their routes, which are numbered as they come in its tour."""

    requests: Array  # of one route after another
    route_of: Array  # for each request; -1 if it is left out
    starts: Array  # of each route among them, and the end
    keys: Array  # the sums of each route's labels
    share: Array  # each request's part of its route's cost: radial, and an equal part of the rest

    def __init__(self, solution: Solution, allocation: Allocation) -> None:
        routes, fleet = IndexedRoutes(allocation.search, solution), allocation.fleet
        if (costs := solution.route_costs) is None:
            costs = np.bincount(routes.route_at, allocation.arcs(routes.stops, solution.tour[1:]))
        request = allocation.request[routes.stops]
        is_counted = (request > 0) & ((fleet.partner[request] == 0) | (request == routes.stops))
        requests, route_at = request[is_counted], routes.route_at[is_counted]
        sizes, radial = np.bincount(route_at), allocation.radial[requests]
        route_of = np.full(len(fleet.request), -1)
        share = np.bincount(fleet.request, fleet.prize, len(route_of))
        route_of[requests] = route_at
        share[requests] = radial + ((costs - np.bincount(route_at, radial)) / sizes)[route_at]
        starts = np.r_[0, np.cumsum(sizes)]
        keys = np.add.reduceat(allocation.labels[requests], starts[:-1])
        super().__init__(
            requests=requests, route_of=route_of, starts=starts, keys=keys, share=share
        )
        self.routes, self.request = routes, allocation.request
