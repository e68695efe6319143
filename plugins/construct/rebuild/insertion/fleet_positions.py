"""`Positions` on a problem with vehicle types, ties, reloads or cost terms."""

from typing import Any

import numpy as np

from antloom import Array, FleetRoutes, Random, Search, compiled, stop_array
from antloom.plugins.construct.rebuild.insertion.positions import SHORT_ROUTE, Positions
from antloom.plugins.construct.rebuild.trials.fleet_trial import FleetTrial
from antloom.plugins.construct.rebuild.trials.trial import Trial

# How often a group is offered one member alone. The cheapest now may not suit those to come.
_ONE_MEMBER = 0.1


class FleetPositions(Positions):
    """It takes a request, and finds one stop or two: a delivery or a reload may come with it."""

    trial: FleetTrial
    routes: FleetRoutes
    rising: bool
    vehicle: int  # these three for the route being searched
    load_cost: float
    load_span: float
    best_stop: int
    best_vehicle: int
    best_second: int
    best_second_before: int
    _stops: Array
    _least_detours: Array  # of a delivery, from each position of a route on

    def __init__(self, search: Search, trial: Trial, random: Random, **more: Any) -> None:
        super().__init__(
            search,
            trial,
            random,
            rising=search.constraints.rising,
            load_cost=0.0,
            load_span=0.0,
            **dict.fromkeys(("vehicle", "best_stop", "best_vehicle"), 0),
            **dict.fromkeys(("best_second", "best_second_before"), 0),
            _stops=stop_array(search.network.size + 2),
            _least_detours=np.zeros(search.network.size + 1),
            **more,
        )

    @compiled
    def nearby(self, stop: int, ceiling: float) -> bool:
        self._begin(ceiling)
        if self.trial.is_short_of_routes() and self.or_new_route(stop):
            return True
        members, member = self.routes.types.next_member, stop
        if members[stop] != stop and ceiling < np.inf and self.random.uniform() < _ONE_MEMBER:
            for _ in range(self.random.below(64)):
                member = members[member]
            stop = members[member]
        while True:
            member = members[member]
            self._find_position(member)
            self._try_new_route(member)
            if member == stop:
                return self.best_route >= 0

    @compiled
    def within(self, stop: int, route: int, ceiling: float) -> bool:
        self._begin(ceiling)
        if route < 0:
            return self.or_new_route(stop)
        self._search_whole(stop, route)
        return self.best_route >= 0

    @compiled
    def _search_whole(self, stop: int, route: int) -> None:
        member = stop
        while not (self.trial.is_short_of_routes() and self.routes.used < self.routes.fleet):
            member = self.routes.types.next_member[member]
            self._search_near(member, route, -1)
            if member == stop:
                return

    @compiled
    def or_new_route(self, stop: int) -> bool:
        member = stop
        while True:
            member = self.routes.types.next_member[member]
            self._try_new_route(member)
            if member == stop:
                return self.best_route >= 0

    @compiled
    def place(self) -> None:
        self._require_found()
        trial, route, vehicle = self.trial, self.best_route, self.best_vehicle
        trial.insert(self.best_stop, route, self.best_before, self.best_after, vehicle)
        if self.best_second != 0:
            before = self.best_second_before
            trial.insert(self.best_second, route, before, self.routes.next[before], vehicle)
        trial.served()

    @compiled
    def _find_position(self, stop: int) -> None:
        trial, routes = self.trial, self.routes
        self.insertions += 1
        for route in trial.touched[: trial.touched_count]:
            if routes.size[route] > 0:
                self._search_near(stop, route, 0)
        for side in range(2):
            own = routes.types.partner[stop] if side else stop
            served = 0
            for near in self.network.neighbours[own][: 100 * own]:
                route = routes.route_of[near]
                if route < 0:
                    continue
                served += 1
                if served > self.neighbours and self._is_far(own, near):
                    break
                if self.searched_for[route] != self.insertions:
                    self._search_near(stop, route, near)

    @compiled(inline=True)
    def _is_far(self, stop: int, near: int) -> bool:
        cost = self.network.price * self.network.distance(stop, near)
        return self.radius == 0 or cost >= self.radius * self.best_rise

    @compiled
    def _search_near(self, stop: int, route: int, near: int) -> None:
        """A short route whole, as any if `near` is -1; a long one at its ends and beside `near`."""
        routes, charge = self.routes, self._open(stop, route)
        is_new = abs(self.searched_for[route]) != self.insertions
        self.searched_for[route] = self.insertions
        if charge >= self.best_rise:
            return
        if routes.types.partner[stop] != 0:
            self._search_for_shipment(stop, route, charge)
        elif near < 0 or routes.size[route] <= SHORT_ROUTE:
            self._search_positions(stop, route, 0, routes.size[route] + 1, charge)
        else:
            self.searched_for[route] = -self.insertions
            if near > 0:
                self._search_positions(stop, route, routes.previous[near], 2, charge)
            if is_new:
                self._search_positions(stop, route, 0, 1, charge)
                self._search_positions(stop, route, routes.last[route], 1, charge)

    @compiled(inline=True)
    def _open(self, stop: int, route: int) -> float:
        """Choose the route's type with this request. Return the least rise apart from a detour."""
        routes, types = self.routes, self.routes.types
        load, own = routes.load_with(routes.route_load[route], stop), routes.vehicle[route]
        if types.partner[stop] != 0:
            load = routes.load_with(load, types.partner[stop])
        violation, self.load_cost, self.load_span = routes.load_verdict(load, own)
        self.vehicle, least = own, self.penalty * violation
        vehicle = types.sibling[own] if violation > 0 else own
        while vehicle != own:
            extra = types.fixed_cost[vehicle] - types.fixed_cost[own]
            extra += (types.distance_cost[vehicle] - types.distance_cost[own]) * routes.length[
                route
            ]
            if extra < least and routes.is_free(vehicle):
                violation, cost, span = routes.load_verdict(load, vehicle)
                if extra + self.penalty * violation < least:
                    self.vehicle, least = vehicle, extra + self.penalty * violation
                    self.load_cost, self.load_span = cost, span
            vehicle = types.sibling[vehicle]
        least -= self.penalty * routes.violation[route]
        return float(least if self.rising else least - self._extra(route))

    @compiled(inline=True)
    def _extra(self, route: int) -> float:
        return float(self.routes.terms[route] + self.routes.pressure(self.routes.span[route]))

    @compiled(inline=True)
    def _rest(self, route: int, verdict: Any) -> float:
        """What the ordered rules and the cost terms add to a rise."""
        pressure = self.routes.pressure(max(verdict.span, self.load_span))
        rest = self.penalty * verdict.violation + verdict.cost + self.load_cost + pressure
        return float(rest - self._extra(route) if self.rising else rest)

    @compiled
    def _search_positions(
        self, stop: int, route: int, before: int, count: int, charge: float
    ) -> None:
        routes, network, vehicle = self.routes, self.network, self.vehicle
        unit = routes.types.distance_cost[vehicle]
        after = routes.first[route] if before == 0 else routes.next[before]
        arriving = network.distance_of(vehicle, before, stop)
        for _ in range(count):
            leaving = network.distance_of(vehicle, stop, after)
            rise = charge + unit * (arriving + leaving - routes.gap_cost(route, before))
            if rise < self.best_rise:
                self._try_position(stop, route, before, after, rise)
            arriving = leaving if network.symmetric else network.distance_of(vehicle, after, stop)
            before, after = after, routes.next[after]

    @compiled(inline=True)
    def _try_position(self, stop: int, route: int, before: int, after: int, rise: float) -> None:
        routes = self.routes
        verdict = routes.verdict_with(stop, route, before, after, self.vehicle)
        total = rise + self._rest(route, verdict)
        if total < self.best_rise and not self._blinks(before, stop, after):
            self._note(total, route, stop, before, after, 0, 0)
        elif self.trial.has_reloads and total > rise:
            self._try_with_reload(stop, route, before, after, rise)

    @compiled(inline=True)
    def _note(
        self, rise: float, route: int, stop: int, before: int, after: int, second: int, follows: int
    ) -> None:
        self.best_rise, self.best_route, self.best_vehicle = rise, route, self.vehicle
        self.best_stop, self.best_before, self.best_after = stop, before, after
        self.best_second, self.best_second_before = second, follows

    @compiled
    def _try_with_reload(self, stop: int, route: int, before: int, after: int, rise: float) -> None:
        """The customer begins a trip, or ends one."""
        network, vehicle, trial = self.network, self.vehicle, self.trial
        for depot in range(len(trial.depots) - 1):
            reload = trial.spare_reload(depot, vehicle)
            for side in range(2 if reload else 0):
                i, j = (stop, after) if side else (before, stop)
                if not 0 < (j if side else i) <= network.customers:
                    continue
                detour = network.distance(i, reload) + network.distance(reload, j)
                unit = self.routes.types.distance_cost[vehicle]
                total = rise + unit * (detour - network.distance(i, j))
                if total < self.best_rise:
                    first, second = (stop, reload) if side else (reload, stop)
                    path = self.routes.onward(
                        self.routes.head(vehicle, before), vehicle, before, first
                    )
                    total += self._finish(path, route, first, before, first, second, after)
                    if total < self.best_rise:
                        self._note(total, route, first, before, after, second, first)

    @compiled
    def _finish(
        self, path: Any, route: int, first: int, before: int, last: int, second: int, rest: int
    ) -> float:
        """`_rest`, with `first` after `before`, and `second` between `last` and `rest`."""
        routes, vehicle = self.routes, self.vehicle
        verdict = routes.closed(routes.onward(path, vehicle, last, second), vehicle, second, rest)
        if not routes.has_whole:
            return self._rest(route, verdict)
        stops = self._stops
        k = count = routes.write_route(route, stops, before, first)
        while stops[k - 1] != last:
            stops[k], k = stops[k - 1], k - 1
        stops[k] = second
        whole = routes.whole_verdict(stops[: count + 1], vehicle)
        pressure = routes.pressure(max(whole.span, verdict.span)) - routes.pressure(verdict.span)
        return self._rest(route, verdict) + self.penalty * whole.violation + whole.cost + pressure

    @compiled
    def _search_for_shipment(self, pickup: int, route: int, charge: float) -> None:
        """The delivery's positions are searched only after a pickup's position that can win."""
        routes, vehicle, least = self.routes, self.vehicle, self._least_detours
        delivery, size = routes.types.partner[pickup], routes.size[route]
        before, after, least[size + 1] = int(routes.last[route]), 0, np.inf
        for k in range(size, -1, -1):
            least[k] = min(least[k + 1], self._priced_detour(route, before, delivery, after))
            before, after = routes.previous[before], before
        before, after = 0, int(routes.first[route])
        for k in range(size + 1):
            rise = charge + self._priced_detour(route, before, pickup, after)
            if rise < self.best_rise and not self._blinks(before, pickup, after):
                path = routes.onward(routes.head(vehicle, before), vehicle, before, pickup)
                self._search_for_delivery(path, route, pickup, k, before, after, rise)
            before, after = after, routes.next[after]

    @compiled(inline=True)
    def _search_for_delivery(
        self, path: Any, route: int, pickup: int, k: int, before: int, after: int, rise: float
    ) -> None:
        routes, network, vehicle = self.routes, self.network, self.vehicle
        delivery, last, rest = routes.types.partner[pickup], pickup, after
        unit = routes.types.distance_cost[vehicle]
        # What a route breaks even if it ends here, no later delivery can repair.
        while (
            rise + self.penalty * routes.closed(path, vehicle, last, 0).violation < self.best_rise
        ):
            detour = network.distance_of(vehicle, last, delivery)
            detour += network.distance_of(vehicle, delivery, rest)
            total = rise + unit * (detour - network.distance_of(vehicle, last, rest))
            if total < self.best_rise:
                total += self._finish(path, route, pickup, before, last, delivery, rest)
                if total < self.best_rise:
                    self._note(total, route, pickup, before, after, delivery, last)
            k += 1
            if rest == 0 or rise + self._least_detours[k] >= self.best_rise:
                return
            path = routes.onward(path, vehicle, last, rest)
            last, rest = rest, routes.next[rest]

    @compiled(inline=True)
    def _priced_detour(self, route: int, before: int, stop: int, after: int) -> float:
        network, vehicle = self.network, self.vehicle
        detour = network.distance_of(vehicle, before, stop) + network.distance_of(
            vehicle, stop, after
        )
        detour -= self.routes.gap_cost(route, before)
        return float(self.routes.types.distance_cost[vehicle] * detour)

    @compiled
    def _try_new_route(self, stop: int) -> None:
        routes, network, types = self.routes, self.network, self.routes.types
        second = types.partner[stop]
        last, between = (int(second), network.distance(stop, second)) if second else (stop, 0.0)
        shortest = network.distance(0, stop) + between + network.distance(last, 0)
        least = types.least_fixed_cost + types.least_distance_cost * shortest
        if routes.used >= routes.fleet or least >= self.best_rise:
            return
        self._stops[0], self._stops[1] = stop, second
        offset = self.random.below(len(types.count))  # types that cost the same take turns
        for k in range(len(types.count)):
            vehicle = self.vehicle = (offset + k) % len(types.count)
            if routes.is_free(vehicle):
                length = network.distance_of(vehicle, 0, stop) + network.distance_of(
                    vehicle, last, 0
                )
                least = types.fixed_cost[vehicle] + types.distance_cost[vehicle] * (
                    length + between
                )
                if least < self.best_rise:
                    violation, cost, span = routes.assess(
                        self._stops[: 2 if second else 1], vehicle
                    )
                    rise = cost + routes.pressure(span) + self.penalty * violation
                    if rise < self.best_rise:
                        self._note(rise, routes.empty_route(), stop, 0, 0, second, stop)


def positions_for(
    search: Search,
    trial: Trial,
    random: Random,
    *,
    neighbours: int = 12,
    radius: float = 0.0,
    blink: float = 0.0,
    guidance: float = 0.0,
) -> Positions:
    """The `Positions` for this trial. The keywords are as the parameters of `greedy`."""
    cls = FleetPositions if isinstance(trial, FleetTrial) else Positions
    settings = {"neighbours": neighbours, "radius": radius, "blink": blink, "guidance": guidance}
    return cls(search, trial, random, **settings)
