"""An arc's length for a vehicle type: its distance and its time, weighed by that type's prices.

A unit of length is about a unit of distance, so the search's scales hold whatever is paid for.
"""

from dataclasses import replace
from functools import reduce

import numpy as np

from antloom.engine.arrays import Array
from antloom.model.fleet import Vehicle
from antloom.model.problem import Problem

# An arc this many times as long as three quarters of its kind is an outlier.
_OUTLIER = 50


def typical(values: Array, otherwise: float) -> float:
    """The mean, without outliers."""
    finite = values[np.isfinite(values)]
    if not finite.any():
        return otherwise
    return float(finite[finite <= _OUTLIER * np.quantile(finite[finite > 0], 0.75)].mean())


def has_own_arcs(problem: Problem) -> bool:
    """Whether some type's lengths are not simply the problem's distances."""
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
    """What the driving time for a unit of distance costs, on average."""
    if not (price := problem.driving_price(kind)):
        return 0.0
    if problem.durations is None and not problem.roads_of(kind):
        return price * kind.pace / problem.speed
    stops = np.arange(0, problem.size, 1 + problem.size // 100)
    times = typical(problem.duration(stops[:, None], stops, kind), otherwise=1.0)
    return price * times / typical(problem.distance(stops[:, None], stops), otherwise=1.0)


class Lengths:
    """The matrices that a fleet drives by, and how each type weighs them.

    Attributes:
        arcs: For each set of roads, each origin and each target: the distance and the duration.
        tariffs: For each type: its set of roads, and its factors on the distance and the duration.
        blocked: The distance of an arc that cannot be driven.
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
        """Each arc's least length over the types."""
        return np.asarray(
            reduce(np.minimum, (self.arcs[k] @ pair for k, *pair in set(self.tariffs)))
        )


def _factors(problem: Problem, kind: Vehicle, price: float) -> tuple[float, float]:
    if price == 0:
        return 1.0, 0.0
    # Rounded, so that types whose prices are in the same proportion get the same factors.
    time = problem.driving_price(kind) * kind.pace
    return float(f"{kind.distance_cost / price:.14g}"), float(f"{time / price:.14g}")
