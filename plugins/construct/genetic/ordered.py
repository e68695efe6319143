"""Ordered crossover."""

import numpy as np

from antloom import Array, Component, Search, Solution
from antloom.plugins.construct.genetic.split import split
from antloom.plugins.features import FLEETS


def giant_tour(search: Search, solution: Solution) -> Array:
    """Return the customers of all routes as one sequence, without the depot.

    If the problem has coordinates, the routes are sorted by their angle around the depot.
    """
    tour, points = solution.tour, search.problem.coordinates
    stops, route_at = tour[tour > 0], np.cumsum(tour == 0)[tour > 0] - 1
    if points is None or not len(stops):
        return np.asarray(stops)
    x, y = (np.bincount(route_at, points[stops, axis] - points[0, axis]) for axis in (0, 1))
    return np.asarray(stops[np.argsort(np.arctan2(y, x)[route_at], kind="stable")])


class Ordered(Component):
    """Keep a segment of the parent's giant tour, and add the other customers in the donor's order.

    This is the ordered crossover, OX (Davis 1985). The donor is the second parent. Split then cuts
    the new giant tour into routes (Prins 2004).
    """

    handles = FLEETS

    def cross_parents(
        self, search: Search, parent: Solution, donor: Solution, rng: np.random.Generator
    ) -> list[list[int]]:
        own, other = giant_tour(search, parent), giant_tour(search, donor)
        start, length = rng.integers(max(1, len(own)), size=2)
        kept = np.roll(own, -start)[: 1 + length]
        rest = np.roll(other, -(start + len(kept)))
        is_kept = np.zeros(search.network.size, np.bool_)
        is_kept[kept] = True
        return split(search, np.concatenate([kept, rest[~is_kept[rest]]])).routes
