"""The third layer of `Routes`: evaluates routes, and proposed changes, under the rules."""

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
    has_repeatable: Trait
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
        """Whether the fleet has an unused vehicle of this type."""
        return bool(self.in_use[vehicle] < self.types.count[vehicle])

    @compiled(inline=True)
    def is_barred(self, stop: int, vehicle: int) -> bool:
        """Whether the stop is a reload that this vehicle type may not use."""
        reload = int(stop) - self.network.customers - 1
        return bool(reload >= 0 and not self.types.may_reload[vehicle, reload])

    @compiled(inline=True)
    def pressure(self, span: float) -> float:
        """The penalty that the search puts on a long route. It is not part of the objective."""
        excess = max(0.0, span - self._pressure[0])
        growth = 1 + self._pressure[2] * excess / (span + 1e-300)
        return float(self._pressure[1] * excess * growth)

    # The order-free rules.

    @compiled(inline=True)
    def join_loads(self, left: Any, right: Any) -> Any:
        return self.loads.join(left, right, Leg(0, 0, 0.0, 0.0))

    @compiled(inline=True)
    def load_with(self, load: Any, stop: int) -> Any:
        if self.has_repeatable and stop > self.network.customers:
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
        # The load penalty, which a subclass may override. `excess` is negative if there is room.
        return counted(excess)

    @compiled(inline=True)
    def load_violation_with(self, stop: int, route: int) -> float:
        """The route's violation of the order-free rules if this customer is added anywhere in it.

        With vehicle types, it is the lowest violation over the route's own type and the siblings of
        that type that have an unused vehicle.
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

    # The ordered rules and the whole-route rules.

    @compiled(inline=True)
    def weighted(self, path_violation: float) -> float:
        # A subclass may override this to weight these rules relative to the order-free rules.
        return path_violation

    @compiled(inline=True)
    def closed(self, path: Any, vehicle: int, last: int, rest: int) -> Verdict:
        """Complete a route from a summary, and return its `Verdict` under the ordered rules.

        The route consists of the segment that `path` summarises, which ends at `last`, followed by
        an existing route from `rest` on. If `rest` is 0, only the route's end follows.
        """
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
        """The route's `Verdict` if `stop` is inserted between `before` and `after`.

        It covers all rules except the order-free ones. `vehicle` must be the route's own type or a
        sibling of it.
        """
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
        """The route's violation if this customer is inserted between `before` and `after`.

        It leaves out the order-free rules, which `load_violation_with` covers.
        """
        return self.verdict_with(stop, route, before, after, self.type_of(route)).violation

    @compiled(inline=True)
    def violation_up_to(self, stop: int) -> float:
        # The violation of the ordered rules by a route from its start up to this customer.
        vehicle = self.type_of(self.route_of[stop])
        return counted(self.judge_paths(self.head(vehicle, stop), vehicle).violation)

    @compiled
    def spliced_violation(self, before: int, after: int) -> float:
        # The violation of the ordered rules if one route up to `before` is joined to another route
        # from `after` on.
        vehicle = self.type_of(self.route_of[before or after]) if before or after else 0
        return self.closed(self.head(vehicle, before), vehicle, before, after).violation

    @compiled
    def assess(self, stops: Array, vehicle: int) -> Verdict:
        """The violation, total cost and span of any list of stops with any vehicle type.

        It visits every stop, so it takes linear time.
        """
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
        """The vehicle type that serves these stops with the least violation, then the least cost.

        With `prefer_free`, types that have an unused vehicle come before all others.
        """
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
