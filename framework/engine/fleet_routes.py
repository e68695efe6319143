"""`Routes` on a problem with vehicle types, cost terms, or stops that may be left out."""

from typing import Any

import numpy as np

from antloom.engine.arrays import Array
from antloom.engine.constraints import Verdict
from antloom.engine.context import Context
from antloom.engine.fleet import Fleet
from antloom.engine.fleet_verdicts import FleetVerdicts
from antloom.engine.routes import RouteEnd, Routes
from antloom.engine.verdicts import both, judge_of
from antloom.jit.function import compiled


class FleetRoutes(FleetVerdicts):
    """What `Routes(search)` gives on such a problem. Each route has a vehicle type.

    Arcs are distances, and 0 stands for the route's own start or end. The rest of a route's cost
    is its surcharge, which like its violation is stale after `link`, `unlink` and `assign`. `cost`
    leaves out the prizes of unserved customers; `Batch` adds them.

    Attributes:
        types: The `Fleet`: the types' counts and costs, and the stops' prizes and ties.
        vehicle: For each route, its type.
        in_use: For each type, the routes that have it.
        length, price, terms, span: For each route: its distance, its whole cost, what the cost
            terms add to that, and its span.
        surcharge: For each route, its price and its `pressure`, less its length.
    """

    has_whole: bool
    vehicle: Array
    length: Array
    price: Array
    terms: Array
    span: Array
    surcharge: Array
    _pressure: Array

    def __init__(self, search: Context) -> None:
        n, constraints = search.network.size, search.constraints
        types = Fleet(search.problem, search.network)
        loads, paths, whole = map(judge_of, constraints.groups)
        super().__init__(
            search,
            by_price=False,
            types=types,
            judge_loads=loads,
            judge_paths=paths,
            judge_whole=whole,
            has_whole=bool(constraints.groups[2]),
            vehicle=np.zeros(n + 1, np.int64),
            in_use=np.zeros(len(types.count), np.int64),
            **{name: np.zeros(n + 1) for name in ("length", "price", "terms", "span", "surcharge")},
            _pressure=constraints.pressure,
        )

    _clear, _add_route, _link, _unlink = Routes.clear, Routes.add_route, Routes.link, Routes.unlink

    @compiled
    def clear(self) -> None:
        self._clear()
        for vehicle in range(len(self.in_use)):
            self.in_use[vehicle] = 0
            start, end = self.network.start_of(vehicle), self.network.end_of(vehicle)
            self.prefix[start], self._suffix[end] = self.paths.stop(start), self.paths.stop(end)

    @compiled
    def load(self, tour: Array) -> None:
        """A route that follows a plain 0 gets its cheapest free type."""
        self.clear()
        size, count, begin, violation = self.network.size, 0, 0, 0.0
        for stop in tour[1:]:
            count += int(stop == 0 or stop >= size)
        for k in range(1, len(tour)):
            if tour[k] == 0 or tour[k] >= size:
                stops, route = tour[begin + 1 : k], self.add_route()
                self.vehicle[route] = int(tour[begin]) - size
                if tour[begin] == 0:  # with too many routes, the first would take every vehicle
                    self.vehicle[route] = self.cheapest_type(stops, count <= self.fleet)
                for stop in stops:
                    self.link(stop, route, self.last[route], 0)
                self.refresh(route)
                begin, violation = k, violation + self.violation[route]
        if self._fewest_routes and violation == 0 < self.used and not self.types.allow_unserved:
            self.fleet = min(self.fleet, max(self.used, self.types.min_vehicles, 1))

    @compiled
    def write(self, tour: Array) -> int:
        """Before each route stands `network.size` plus its type, and after the last a 0."""
        length = 0
        for route in range(self.slots):
            if self.size[route] > 0:
                tour[length] = self.network.size + self.vehicle[route]
                length += 1 + self.write_route(route, tour[length + 1 :], 0, 0)
        tour[length] = 0
        return length + 1

    @compiled
    def write_route(self, route: int, stops: Array, before: int, added: int) -> int:
        """List a route's stops, with one more after `before` unless `added` is 0; count them."""
        count, last, stop = 0, 0, self.first[route]
        while True:
            if added != 0 and last == before:
                stops[count] = added
                count += 1
            if stop == 0:
                return count
            stops[count] = stop
            count, last, stop = count + 1, stop, self.next[stop]

    @compiled
    def add_route(self) -> int:
        route = self._add_route()
        self.vehicle[route] = 0
        self.length[route] = self.price[route] = self.terms[route] = 0.0
        self.span[route] = self.surcharge[route] = 0.0
        return route

    @compiled(inline=True)
    def violation_up_to(self, stop: int) -> float:
        return float(self.judge_paths(self.prefix[stop], self.vehicle[self.route_of[stop]])[0])

    @compiled(inline=True)
    def _arc(self, route: int, before: int, after: int) -> float:
        if before == 0 and after == 0:
            return 0.0
        return self.network.distance_of(self.vehicle[route], before, after)

    @compiled
    def link(self, stop: int, route: int, before: int, after: int) -> None:
        self.in_use[self.vehicle[route]] += int(self.size[route] == 0)
        former = self.cost
        self._link(stop, route, before, after)
        self.length[route] += self.cost - former

    @compiled
    def unlink(self, stop: int) -> None:
        route, former = self.route_of[stop], self.cost
        self._unlink(stop)
        self.length[route] += self.cost - former
        self.in_use[self.vehicle[route]] -= int(self.size[route] == 0)

    @compiled
    def assign(self, route: int, vehicle: int) -> None:
        """Give a route another type, leaving the summaries stale."""
        former, self.vehicle[route] = self.vehicle[route], vehicle
        if self.size[route] > 0:
            self.in_use[former] -= 1
            self.in_use[vehicle] += 1
            first, last = self.first[route], self.last[route]
            change = -self.cost_before[route] - self.cost_after[last]
            change += self.connect(route, 0, first) + self.connect(route, last, 0)
            self.cost += change
            self.length[route] += change

    @compiled
    def refresh(self, route: int) -> None:
        load, length, stop = self.loads.stop(0), self.cost_before[route], self.first[route]
        while stop != 0:
            load, length = self.load_with(load, stop), length + self.cost_after[stop]
            stop = self.next[stop]
        self.route_load[route], self.length[route] = load, length
        self._summarise(route, self.first[route], self.last[route])

    @compiled
    def insert(self, stop: int, route: int, before: int, after: int) -> None:
        self.link(stop, route, before, after)
        self.route_load[route] = self.load_with(self.route_load[route], stop)
        self._summarise(route, stop, stop)

    @compiled(inline=True)
    def verdict_with(self, stop: int, route: int, before: int, after: int, vehicle: int) -> Verdict:
        """Of all but the order-free rules, with a stop added, and the route's type or a sibling."""
        path = self.onward(self.head(vehicle, before), vehicle, before, stop)
        verdict = self.closed(path, vehicle, stop, after)
        if self.has_whole:
            stops = self._listed[: self.write_route(route, self._listed, before, stop)]
            verdict = both(verdict, self.whole_verdict(stops, vehicle))
        return verdict

    @compiled(inline=True)
    def pressure(self, span: float) -> float:
        """What the search, but not the objective, charges a route for being among the longest."""
        excess = max(0.0, span - self._pressure[0])
        return float(self._pressure[1] * excess * (1 + 20 * excess / (span + 1e-300)))

    @compiled
    def _summarise(self, route: int, forward: int, backward: int) -> None:
        vehicle, verdict, length, fixed = self.vehicle[route], Verdict(0.0, 0.0, 0.0), 0.0, 0.0
        if self.size[route] > 0:
            if self.paths.present:
                self._summarise_paths(vehicle, forward, backward)
            last, stop, barred = self.last[route], self.first[route], 0.0
            length, fixed = self.length[route], self.types.fixed_cost[vehicle]
            while self.types.bars_reloads and stop != 0:
                barred += self.is_barred(stop, vehicle)
                stop = self.next[stop]
            verdict = both(
                Verdict(barred, 0.0, 0.0), self.closed(self.prefix[last], vehicle, last, 0)
            )
            verdict = both(verdict, self.load_verdict(self.route_load[route], vehicle))
            if self.has_whole:
                verdict = both(verdict, self.whole_verdict(self.stops_of(route), vehicle))
        price = fixed + self.types.distance_cost[vehicle] * length + verdict.cost
        surcharge = price + self.pressure(verdict.span) - length
        self.cost += surcharge - self.surcharge[route]
        self.violation[route], self.terms[route], self.span[route] = verdict
        self.length[route], self.price[route], self.surcharge[route] = length, price, surcharge

    @compiled(inline=True)
    def _summarise_paths(self, vehicle: int, forward: int, backward: int) -> None:
        before, after = self.previous[forward], self.next[backward]
        prefix = self.head(vehicle, before)
        suffix = self._suffix[self.network.end_of(vehicle) if after == 0 else after]
        while forward != 0:
            prefix = self.prefix[forward] = self.onward(prefix, vehicle, before, forward)
            before, forward = forward, self.next[forward]
        while backward != 0:
            leg = self.network.leg_of(vehicle, backward, after)
            suffix = self._suffix[backward] = self.paths.join(
                self.paths.stop(backward), suffix, leg
            )
            after, backward = backward, self.previous[backward]

    @compiled(inline=True)
    def stops_of(self, route: int) -> Array:
        """A route's stops, valid until the next question is asked of these routes."""
        return self._listed[: self.write_route(route, self._listed, 0, 0)]

    @compiled
    def load_violation_with(self, stop: int, route: int) -> float:
        """The least of the route's own type and its free siblings."""
        load, own = self.load_with(self.route_load[route], stop), self.vehicle[route]
        least, vehicle = self.load_verdict(load, own).violation, self.types.sibling[own]
        while least > 0 and vehicle != own:
            if self.is_free(vehicle):
                least = min(least, self.load_verdict(load, vehicle).violation)
            vehicle = self.types.sibling[vehicle]
        return least

    @compiled
    def has_room_for(self, load: Any) -> bool:
        for vehicle in range(len(self.in_use)):
            if self.load_verdict(load, vehicle).violation == 0:
                return True
        return False

    @compiled
    def path_violation_with(self, stop: int, route: int, before: int, after: int) -> float:
        return self.verdict_with(stop, route, before, after, self.vehicle[route]).violation

    @compiled
    def fits(self, end: RouteEnd, stop: int) -> bool:
        return self._type_with_last(stop, end.route) >= 0

    @compiled
    def append(self, stop: int, route: int) -> None:
        """The route moves to a larger type if it must; a new one gets its cheapest."""
        vehicle = self._type_with_last(stop, route)
        if self.size[route] == 0:
            self._listed[0] = stop
            self.assign(route, self.cheapest_type(self._listed[:1], vehicle >= 0))
        elif vehicle >= 0:
            self.assign(route, vehicle)
        self.insert(stop, route, self.last[route], 0)

    @compiled
    def _type_with_last(self, stop: int, route: int) -> int:
        """A type that can serve the route with this stop as its last, or -1."""
        load, own = self.load_with(self.route_load[route], stop), self.vehicle[route]
        is_new, vehicle = self.size[route] == 0, own
        while True:
            is_open = self.is_free(vehicle) or (
                self.used >= self._vehicles if is_new else vehicle == own
            )
            has_room = is_open and self.load_verdict(load, vehicle).violation == 0
            if has_room and self.verdict_with(stop, route, self.last[route], 0, vehicle)[0] == 0:
                return int(vehicle)
            vehicle = (vehicle + 1) % len(self.in_use) if is_new else self.types.sibling[vehicle]
            if vehicle == own:
                return -1
