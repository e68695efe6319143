"""The length of an arc for a vehicle type: a sum of distance and time, weighted by their prices.

A unit of length is about one unit of distance. The scales that the search derives from distances
therefore stay valid whether the costs are for distance, time or both.
"""

from dataclasses import replace
from functools import reduce

import numpy as np

from antloom.engine.arrays import Array
from antloom.model.fleet import Vehicle
from antloom.model.problem import Problem

# A value above this many times the upper quartile of the positive values is an outlier.
_OUTLIER = 50


def typical(values: Array, otherwise: float) -> float:
    """The mean of the finite values without outliers, or `otherwise` if none is above 0."""
    finite = values[np.isfinite(values)]
    if not finite.any():
        return otherwise
    return float(finite[finite <= _OUTLIER * np.quantile(finite[finite > 0], 0.75)].mean())


def has_own_arcs(problem: Problem) -> bool:
    """Whether any vehicle type has arc lengths that differ from the problem's distances."""
    return any(
        problem.roads_of(kind) or (problem.durations is not None and problem.driving_price(kind))
        for kind in problem.vehicle_types
    )


def length_prices(problem: Problem) -> Array:
    """For each vehicle type, the cost of a unit of length."""
    return np.array(
        [kind.distance_cost + _time_price(problem, kind) for kind in problem.vehicle_types]
    )


def _time_price(problem: Problem, kind: Vehicle) -> float:
    """The average cost of the time that it takes to drive one unit of distance."""
    if not (price := problem.driving_price(kind)):
        return 0.0
    if problem.durations is None and not problem.roads_of(kind):
        return price * kind.pace / problem.speed
    stops = np.arange(0, problem.size, 1 + problem.size // 100)
    times = typical(problem.duration(stops[:, None], stops, kind), otherwise=1.0)
    return price * times / typical(problem.distance(stops[:, None], stops), otherwise=1.0)


class Lengths:
    """The distance and duration matrices of a fleet, and the weights that each type gives them.

    Attributes:
        arcs: For each road network, origin and target: the distance and the duration.
        tariffs: For each type: its road network, and its weights on distance and on duration.
        blocked: The distance given to an arc that cannot be driven.
    """

    def __init__(self, problem: Problem, blocked: float) -> None:
        types, stops = problem.vehicle_types, np.arange(problem.size)
        keys = [id((problem.roads_of(kind) or [None])[0]) for kind in types]
        users = {key: replace(kind, pace=1.0) for key, kind in zip(keys, types, strict=True)}
        ways = [(stops[:, None], stops, kind) for kind in users.values()]
        self.arcs = np.array(
            [np.dstack([problem.distance(*x), problem.duration(*x)]) for x in ways]
        )
        is_drivable = np.isfinite(self.arcs).all(axis=-1)
        furthest, slowest = np.maximum(self.arcs[is_drivable].max(axis=0), 1.0)
        self.blocked = max(blocked, 100 * furthest)
        self.arcs[~is_drivable] = self.blocked, self.blocked * slowest / furthest
        self.tariffs = [
            (list(users).index(key), *_factors(problem, kind, price))
            for key, kind, price in zip(keys, types, length_prices(problem), strict=True)
        ]

    def least(self) -> Array:
        """The matrix of each arc's shortest length over all vehicle types."""
        return np.asarray(
            reduce(np.minimum, (self.arcs[k] @ pair for k, *pair in set(self.tariffs)))
        )


def _factors(problem: Problem, kind: Vehicle, price: float) -> tuple[float, float]:
    if price == 0:
        return 1.0, 0.0
    # Rounded, so that types whose prices are in the same proportion get the same factors.
    time = problem.driving_price(kind) * kind.pace
    return float(f"{kind.distance_cost / price:.14g}"), float(f"{time / price:.14g}")
