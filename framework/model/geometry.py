"""Where stops lie: their nearest neighbours, and a place on the plane for each."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from antloom.model.metrics import SPHERICAL
from antloom.model.problem import Floats, Problem

_LANDMARKS = 300
_LEAST_CELL, _MOST_CELLS = 16, 4000
# Two stops that can follow each other in one order alone count as so many times as far apart.
_ONE_WAY = 3


def nearest_in_matrix(
    distances: Floats, customers: int, count: int, blocked: float = np.inf
) -> NDArray[Any]:
    """Each stop's nearest customers, in either direction. Those are the stops from 1 on."""
    nearness = np.minimum(distances, distances.T)
    if (is_blocked := distances >= blocked).any():
        nearness[is_blocked | is_blocked.T] *= _ONE_WAY
    nearness[0] = distances[0]
    nearness[:, 0] = nearness[:, customers + 1 :] = np.inf
    np.fill_diagonal(nearness, np.inf)
    return np.argsort(nearness, axis=1, kind="stable")[:, :count]


def nearest_in_space(problem: Problem, count: int) -> NDArray[Any]:
    """The same from coordinates, in O(n log n)."""
    from scipy.spatial import KDTree

    assert problem.coordinates is not None
    points = problem.coordinates
    if problem.metric in SPHERICAL:
        north, east = np.radians(points[:, :2]).T
        points = np.c_[np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    norm = {"manhattan": 1, "maximum": np.inf}.get(problem.metric, 2)
    found = KDTree(points[1 : problem.customer_count + 1]).query(points, count + 1, p=norm)[1] + 1
    # Drop the stop itself; among many at one place it may not be listed, so then drop the last.
    dropped = found == np.arange(len(points))[:, None]
    dropped[:, -1] |= ~dropped.any(axis=1)
    return np.asarray(found[~dropped].reshape(len(points), count))


def customers_by_place(problem: Problem) -> list[int]:
    """The customers, ordered so that those close on the map are mostly close in the list."""
    axes, customers = plane_coordinates(problem).T.copy(), set(problem.customers)
    cell = max(_LEAST_CELL, problem.size // _MOST_CELLS)

    # The order of a k-d tree. Loading SciPy for it would take half of a one-second limit.
    def halved(stops: NDArray[Any]) -> list[int]:
        if len(stops) <= cell:
            return list(stops.tolist())
        half, widest = len(stops) // 2, max((axis[stops] for axis in axes), key=np.ptp)
        stops = stops[np.argsort(widest, kind="stable")]
        return halved(stops[:half]) + halved(stops[half:])

    return [stop for stop in halved(np.arange(problem.size)) if stop in customers]


def plane_coordinates(problem: Problem) -> Floats:
    """An (x, y) for each stop: its own, a map projection, or a layout that fits the matrix."""
    if problem.coordinates is None:
        assert problem.distances is not None
        return _classical_scaling(problem.distances)
    if problem.metric not in SPHERICAL:
        return problem.coordinates[:, :2]
    return projected(problem, problem.coordinates)


def projected(problem: Problem, points: Floats) -> Floats:
    """Latitudes and longitudes on the map of the problem's stops."""
    assert problem.coordinates is not None
    latitude, longitude = points.T[:2]
    home, middle = problem.coordinates[problem.depot, 1], problem.coordinates[:, 0].mean()
    unwrapped = home + (longitude - home + 180) % 360 - 180
    return np.column_stack([unwrapped * np.cos(np.radians(middle)), latitude])


def _classical_scaling(distances: Floats) -> Floats:
    """Torgerson's scaling of a sample of landmarks, from which the other stops are placed."""
    size = len(distances)
    landmarks = np.linspace(0, size - 1, min(size, _LANDMARKS)).astype(int)
    both_ways = np.stack([distances[:, landmarks], distances[landmarks].T])
    longest = both_ways[np.isfinite(both_ways)].max()
    squares = np.minimum(both_ways, longest).mean(axis=0) ** 2
    centred = squares - squares[landmarks].mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(-centred[landmarks] / 2)
    points = np.zeros((size, 2))
    for axis, k in enumerate(np.argsort(-values)[:2]):
        if values[k] > 1e-12 * values.max():
            points[:, axis] = -centred @ vectors[:, k] / (2 * np.sqrt(values[k]))
    return points
