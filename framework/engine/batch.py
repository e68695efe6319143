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
    """It holds the solution, so that the constraint at fault can be found."""

    def __init__(self, solution: Solution, size: int) -> None:
        super().__init__("A constraint's violation, or a term's cost, is NaN.")
        self.solution, self.size = solution, size


class Batch(Struct):
    """Room for `capacity` solutions: compiled code calls `store`, and Python calls `take`.

    It also judges what no single route can: the fleet's counts, prizes, groups and shipments.
    """

    capacity: int
    count: int
    _vehicles: int
    _tours: Array
    # A row for each: the tour's length, its routes, cost and violation, the required customers
    # left out, the longest span, and a customer that was lost.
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
        """Add a copy of a `Routes(search)`, which must be fresh. A full batch replaces its last."""
        row = min(self.count, self.capacity - 1)
        self.count = row + 1
        figures, length = self._figures[row], routes.write(self._tours[row])
        # Summed anew, since the running total drifts over millions of edits.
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
        """The stored solutions. The batch is empty afterwards."""
        count, self.count = self.count, 0
        size, fewest, solutions = self._size, self._fewest_routes, []
        for row, figures in enumerate(self._figures[:count].tolist()):
            length, routes, cost, violation, missed, longest, lost = figures
            tour = self._tours[row, : int(length)].copy()
            tour.setflags(write=False)
            if self._is_general:
                # Rounded, or noise in the last digits would decide before the cost does.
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
    """For each route that its type has no vehicle for, the stops of that type's smallest."""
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
    """The customers in the smallest routes that the fleet has no vehicle for."""
    surplus, customers, size = routes.used - vehicles, 0, 0
    while surplus > 0:
        size += 1
        for route in range(routes.slots):
            if routes.size[route] == size and surplus > 0:
                surplus -= 1
                customers += size
    return customers
