"""Ways to cut a solution into parts that can be solved alone."""

from typing import Literal

import numpy as np
from pydantic import Field

from antloom import Array, Component, Part, Search, Size, Solution, plane_coordinates

_MEDIAN_ITERATIONS = 20


class EachRoute(Component):
    """Make each route a subproblem: a tour of the same customers by one vehicle (SW+ACS)."""

    def decompose(self, solution: Solution) -> list[Part]:
        return [Part([route], may_grow=False) for route in range(solution.route_count)]


class RouteClusters(Component):
    """Group the routes into clusters by their direction from the depot. Each is a subproblem.

    The routes are sorted by the angle of their centres around the depot, and this order is cut into
    clusters. This is the decomposition of Reimann et al. (2004), as DSACO uses it.
    """

    count: Size = Field("n/50", description="The number of clusters.")
    centre: Literal["mean", "median"] = Field(
        "mean",
        description="The centre of a route: the mean position of its customers, or their geometric "
        "median weighted by demand.",
    )
    cuts: Literal["fixed", "turning", "random"] = Field(
        "turning",
        description="Where the order of the routes is cut. `fixed`: into clusters of equal size, "
        "starting at a fixed angle. `turning`: into clusters of equal size, starting at a random "
        "route. `random`: at random routes, so that some clusters are large.",
    )

    def decompose(self, search: Search, solution: Solution) -> list[Part]:
        if not solution.route_count:
            return []
        points = search.state(lambda: plane_coordinates(search.problem))
        demands = search.network.demand
        centres = [
            _median(points[route], demands[route])
            if self.centre == "median"
            else points[route].mean(0)
            for route in solution.routes
        ]
        x, y = (centres - points[0]).T
        order = np.argsort(np.arctan2(y, x), kind="stable")
        count = min(search.size(self.count), len(order))
        if self.cuts != "fixed":
            order = np.roll(order, search.rng.integers(len(order)))
        if self.cuts == "random":
            cuts = 1 + search.rng.choice(len(order) - 1, count - 1, replace=False)
            clusters = np.split(order, np.sort(cuts))
        else:
            clusters = np.array_split(order, count)
        return [Part(cluster.tolist()) for cluster in clusters]


def _median(points: Array, demands: Array) -> Array:
    """The point of least weighted distance, by the iteration of Miehle and Weiszfeld."""
    demands = demands if demands.any() else np.ones(len(points))
    centre: Array = np.average(points, axis=0, weights=demands)
    for _ in range(_MEDIAN_ITERATIONS):
        distances = np.hypot(*(points - centre).T)
        if not distances.all():
            break
        centre = np.average(points, axis=0, weights=demands / distances)
    return centre
