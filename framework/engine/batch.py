"""Carries finished solutions from compiled code to Python."""

import math
from typing import Any

import numpy as np

from antloom.engine.arrays import Array, stop_array
from antloom.engine.context import Context
from antloom.engine.routes import Routes
from antloom.engine.solution import FleetSolution, Solution
from antloom.errors import PluginError
from antloom.jit.function import compiled
from antloom.jit.struct import Struct


class NanViolationError(PluginError):
    """A violation or a cost is NaN. The error holds the solution, to find the rule at fault."""

    def __init__(self, solution: Solution, size: int) -> None:
        super().__init__("A constraint's violation, or a term's cost, is NaN.")
        self.solution, self.size = solution, size


class Batch(Struct):
    """A buffer that carries up to `capacity` solutions from compiled code to Python.

    Compiled code calls `store`, and Python calls `take`. The batch also evaluates what depends on
    more than one route: the number of vehicles of each type, prizes, groups and shipments.
    """

    capacity: int
    count: int
    _vehicles: int
    _tours: Array
    # One row for each solution: the length of the tour array, the number of routes, the cost, the
    # violation, the required customers left out, the longest span, and a required customer that is
    # missing by mistake (0 if none is).
    _figures: Array
    _prices: Array
    _place: Array

    def __init__(self, search: Context, capacity: int = 1, **more: Any) -> None:
        problem, n = search.problem, search.network.size
        super().__init__(
            capacity=capacity,
            count=0,
            _vehicles=problem.vehicles or problem.size,
            _tours=stop_array(capacity, 2 * problem.size),
            _figures=np.zeros((capacity, 7)),
            _prices=np.zeros((capacity, n)),
            _place=np.zeros(n, np.int64),
            **more,
        )
        self._size, self._names, self._is_general = n, problem.names, search.constraints.general
        self._fewest_routes = problem.objective == "vehicles"

    @compiled
    def store(self, routes: Routes) -> None:
        """Add a copy of the solution in a `Routes(search)`, whose routes must be up to date.

        If the batch is full, the copy replaces the last solution.
        """
        row = min(self.count, self.capacity - 1)
        self.count = row + 1
        figures, length = self._figures[row], routes.write(self._tours[row])
        # The cost is summed again, because rounding errors build up in the running total over
        # millions of edits.
        cost = violation = longest = 0.0
        count = 0
        if not routes.has_types:
            for stop in range(1, routes.network.size):
                cost += routes.cost_after[stop]
        for route in range(routes.slots):
            violation += routes.violation[route]
            if not routes.has_types:
                cost += routes.cost_before[route]
            elif routes.size[route] > 0:
                self._prices[row, count] = routes.price[route]
                count, cost = count + 1, cost + routes.price[route]
                longest = max(longest, routes.span[route])
        figures[0], figures[1], figures[2], figures[5] = length, routes.used, cost, longest
        if routes.has_types:
            figures[3] = violation + _surplus(routes)
            self._judge_requests(routes, self._tours[row, :length], figures)
        else:
            figures[3] = violation + _customers_beyond(routes, self._vehicles)

    @compiled
    def _judge_requests(self, routes: Routes, tour: Array, figures: Array) -> None:
        types, cost, missed, lost = routes.types, figures[2], 0, 0
        violation = figures[3] + max(0, types.min_vehicles - routes.used)
        for k in range(len(tour)):
            if tour[k] < len(self._place):
                self._place[tour[k]] = k
        for stop in range(1, routes.network.customers + 1):
            is_grouped = types.next_member[stop] != stop
            if is_grouped and types.request[stop] == stop:
                served = _members_served(routes, stop)
                missed += int(served == 0) * types.importance[stop]
                violation += max(served - 1, int(served == 0 and not types.allow_unserved))
            elif not is_grouped and routes.route_of[stop] < 0:
                cost += types.prize[stop]
                missed += int(types.required[stop]) * types.importance[stop]
                lost = stop if types.required[stop] and not types.allow_unserved else lost
            if types.partner[stop] != 0 and types.request[stop] == stop:
                violation += self._is_split(routes, stop, types.partner[stop])
        figures[2], figures[3], figures[4], figures[6] = cost, violation, missed, lost

    @compiled(inline=True)
    def _is_split(self, routes: Routes, pickup: int, delivery: int) -> bool:
        if routes.route_of[pickup] != routes.route_of[delivery]:
            return True
        return bool(routes.route_of[pickup] >= 0 and self._place[pickup] > self._place[delivery])

    def take(self) -> list[Solution]:
        """Return the stored solutions, and empty the batch."""
        count, self.count = self.count, 0
        size, fewest, solutions = self._size, self._fewest_routes, []
        for row, figures in enumerate(self._figures[:count].tolist()):
            length, routes, cost, violation, missed, longest, lost = figures
            tour = self._tours[row, : int(length)].copy()
            tour.setflags(write=False)
            if self._is_general:
                # The span is rounded, so that noise in its last digits cannot outrank the cost.
                rank = violation, missed, routes * fewest, float(f"{longest:.10g}"), cost
                prices = self._prices[row, : int(routes)].copy()
                solution: Solution = FleetSolution(tour, size, prices, rank)
            else:
                solution = Solution(tour, cost, violation, int(routes), fewest)
                lost = length != size + routes and np.setdiff1d(np.arange(size), tour)[0]
            if lost:
                raise PluginError(f"It lost customer {self._names[int(lost)]}.")
            if math.isnan(violation + cost):
                raise NanViolationError(solution, size)
            solutions.append(solution)
        return solutions


@compiled
def _members_served(routes: Routes, first: int) -> int:
    served, member = int(routes.route_of[first] >= 0), routes.types.next_member[first]
    while member != first:
        served += int(routes.route_of[member] >= 0)
        member = routes.types.next_member[member]
    return served


@compiled
def _surplus(routes: Routes) -> int:
    """The violation for using more vehicles of a type than the fleet has.

    Each extra route counts as many stops as the smallest route of its type has.
    """
    stops = 0
    for vehicle in range(len(routes.in_use)):
        surplus = routes.in_use[vehicle] - routes.types.count[vehicle]
        if surplus > 0:
            smallest = routes.network.size
            for route in range(routes.slots):
                if routes.size[route] > 0 and routes.vehicle[route] == vehicle:
                    smallest = min(smallest, routes.size[route])
            stops += surplus * smallest
    return stops


@compiled
def _customers_beyond(routes: Routes, vehicles: int) -> int:
    """The number of customers in the routes beyond the fleet size, taking the smallest routes."""
    surplus, customers, size = routes.used - vehicles, 0, 0
    while surplus > 0:
        size += 1
        for route in range(routes.slots):
            if routes.size[route] == size and surplus > 0:
                surplus -= 1
                customers += size
    return customers
