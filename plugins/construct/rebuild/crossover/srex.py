"""Gives a solution some routes of another: selective route exchange (Nagata and Kobayashi 2010)."""

from typing import NamedTuple

import numpy as np

from antloom import Array, Search, Solution, Struct


class Ledger:
    """What is the same for all parents.

    Attributes:
        labels: A random number for each customer.
        haul: Each customer's part of the way out to it and back, by its share of a full load.
    """

    def __init__(self, search: Search) -> None:
        problem, network = search.problem, search.network
        self._distance, self._blocked = problem.distance, network.blocked
        stops = np.arange(network.size)
        self.labels = search.rng.integers(2**40, size=network.size) * (stops > 0)
        load = np.maximum(network.demand, network.pickup)[stops] * (stops > 0)
        full = max(problem.vehicle_types[0].capacity[0], load.max()) or 1.0
        self.haul = 2 * np.minimum(self.arcs(0, stops), self.arcs(stops, 0)) * load / full

    def arcs(self, origins: Array | int, targets: Array | int) -> Array:
        return np.minimum(self._distance(origins, targets), self._blocked)


class Parent(Struct):
    """A solution by its routes, which are numbered as they come in its tour."""

    stops: Array  # the tour, without its first 0
    route_of: Array
    starts: Array  # of each route among the stops, and the end
    keys: Array  # the sums of each route's labels
    worth: Array  # each customer's part of its route's cost: its haul, and a share of the rest

    def __init__(self, solution: Solution, ledger: Ledger) -> None:
        tour, stops = solution.tour, solution.tour[1:].copy()
        route_at = np.cumsum(stops == 0) - (stops == 0)
        starts = np.flatnonzero(tour == 0)
        route_of = np.zeros(len(ledger.labels), np.int64)
        route_of[stops] = route_at
        rest = np.bincount(route_at, ledger.arcs(tour[:-1], stops) - ledger.haul[stops])
        super().__init__(
            stops=stops,
            route_of=route_of,
            starts=starts,
            keys=np.add.reduceat(ledger.labels[stops], starts[:-1]),
            worth=ledger.haul + (rest / (np.diff(starts) - 1))[route_of],
        )
        self.solution, self.route_at = solution, route_at


class Child(NamedTuple):
    tour: Array
    has_orphans: bool  # customers that have lost their route make up the tour's last one
    seam: Array  # the customers that the exchange has disturbed; it may be none


def cross(own: Parent, donor: Parent, dropped: Array, given: Array) -> Child:
    """By masks of the routes that the one drops, and of those that the other gives."""
    was_dropped, is_given = dropped[own.route_of], given[donor.route_of]
    was_dropped[0] = is_given[0] = False
    kept = own.stops[~(was_dropped | is_given)[own.stops]]
    orphans = np.flatnonzero(was_dropped & ~is_given)
    tour = np.concatenate([[0], donor.stops[given[donor.route_at]], kept, orphans, [0]])
    is_needed = np.concatenate([[True], (tour[1:] != 0) | (tour[:-1] != 0)])
    seam = np.flatnonzero(was_dropped != is_given)
    return Child(tour[is_needed].astype(np.uint32), len(orphans) > 0, seam.astype(np.uint32))
