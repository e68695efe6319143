"""Threads that share one solution, each with the routes of a sector around the depot."""

from collections.abc import Sequence

import numpy as np

from antloom import Array, Search, Solution, plane_coordinates
from antloom.plugins.construct.rebuild.regions import tour_of
from antloom.plugins.construct.rebuild.workers import Worker

# A thread gets at least this much.
_CUSTOMERS, _ROUTES = 120, 5


def sector_count(search: Search, solution: Solution) -> int:
    most = min(search.network.customers // _CUSTOMERS, solution.route_count // _ROUTES)
    return 1 if search.constraints.general else min(search.threads, most)


class Sectors:
    """The cuts between them move in every iteration."""

    def __init__(self, search: Search, workers: Sequence[Worker]) -> None:
        self.search, self.workers = search, workers
        self.points = plane_coordinates(search.problem)

    def take_up(self, worker: Worker) -> None:
        """Go on from the solution that this worker holds."""
        routes = worker.trial.routes
        self.tour, self.cost, self.fleet = worker.tour(best=False), routes.cost, routes.fleet

    def run(self, moves: int, temperature: float) -> Array:
        """Return the tour of each sector's best routes."""
        search, tour = self.search, self.tour[1:]
        route_at = np.cumsum(tour == 0) - (tour == 0)
        x, y = (np.bincount(route_at, axis[tour] - axis[0]) for axis in self.points.T)
        order = np.roll(np.argsort(np.arctan2(y, x)), search.rng.integers(len(x)))
        sectors = np.array_split(order, min(len(self.workers), len(order)))
        behind = self.cost - (search.best.cost if search.best else np.inf)

        def run_sector(k: int) -> tuple[Array, Array, float]:
            worker, is_own = self.workers[k], np.zeros(len(order), np.bool_)
            is_own[sectors[k]] = True
            own, trial = tour[is_own[route_at]], worker.trial
            worker.load(tour_of(own))
            trial.record = trial.routes.cost - behind
            trial.routes.fleet = len(sectors[k]) + (self.fleet - len(order) + k) // len(sectors)
            trial.forget_best()
            worker.run(moves, temperature, np.sort(own[own != 0]))
            return worker.tour(best=False)[1:], worker.tour(best=True)[1:], trial.routes.cost

        current, best, costs = zip(*search.map(run_sector, range(len(sectors))), strict=True)
        self.tour, self.cost = tour_of(*current), sum(costs)
        return tour_of(*best)
