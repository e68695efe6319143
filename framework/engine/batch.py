"""Carries finished solutions from compiled code to Python."""

from typing import TYPE_CHECKING

import numpy as np

from antloom.engine.arrays import Array, stop_array
from antloom.engine.routes import Routes
from antloom.engine.solution import Solution
from antloom.errors import PluginError
from antloom.jit.function import compiled
from antloom.jit.struct import Struct

if TYPE_CHECKING:
    from antloom.search import Search


class NanViolationError(PluginError):
    """It holds the routes, so that the constraint at fault can be found."""

    routes: list[list[int]]
    size: int


class Batch(Struct):
    """Room for `capacity` solutions: compiled code calls `store`, and Python calls `take`."""

    capacity: int
    count: int
    _vehicles: int
    _tours: Array
    _lengths: Array
    _route_counts: Array
    _costs: Array
    _violations: Array

    def __init__(self, search: "Search", capacity: int = 1) -> None:
        problem = search.problem
        super().__init__(
            capacity=capacity,
            count=0,
            _vehicles=problem.vehicles or problem.size,
            _tours=stop_array(capacity, 2 * problem.size),
            _lengths=np.zeros(capacity, np.int64),
            _route_counts=np.zeros(capacity, np.int64),
            _costs=np.zeros(capacity),
            _violations=np.zeros(capacity),
        )
        self._problem = problem

    @compiled
    def store(self, routes: Routes) -> None:
        """Add a copy of these routes, which must be fresh. A full batch replaces its last."""
        row = min(self.count, self.capacity - 1)
        self.count = row + 1
        self._lengths[row] = routes.write(self._tours[row])
        self._route_counts[row] = routes.used
        # Summed anew, since the running total drifts over millions of edits.
        cost = violation = 0.0
        for stop in range(1, routes.network.size):
            cost += routes.cost_after[stop]
        for route in range(routes.slots):
            cost += routes.cost_before[route]
            violation += routes.violation[route]
        self._costs[row] = cost
        self._violations[row] = violation + _customers_beyond(routes, self._vehicles)

    def take(self) -> list[Solution]:
        """The stored solutions. The batch is empty afterwards."""
        count, self.count = self.count, 0
        problem, tours = self._problem, self._tours[:count].copy()
        tours.flags.writeable = False
        size, fewest_routes = problem.size, problem.objective == "vehicles"
        columns = (self._lengths, self._route_counts, self._costs, self._violations)
        solutions = []
        for row, (length, routes, cost, violation) in enumerate(
            zip(*(column[:count].tolist() for column in columns), strict=True)
        ):
            if length != size + routes:
                lost = np.setdiff1d(np.arange(size), tours[row, :length])
                raise PluginError(f"It lost customer {problem.names[lost[0]]}.")
            solutions.append(Solution(tours[row, :length], cost, violation, routes, fewest_routes))
            if violation != violation:
                error = NanViolationError("A constraint's violation is NaN.")
                error.routes, error.size = solutions[-1].routes, size
                raise error
        return solutions


@compiled
def _customers_beyond(routes: Routes, vehicles: int) -> int:
    """The customers in the smallest routes that the fleet has no vehicle for."""
    surplus, customers, size = routes.used - vehicles, 0, 0
    while surplus > 0:
        size += 1
        for route in range(routes.slots):
            if routes.size[route] == size and surplus > 0:
                surplus -= 1
                customers += size
    return customers
