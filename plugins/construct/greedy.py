"""Constructions without trails, which fill one vehicle after another."""

import numpy as np
from pydantic import Field

from antloom import (
    Array,
    Batch,
    Component,
    Routes,
    Search,
    Size,
    Solution,
    compiled,
    plane_coordinates,
)
from antloom.plugins.construct.unserved import Unserved
from antloom.plugins.features import FLEETS
from antloom.plugins.fitting import fitted

_ARCS_A_CALL = 5_000_000
_MOST_STOPS = 25_000_000  # in all of a sweep's solutions: 200 MB


@compiled
def _grow_by_nearest(routes: Routes, pool: Unserved, batch: Batch) -> None:
    """Go on for a while, and store the solution once it is whole."""
    if pool.count == 0:
        routes.clear()
        routes.add_route()
        pool.fill()
    arcs = 0
    while pool.count > 0 and arcs < _ARCS_A_CALL:
        route = routes.slots - 1
        end, nearest, shortest = routes.end(route), 0, np.inf
        for stop in routes.network.neighbours[end.stop]:
            if routes.route_of[stop] < 0 and routes.fits(end, stop):
                nearest = stop
                break
        if nearest == 0:
            arcs += pool.count
            for stop in pool.stops[: pool.count]:
                if routes.fits(end, stop) and routes.network.distance(end.stop, stop) < shortest:
                    nearest, shortest = stop, routes.network.distance(end.stop, stop)
        if nearest == 0 and end.stop != 0:
            routes.add_route()
        else:
            nearest = nearest or pool.stops[0]  # it fits nowhere alone
            routes.append(nearest, route)
            pool.remove(nearest)
    if pool.count == 0:
        batch.store(routes)


class NearestNeighbour(Component):
    """Extend a route to the nearest feasible customer, and open a new route when there is none."""

    handles = FLEETS

    def construct(self, search: Search) -> list[Solution]:  # type: ignore[override]
        routes, batch, pool = Routes(search), Batch(search), Unserved(search.network.size)
        while batch.count == 0 and not (search.best and search.halted):
            _grow_by_nearest(routes, pool, batch)
        return fitted(search, batch.take())


@compiled
def _fill_in_order(routes: Routes, order: Array, first: int, batch: Batch) -> None:
    routes.clear()
    route = routes.add_route()
    for k in range(len(order)):
        stop = order[(first + k) % len(order)]
        if routes.size[route] > 0 and not routes.fits(routes.end(route), stop):
            route = routes.add_route()
        routes.append(stop, route)
    batch.store(routes)


class Sweep(Component):
    """Sort the customers by their angle around the depot, and fill vehicles in that order.

    This is the sweep algorithm (Gillett and Miller 1974). If the problem has no coordinates, the
    angles come from positions that are estimated from the distance matrix.
    """

    handles = FLEETS

    count: Size = Field(
        "n",
        description="The number of solutions built in each iteration, at most 25,000,000 / n. "
        "Their first customers are evenly spaced in the sorted order.",
    )

    def construct(self, search: Search) -> list[Solution]:  # type: ignore[override]
        order, routes, batch = search.state(
            lambda: (_by_angle(search), Routes(search), Batch(search))
        )
        count = min(search.size(self.count), len(order), max(1, _MOST_STOPS // len(order)))
        built: list[Solution] = []
        while len(built) < count and not (built and search.halted):
            # A later iteration starts further round.
            _fill_in_order(
                routes, order, len(built) * len(order) // count + search.iteration, batch
            )
            built += batch.take()
        return fitted(search, built)


def _by_angle(search: Search) -> Array:
    points = plane_coordinates(search.problem)
    x, y = (points[1 : search.network.size] - points[0]).T
    return np.lexsort((np.hypot(x, y), np.arctan2(y, x))) + 1
