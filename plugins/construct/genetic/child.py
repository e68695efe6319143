"""What a crossover hands back."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from antloom import Array, Fleet, PluginError, Search, Solution
from antloom.plugins.subproblems import tour_of


class Child(NamedTuple):
    tour: Array
    displaced: Array  # the customers at which its education begins; it may be none
    has_unassigned: bool = False  # if so, its last route holds the customers that have none


def as_child(
    made: Child | Iterable[Iterable[int]], parents: Sequence[Solution], search: Search
) -> Child:
    """Routes may lack customers. Those, and any that lie at a new arc, count as displaced."""
    if isinstance(made, Child):
        return made
    size, routes = search.network.size, [list(route) for route in cast(Iterable[Any], made)]
    served = np.array([stop for route in routes for stop in route], np.int64)
    if len(set(served.tolist()) & set(range(1, size))) < len(served):
        raise PluginError(
            f"A child's routes hold customers from 1 to {size - 1}, each at most once."
        )
    # What the first parent serves and the routes lack waits for a position, with its whole request.
    fleet = Fleet(search.problem, search.network)
    former = np.unique(parents[0].tour[parents[0].tour <= search.network.customers])[1:]
    missing = former[~np.isin(fleet.request[former], fleet.request[served])]
    tour = tour_of(*(np.r_[0, route] for route in (*routes, missing.tolist()) if route))
    known = np.concatenate([_arcs(parent.tour, size) for parent in parents])
    is_new = ~np.isin(_arcs(tour, size), known)
    displaced = np.unique(np.r_[tour[:-1][is_new], tour[1:][is_new], missing]).astype(np.uint32)
    is_customer = (displaced > 0) & (displaced <= search.network.customers)
    return Child(tour, displaced[is_customer], len(missing) > 0)


def _arcs(tour: Array, size: int) -> Array:
    return tour[:-1].astype(np.int64) * size + tour[1:]
