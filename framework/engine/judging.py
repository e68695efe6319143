"""The third layer of `Routes`: what the rules say of routes, and of changes not yet made."""

from typing import Any

import numpy as np

from antloom.engine.arrays import Array
from antloom.engine.constraints import Constraint, Verdict, counted
from antloom.engine.network import Leg
from antloom.engine.summaries import Summaries
from antloom.engine.verdicts import both
from antloom.jit.function import compiled
from antloom.jit.struct import Bound, Table, Trait


class Judging(Summaries):
    has_whole: Trait
    has_reloads: Trait
    loads: Constraint
    whole: Any
    judge_loads: Bound
    judge_paths: Bound
    judge_whole: Bound
    route_load: Table
    in_use: Array
    _pressure: Array

    @compiled(inline=True)
    def is_free(self, vehicle: int) -> bool:
        """Whether a vehicle of this type is idle."""
        return bool(self.in_use[vehicle] < self.types.count[vehicle])

    @compiled(inline=True)
    def is_barred(self, stop: int, vehicle: int) -> bool:
        """Whether the stop is a reload that this type may not make."""
        reload = int(stop) - self.network.customers - 1
        return bool(reload >= 0 and not self.types.may_reload[vehicle, reload])

    @compiled(inline=True)
    def pressure(self, span: float) -> float:
        """What the search, but not the objective, charges a route for being among the longest."""
        excess = max(0.0, span - self._pressure[0])
        growth = 1 + self._pressure[2] * excess / (span + 1e-300)
        return float(self._pressure[1] * excess * growth)

    # The order-free rules.

    @compiled(inline=True)
    def join_loads(self, left: Any, right: Any) -> Any:
        return self.loads.join(left, right, Leg(0, 0, 0.0, 0.0))

    @compiled(inline=True)
    def load_with(self, load: Any, stop: int) -> Any:
        if self.has_reloads and stop > self.network.customers:
            return load
        return self.loads.join(load, self.loads.stop(stop), Leg(0, 0, 0.0, 0.0))

    @compiled(inline=True)
    def load_verdict(self, load: Any, vehicle: int) -> Verdict:
        violation, cost, span = self.judge_loads(load, vehicle)
        return Verdict(counted(violation), cost, span)

    @compiled(inline=True)
    def load_violation_of(self, load: Any) -> float:
        return counted(self.judge_loads(load, 0).violation)

    @compiled(inline=True)
    def load_violation_in(self, route: int, load: Any) -> float:
        return self.overload(route, self.judge_loads(load, self.type_of(route)).violation)

    @compiled(inline=True)
    def overload(self, route: int, excess: float) -> float:
        # The form of the load penalty, which a subclass may change. With room, `excess` is below 0.
        return counted(excess)

    @compiled(inline=True)
    def load_violation_with(self, stop: int, route: int) -> float:
        """The route's order-free violation with this customer added, in whichever position.

        It is the least of the route's own type and its free siblings.
        """
        load = self.load_with(self.route_load[route], stop)
        least = self.load_violation_in(route, load)
        if self.has_types:
            vehicle = self.types.sibling[self.vehicle[route]]
            while least > 0 and vehicle != self.vehicle[route]:
                if self.is_free(vehicle):
                    least = min(least, self.load_verdict(load, vehicle).violation)
                vehicle = self.types.sibling[vehicle]
        return least

    @compiled
    def has_room_for(self, load: Any) -> bool:
        for vehicle in range(len(self.in_use)):
            if self.judge_loads(load, vehicle).violation <= 0:
                return True
        return False

    # The ordered rules, and those of a whole route.

    @compiled(inline=True)
    def weighted(self, path_violation: float) -> float:
        # A subclass may weigh these rules against the loads.
        return path_violation

    @compiled(inline=True)
    def closed(self, path: Any, vehicle: int, last: int, rest: int) -> Verdict:
        """The ordered rules' verdict on a summary that goes on along a route from `rest`."""
        if not self.paths.present:
            return Verdict(0.0, 0.0, 0.0)
        leg = self.network.leg_of(vehicle, last, rest)
        whole = self.paths.join(path, self.tail(vehicle, rest), leg)
        violation, cost, span = self.judge_paths(whole, vehicle)
        return Verdict(self.weighted(counted(violation)), cost, span)

    @compiled
    def whole_verdict(self, stops: Array, vehicle: int) -> Verdict:
        violation, cost, span = self.judge_whole(stops, vehicle)
        return Verdict(self.weighted(counted(violation)), cost, span)

    @compiled(inline=True)
    def verdict_with(self, stop: int, route: int, before: int, after: int, vehicle: int) -> Verdict:
        """Of all but the order-free rules, with a stop added, and the route's type or a sibling."""
        verdict = Verdict(0.0, 0.0, 0.0)
        if self.paths.present:
            path = self.onward(self.head(vehicle, before), vehicle, before, stop)
            verdict = self.closed(path, vehicle, stop, after)
        if self.has_whole:
            stops = self._listed[: self.write_route(route, self._listed, before, stop)]
            verdict = both(verdict, self.whole_verdict(stops, vehicle))
        return verdict

    @compiled(inline=True)
    def path_violation_with(self, stop: int, route: int, before: int, after: int) -> float:
        """The rest of the route's violation with this customer in this position."""
        return self.verdict_with(stop, route, before, after, self.type_of(route)).violation

    @compiled(inline=True)
    def violation_up_to(self, stop: int) -> float:
        # By the ordered rules, of the part of a route that ends at this customer.
        vehicle = self.type_of(self.route_of[stop])
        return counted(self.judge_paths(self.head(vehicle, stop), vehicle).violation)

    @compiled
    def spliced_violation(self, before: int, after: int) -> float:
        # By the ordered rules, of one route up to a stop, and then of another from a stop on.
        vehicle = self.type_of(self.route_of[before or after]) if before or after else 0
        return self.closed(self.head(vehicle, before), vehicle, before, after).violation

    @compiled
    def assess(self, stops: Array, vehicle: int) -> Verdict:
        """The violation, whole cost and span of any list of stops with any type, by walking it."""
        load, path, last, length, barred = self.loads.stop(0), self.head(vehicle, 0), 0, 0.0, 0.0
        for stop in stops:
            load, path = self.load_with(load, stop), self.onward(path, vehicle, last, stop)
            length += self.network.length_of(vehicle, last, stop)
            barred, last = barred + self.is_barred(stop, vehicle), stop
        length += self.network.length_of(vehicle, last, 0)
        cost = self.types.fixed_cost[vehicle] + self.types.distance_cost[vehicle] * length
        verdict = both(Verdict(barred, cost, 0.0), self.closed(path, vehicle, last, 0))
        verdict = both(verdict, self.load_verdict(load, vehicle))
        return both(verdict, self.whole_verdict(stops, vehicle))

    @compiled
    def cheapest_type(self, stops: Array, prefer_free: bool) -> int:
        """The type that serves these stops with the least violation, and then the least cost."""
        best, least = 0, (2, np.inf, np.inf)
        for vehicle in range(len(self.in_use) if len(self.in_use) > 1 else 0):
            is_taken = int(prefer_free and not self.is_free(vehicle))
            if is_taken <= least[0] and self.types.count[vehicle] > 0:
                violation, cost, _ = self.assess(stops, vehicle)
                if (is_taken, violation, cost) < least:
                    best, least = vehicle, (is_taken, violation, cost)
        return best

    # Short forms, for a problem with one type of vehicle.

    @compiled(inline=True)
    def extended(self, path: Any, last: int, stop: int) -> Any:
        return self.onward(path, 0, last, stop)

    @compiled(inline=True)
    def joined_violation(self, path: Any, last: int, rest: int) -> float:
        return self.closed(path, 0, last, rest).violation

    @compiled(inline=True)
    def path_violation_of(self, path: Any) -> float:
        return self.weighted(counted(self.judge_paths(path, 0).violation))
