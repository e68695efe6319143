"""Evaluates routes, insertions and assignments of vehicle types for code in plain Python."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from antloom.engine.arrays import Array, stop_array
from antloom.engine.context import Context
from antloom.engine.routes import FleetRoutes
from antloom.engine.solution import Solution
from antloom.errors import PluginError
from antloom.jit.function import compiled


@compiled
def _assess_types(routes: FleetRoutes, stops: Array, verdicts: Array) -> None:
    for vehicle in range(len(verdicts)):
        verdicts[vehicle, 0], verdicts[vehicle, 1], _ = routes.assess(stops, vehicle)


@compiled
def _assess_positions(routes: FleetRoutes, stops: Array, vehicle: int, verdicts: Array) -> None:
    """Evaluate `stops[0]` at each position, by moving it through the others one step at a time."""
    for k in range(len(stops)):
        verdicts[k, 0], verdicts[k, 1], _ = routes.assess(stops, vehicle)
        if k + 1 < len(stops):
            stops[k], stops[k + 1] = stops[k + 1], stops[k]


class Pricer:
    def __init__(self, search: Context) -> None:
        self.problem, self.routes = search.problem, FleetRoutes(search)
        self.routes.clear()
        self.counts = self.routes.types.count

    def by_type(self, stops: Sequence[int]) -> Array:
        """Evaluate a route with each vehicle type. Each row is (violation, cost)."""
        verdicts = np.zeros((len(self.counts), 2))
        if len(stops):
            _assess_types(self.routes, np.array(stops, np.uint32), verdicts)
        return verdicts

    def by_position(self, stop: int, stops: Sequence[int], vehicle: int) -> Array:
        """Evaluate inserting `stop` at each position of a route. Each row is (violation, cost)."""
        verdicts = np.zeros((len(stops) + 1, 2))
        _assess_positions(self.routes, np.array([stop, *stops], np.uint32), vehicle, verdicts)
        return verdicts

    def best_types(self, routes: Sequence[Sequence[int]]) -> list[int]:
        """Assign a vehicle type to each route, for the least violation and then the least cost.

        The assignment respects the number of vehicles of each type, if there are enough in total.
        """
        if len(self.counts) == 1 or not routes:
            return [0] * len(routes)
        from scipy.optimize import linear_sum_assignment

        violations, costs = np.nan_to_num([self.by_type(route) for route in routes]).transpose(
            2, 0, 1
        )
        values = costs + 1e3 * (1 + costs.max(axis=1).sum()) * violations
        types = np.where(self.counts > 0, values, np.inf).argmin(axis=1)
        if (np.bincount(types, minlength=len(self.counts)) > self.counts).any():
            vehicles = np.repeat(np.arange(len(self.counts)), np.minimum(self.counts, len(routes)))
            rows, columns = linear_sum_assignment(values[:, vehicles])
            types[rows] = vehicles[columns]
        return list(types.tolist())

    def typed_tour(self, routes: Sequence[Sequence[int]], types: Sequence[int]) -> Array:
        first = self.routes.network.size
        pieces = [
            [first + kind, *route] for route, kind in zip(routes, types, strict=True) if route
        ]
        return np.concatenate([*pieces, stop_array(1)]).astype(np.uint32)


class Insertion(NamedTuple):
    """A feasible position for a customer. Insertions sort cheapest first.

    Attributes:
        rise: The increase in the cost of the routes.
        stop: The customer.
        route: The route's index in `routes`, or `len(routes)` for a new route.
        position: The index that the customer gets in that route.
        vehicle_type: The route's vehicle type.
    """

    rise: float
    stop: int
    route: int
    position: int
    vehicle_type: int


class PartialSolution:
    """Routes that may lack some customers, for editing in plain Python.

    Get one from `search.partial`. It evaluates each route under every constraint and cost term.
    Shipments and groups are checked only when `solution` is called.

    Attributes:
        routes: The stops of each route. `remove` and `insert` change them, so loop over a copy.
        vehicle_types: The vehicle type of each route.
    """

    def __init__(
        self,
        pricer: Pricer,
        routes: list[list[int]],
        vehicle_types: list[int],
        finish: Callable[[Iterable[Iterable[int]], Sequence[int]], Solution],
    ) -> None:
        self.routes, self.vehicle_types = routes, vehicle_types
        self._pricer, self._finish = pricer, finish

    @property
    def unserved(self) -> list[int]:
        """The customers that are in no route."""
        served = {stop for route in self.routes for stop in route}
        return [stop for stop in self._pricer.problem.customers if stop not in served]

    @property
    def cost(self) -> float:
        """The cost of the routes as they are, without the prizes of unserved customers."""
        return float(sum(self._verdict(k)[1] for k in range(len(self.routes))))

    @property
    def violation(self) -> float:
        """How far the routes break the constraints; 0 if none does."""
        return float(sum(self._verdict(k)[0] for k in range(len(self.routes))))

    def remove(self, stop: int) -> None:
        """Remove a customer from its route. A route that becomes empty is dropped."""
        k = next((k for k, route in enumerate(self.routes) if stop in route), None)
        if k is None:
            raise PluginError(f"It removes stop {stop}, which is in no route.")
        self.routes[k].remove(stop)
        if not self.routes[k]:
            del self.routes[k], self.vehicle_types[k]

    def insertions(self, stop: int) -> list[Insertion]:
        """List the feasible insertions of a customer, cheapest first, including new routes."""
        pricer, stop = self._pricer, int(stop)
        if not 1 <= stop < pricer.routes.network.size or any(stop in r for r in self.routes):
            raise PluginError(f"It asks where stop {stop} could go, which is no unserved customer.")
        found = []
        for k, (route, kind) in enumerate(zip(self.routes, self.vehicle_types, strict=True)):
            former = float(self._verdict(k)[1])
            for position, (violation, cost) in enumerate(
                pricer.by_position(stop, route, kind).tolist()
            ):
                if violation == 0:
                    found.append(Insertion(cost - former, stop, k, position, kind))
        for kind, (violation, cost) in enumerate(pricer.by_type([stop]).tolist()):
            if violation == 0 and self.vehicle_types.count(kind) < pricer.counts[kind]:
                found.append(Insertion(cost, stop, len(self.routes), 0, kind))
        return sorted(found)

    def insert(self, insertion: Insertion) -> None:
        """Apply an insertion. It raises an error if later edits have made it out of date."""
        if not self._holds(insertion):
            raise PluginError(
                f"Its insertion of stop {insertion.stop} is out of date, since the routes have "
                "changed. Ask insertions() again."
            )
        if insertion.route == len(self.routes):
            self.routes.append([])
            self.vehicle_types.append(insertion.vehicle_type)
        self.routes[insertion.route].insert(insertion.position, insertion.stop)

    def solution(self) -> Solution:
        """Return the routes as a `Solution`. Every required customer must be in a route."""
        return self._finish(self.routes, self.vehicle_types)

    def _verdict(self, k: int) -> Array:
        return self._pricer.by_type(self.routes[k])[self.vehicle_types[k]]  # type: ignore[no-any-return]

    def _holds(self, insertion: Insertion) -> bool:
        rise, stop, k, position, kind = insertion
        if k > len(self.routes) or any(stop in route for route in self.routes):
            return False
        if k == len(self.routes):
            route, former = [], 0.0
            has_vehicle = self.vehicle_types.count(kind) < self._pricer.counts[kind]
        else:
            route, former = self.routes[k], self._verdict(k)[1]
            has_vehicle = self.vehicle_types[k] == kind
        if not has_vehicle or position > len(route):
            return False
        violation, cost = self._pricer.by_type([*route[:position], stop, *route[position:]])[kind]
        return bool(violation == 0 and math.isclose(cost, former + rise, abs_tol=1e-9))
