"""Fits a solution's routes to the fleet, and decides who is served.

Constructions and local searches work on arcs. This gives every one of them vehicle types and
optional stops: it runs on each solution that they hand back.
"""

import numpy as np

from antloom import Array, Batch, FleetRoutes, Network, Search, Solution, Struct, compiled

_MOST_PASSES = 3


class _Fitter(Struct):
    network: Network
    routes: FleetRoutes
    batch: Batch
    penalty: float
    miss_price: float  # of leaving out a required customer; infinite unless that is allowed

    def __init__(self, search: Search) -> None:
        network, routes = search.network, FleetRoutes(search)
        highest = routes.types.fixed_cost.max() + routes.types.prize.max()
        miss_price = 1e4 * (network.reach * network.price + highest)
        super().__init__(
            network=network,
            routes=routes,
            batch=Batch(search),
            penalty=1e5 * miss_price * routes.types.importance.max(),
            miss_price=miss_price if search.problem.allow_unserved else np.inf,
        )

    def fit(self, solution: Solution) -> Solution:
        self._fit(solution.typed_tour)
        return min(solution, self.batch.take()[0])

    @compiled
    def _fit(self, tour: Array) -> None:
        routes = self.routes
        routes.load(tour)
        for vehicle in range(len(routes.in_use)):
            while routes.in_use[vehicle] > routes.types.count[vehicle] and self._release(vehicle):
                pass
        for _ in range(_MOST_PASSES):
            changes = 0
            for stop in range(1, self.network.customers + 1):
                if self._forfeit(stop) < np.inf:
                    changes += self._drop(stop) if routes.route_of[stop] >= 0 else self._add(stop)
            for route in range(routes.slots):
                if routes.size[route] > 0:
                    changes += self._retype(route) + self._drop_route(route, 0.0)
            if changes == 0:
                break
        self.batch.store(routes)

    @compiled(inline=True)
    def _forfeit(self, stop: int) -> float:
        types = self.routes.types
        price = self.miss_price * types.importance[stop]
        return float(price if types.required[stop] else types.prize[stop])

    @compiled(inline=True)
    def _value(self, route: int) -> float:
        routes = self.routes
        cost = routes.length[route] + routes.surcharge[route]
        return float(cost + self.penalty * routes.violation[route])

    @compiled
    def _best_free_type(self, route: int) -> tuple[int, float]:
        """-1 if none is free; and the route's value with it."""
        routes, best, least = self.routes, -1, np.inf
        for vehicle in range(len(routes.in_use)):
            if routes.is_free(vehicle):
                violation, cost, span = routes.assess(routes.stops_of(route), vehicle)
                value = cost + routes.pressure(span) + self.penalty * violation
                if value < least:
                    best, least = vehicle, value
        return best, least

    @compiled
    def _retype(self, route: int) -> bool:
        vehicle, value = (
            self._best_free_type(route) if len(self.routes.in_use) > 1 else (-1, np.inf)
        )
        if not value < self._value(route) - self.network.tolerance:
            return False
        self.routes.assign(route, vehicle)
        self.routes.refresh(route)
        return True

    @compiled
    def _release(self, vehicle: int) -> bool:
        """Take one route off an overused type: to another type, or else off the road."""
        routes, least, chosen = self.routes, np.inf, (-1, -1)
        for route in range(routes.slots):
            if routes.size[route] > 0 and routes.vehicle[route] == vehicle:
                other, value = self._best_free_type(route)
                forfeits = self._forfeits(route)
                if forfeits < value:
                    other, value = -1, forfeits
                if value - self._value(route) < least:
                    least, chosen = value - self._value(route), (route, other)
        route, other = chosen
        if other >= 0:
            routes.assign(route, other)
            routes.refresh(route)
            return True
        return route >= 0 and self._drop_route(route, np.inf)

    @compiled
    def _forfeits(self, route: int) -> float:
        total = 0.0
        for stop in self.routes.stops_of(route):
            total += self._forfeit(stop)
        return total

    @compiled
    def _drop_route(self, route: int, allowance: float) -> bool:
        """If that costs less than the allowance."""
        routes = self.routes
        loss = self._forfeits(route) - self._value(route)
        if routes.used <= routes.types.min_vehicles or not loss < allowance:
            return False
        while routes.size[route] > 0:
            routes.unlink(routes.first[route])
        routes.refresh(route)
        return True

    @compiled
    def _drop(self, stop: int) -> bool:
        routes, route = self.routes, self.routes.route_of[stop]
        if routes.size[route] == 1 or (routes.types.required[stop] and not routes.violation[route]):
            return False
        before, after, former = routes.previous[stop], routes.next[stop], self._value(route)
        routes.unlink(stop)
        routes.refresh(route)
        if self._value(route) + self._forfeit(stop) < former - self.network.tolerance:
            return True
        routes.insert(stop, route, before, after)
        return False

    @compiled
    def _add(self, stop: int) -> bool:
        """At its cheapest feasible position, or on a new route, if that pays."""
        routes, network = self.routes, self.network
        least, best = self._forfeit(stop) - network.tolerance, (-1, 0, 0, 0)
        spare = routes.empty_route() if routes.used < routes.fleet else -1
        for route in range(routes.slots):
            is_new = routes.size[route] == 0
            for vehicle in range(len(routes.in_use) if route == spare or not is_new else 0):
                load = routes.load_verdict(
                    routes.load_with(routes.route_load[route], stop), vehicle
                )
                if load.violation > 0 or not (
                    routes.is_free(vehicle) if is_new else vehicle == routes.vehicle[route]
                ):
                    continue
                before, after = 0, int(routes.first[route])
                for _ in range(routes.size[route] + 1):
                    detour = network.length_of(vehicle, before, stop) - routes.gap_cost(
                        route, before
                    )
                    detour += network.length_of(vehicle, stop, after)
                    rise = (
                        routes.types.distance_cost[vehicle] * detour
                        + load.cost
                        - routes.terms[route]
                    )
                    rise += is_new * routes.types.fixed_cost[vehicle]
                    if rise < least:
                        violation, cost, _ = routes.verdict_with(
                            stop, route, before, after, vehicle
                        )
                        if violation == 0 and rise + cost < least:
                            least, best = rise + cost, (route, before, after, vehicle)
                    before, after = after, routes.next[after]
        if best[0] >= 0:
            routes.assign(best[0], best[3])
            routes.insert(stop, best[0], best[1], best[2])
        return best[0] >= 0


class Fitting:
    """On a problem with neither vehicle types nor optional stops it does nothing."""

    def __init__(self, search: Search) -> None:
        is_needed = search.problem.features & {"vehicle_types", "optional"}
        self._fitter = _Fitter(search) if is_needed else None

    def __call__(self, solution: Solution) -> Solution:
        return self._fitter.fit(solution) if self._fitter else solution


def fitted(search: Search, solutions: list[Solution]) -> list[Solution]:
    return list(map(Fitting(search), solutions)) if search.problem.features else solutions
