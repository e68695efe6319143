"""Gives a solution some routes of another: selective route exchange (Nagata and Kobayashi 2010)."""

from typing import NamedTuple

import numpy as np

from antloom import Array, Solution

# In the choice of the donor's next route: the weight of a customer whose own route is only touched.
_TOUCHED = 0.3


class Parent:
    """A solution, with the number of the route of each place in its tour and of each customer."""

    def __init__(self, solution: Solution, size: int) -> None:
        self.solution, self.stops = solution, solution.tour[1:]
        self.route_at = np.cumsum(self.stops == 0) - (self.stops == 0)
        route_of = np.zeros(size, np.int64)
        route_of[self.stops] = self.route_at
        self.route_of = route_of[1:]
        self.sizes = np.bincount(self.route_of)


class Child(NamedTuple):
    tour: Array
    has_orphans: bool  # customers that have lost their route make up the tour's last one
    seam: Array  # the customers that the exchange has disturbed


def cross(own: Parent, donor: Parent, count: int, rng: np.random.Generator) -> Child | None:
    """With up to `count` of the donor's routes. None if it has no route of its own to give."""
    if (chosen := _choose_routes(own, donor, count, rng)) is None:
        return None
    dropped, given = chosen
    was_dropped = np.concatenate([[False], dropped[own.route_of]])
    is_given = np.concatenate([[False], given[donor.route_of]])
    kept = own.stops[~(was_dropped | is_given)[own.stops]]
    orphans = np.flatnonzero(was_dropped & ~is_given)
    tour = np.concatenate([[0], donor.stops[given[donor.route_at]], kept, orphans, [0]])
    is_needed = np.concatenate([[True], (tour[1:] != 0) | (tour[:-1] != 0)])
    seam = np.flatnonzero(was_dropped != is_given)
    seam = seam if len(seam) else np.flatnonzero(is_given)
    return Child(tour[is_needed].astype(np.uint32), len(orphans) > 0, seam.astype(np.uint32))


def _choose_routes(
    own: Parent, donor: Parent, count: int, rng: np.random.Generator
) -> tuple[Array, Array] | None:
    """As many routes of each, which serve nearly the same customers. They grow from one route."""
    pairs, shared = np.unique(own.route_of * len(donor.sizes) + donor.route_of, return_counts=True)
    a, b = np.divmod(pairs, len(donor.sizes))
    differing = b[(shared < own.sizes[a]) | (shared < donor.sizes[b])]
    if len(differing) == 0:
        return None
    given, least, chosen = np.zeros(len(donor.sizes), np.bool_), np.inf, None
    given[differing[rng.integers(len(differing))]] = True
    count = min(count, len(own.sizes), len(donor.sizes))
    for size in range(1, count + 1):
        overlap = np.bincount(a, shared * given[b])
        dropped = np.zeros(len(own.sizes), np.bool_)
        dropped[np.argpartition(-overlap / own.sizes, size - 1)[:size]] = True
        seam = shared @ (dropped[a] != given[b])
        if seam == 0:
            return dropped, given
        if 2 * size >= count and seam <= least:
            least, chosen = seam, (dropped, given.copy())
        pull = np.bincount(b, shared * (dropped + _TOUCHED * (overlap > 0))[a]) / donor.sizes
        pull[given] = -1
        given[pull.argmax()] = True
    return chosen
