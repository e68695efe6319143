"""The base class of `Positions`. It computes a position's rise: the added cost and penalty."""

from typing import Any

import numpy as np

from antloom import (
    Array,
    Network,
    Random,
    Routes,
    Search,
    Struct,
    Trails,
    Trait,
    compiled,
    stop_array,
)
from antloom.plugins.construct.rebuild.trials.trial import Trial
from antloom.plugins.time_prices import time_prices


class Rises(Struct):
    has_shipments: Trait
    has_waypoints: Trait
    trial: Trial
    routes: Routes
    network: Network
    trails: Trails
    random: Random
    neighbours: int
    short_route: int
    blink: float
    guidance: float
    strongest_trail: Array
    time_price: Array  # per vehicle type, the estimated time cost of a detour and of service
    penalty: float
    rising: bool
    vehicle: int  # this field and the next two describe the route being searched
    load_cost: float
    load_span: float
    best_rise: float
    best_route: int
    best_before: int
    best_after: int
    best_vehicle: int
    best_stop: int
    best_second: int
    best_second_before: int
    best_third: int  # a waypoint that follows the second stop, or 0
    _stops: Array
    _least_detours: Array  # per stop of one route, a delivery's least detour after it or later
    _detours_route: int

    def __init__(self, search: Search, trial: Trial, random: Random, **more: Any) -> None:
        best = ("route", "before", "after", "vehicle", "stop", "second", "second_before", "third")
        super().__init__(
            has_shipments=search.problem.shipments,
            has_waypoints=search.problem.waypoints,
            trial=trial,
            routes=trial.routes,
            network=search.network,
            trails=search.trails,
            random=random,
            strongest_trail=trial.strongest_trail,
            rising=search.constraints.rising,
            time_price=time_prices(search),
            vehicle=0,
            _stops=stop_array(search.network.size + 3),
            _least_detours=np.zeros(search.network.size),
            _detours_route=-1,
            **dict.fromkeys(("penalty", "load_cost", "load_span", "best_rise"), 0.0),
            **{f"best_{name}": 0 for name in best},
            **more,
        )
        trial.is_guided |= self.guidance > 0

    @compiled(inline=True)
    def _begin(self, ceiling: float) -> None:
        self.best_rise, self.best_route, self.penalty = ceiling, -1, self.trial.charge
        if self.has_shipments:
            self._detours_route = -1

    @compiled(inline=True)
    def _detour(self, before: int, stop: int, after: int, cut: float) -> float:
        if self.routes.has_types:
            detour = self.network.detour(self.vehicle, before, stop, after) - cut
            guess = self._guess(stop, detour) if self.routes.has_whole else 0.0
            return float(self.routes.types.distance_cost[self.vehicle] * detour + guess)
        return self.network.detour(0, before, stop, after) - cut

    @compiled(inline=True)
    def _guess(self, stop: int, detour: float) -> float:
        prices = self.time_price[self.vehicle]
        return float(prices[0] * detour + prices[1] * self.network.service[stop])

    @compiled(inline=True)
    def _load_with(self, stop: int, route: int) -> Any:
        routes = self.routes
        load = routes.load_with(routes.route_load[route], stop)
        if self.has_shipments and routes.types.partner[stop] != 0:
            load = routes.load_with(load, routes.types.partner[stop])
        return load

    @compiled(inline=True)
    def _use(self, vehicle: int, route: int, load: Any) -> float:
        """Select this vehicle type for searching the route, and return the penalty for the load."""
        excess, cost, span = self.routes.judge_loads(load, vehicle)
        if self.routes.has_types:
            self.vehicle = vehicle
        if self.routes.has_terms:
            self.load_cost, self.load_span = cost, span
        return self.penalty * self.routes.overload(route, excess)

    @compiled(inline=True)
    def _load_charge(self, stop: int, route: int) -> float:
        """Choose the route's vehicle type, and return the least possible rise, less the detour."""
        routes, load = self.routes, self._load_with(stop, route)
        least = self._use(routes.type_of(route), route, load)
        if routes.has_types and least > 0 and len(routes.in_use) > 1 and self.trial.opens < 0:
            least = self._use_best_sibling(route, load, least)
        least -= self.penalty * routes.violation[route]
        if routes.has_terms and not self.rising:
            least -= self._terms_of(route)
        return float(least)

    @compiled
    def _use_best_sibling(self, route: int, load: Any, least: float) -> float:
        routes, types = self.routes, self.routes.types
        own = best = routes.vehicle[route]
        vehicle = types.sibling[own]
        while vehicle != own:
            unit_change = types.distance_cost[vehicle] - types.distance_cost[own]
            extra = types.fixed_cost[vehicle] - types.fixed_cost[own]
            extra += unit_change * routes.length[route]
            if extra < least and routes.is_free(vehicle):
                charge = extra + self._use(vehicle, route, load)
                best, least = (vehicle, charge) if charge < least else (best, least)
            vehicle = types.sibling[vehicle]
        self._use(best, route, load)
        return least

    @compiled(inline=True)
    def _terms_of(self, route: int) -> float:
        return float(self.routes.terms[route] + self.routes.pressure(self.routes.span[route]))

    @compiled(inline=True)
    def _rest(self, route: int, verdict: Any) -> float:
        """Return what the rules on the order of stops and the cost terms add to a rise."""
        rest = self.penalty * verdict.violation
        if self.routes.has_terms:
            rest += verdict.cost + self.load_cost - (self._terms_of(route) if self.rising else 0.0)
            rest += self.routes.pressure(max(verdict.span, self.load_span))
        return float(rest)

    @compiled(inline=True)
    def _try_position(self, stop: int, route: int, before: int, after: int, charge: float) -> None:
        routes = self.routes
        rise = charge + self._detour(before, stop, after, routes.gap_cost(route, before))
        if self.has_shipments and routes.types.partner[stop] != 0:
            # On a new route, this rise is no lower bound: it includes an arc from the pickup to the
            # depot, which is not driven.
            if rise < self.best_rise or before + after == 0:
                self._try_shipment(stop, route, before, after, rise)
        elif rise < self.best_rise:
            vehicle = self.vehicle if routes.has_types else 0
            # A walk over the route is slow, so check bounds first.
            if routes.has_whole and not routes.has_repeatable:
                path = routes.onward(routes.head(vehicle, before), vehicle, before, stop)
                late = routes.closed(path, vehicle, stop, after).violation
                if late > 0 and rise + self.penalty * late >= self.best_rise:
                    return
                detour = self.network.detour(vehicle, before, stop, after)
                rise -= self._guess(stop, detour - routes.gap_cost(route, before))
            total = rise + self._rest(
                route, routes.verdict_with(stop, route, before, after, vehicle)
            )
            if total < self.best_rise and not self._blinks(before, stop, after):
                self._note(total, route, stop, before, after, 0, 0)
            if routes.has_repeatable and total > rise:
                self._try_with_visit(stop, route, before, after, rise)
                if self.has_waypoints:
                    self._try_between_waypoints(stop, route, before, after, rise)

    @compiled(inline=True)
    def _note(
        self, rise: float, route: int, stop: int, before: int, after: int, second: int, follows: int
    ) -> None:
        self.best_rise, self.best_route = rise, route
        self.best_before, self.best_after = before, after
        if self.routes.has_types:
            self.best_vehicle = self.vehicle
        if self.trial.has_requests:
            self.best_stop, self.best_second, self.best_second_before = stop, second, follows
        if self.has_waypoints:
            self.best_third = 0

    @compiled(inline=True)
    def _blinks(self, before: int, stop: int, after: int) -> bool:
        chance = self.blink
        if self.guidance > 0:
            trail = max(self.trails.get(before, stop), self.trails.get(stop, after))
            chance += self.guidance * (1 - trail / self.strongest_trail[0])
        # Never skip the only way to serve a customer.
        most = self.trial.most_penalty if self.trial.has_requests else np.inf
        return self.random.uniform() < chance and self.best_rise < most

    @compiled
    def _try_with_visit(self, stop: int, route: int, before: int, after: int, rise: float) -> None:
        """Try the position with a reload or a waypoint directly before or after the customer."""
        routes, network, vehicle, trial = self.routes, self.network, self.vehicle, self.trial
        for place in range(len(trial.visits) - 1):
            visit = trial.spare_visit(place, vehicle, 0)
            for side in range(2 if visit else 0):
                i, j = (stop, after) if side else (before, stop)
                is_between_customers = 0 < (j if side else i) <= network.customers
                if not (is_between_customers or routes.types.is_waypoint[visit]):
                    continue
                total = rise + self._detour(i, visit, j, self._arc(i, j))
                if total < self.best_rise:
                    first, second = (stop, visit) if side else (visit, stop)
                    path = routes.onward(routes.head(vehicle, before), vehicle, before, first)
                    total += self._finish(path, route, first, before, first, second, after)
                    if total < self.best_rise:
                        self._note(total, route, first, before, after, second, first)

    @compiled
    def _try_between_waypoints(
        self, stop: int, route: int, before: int, after: int, rise: float
    ) -> None:
        """Try the position with a waypoint on each side of the customer."""
        routes, vehicle, trial = self.routes, self.vehicle, self.trial
        is_waypoint, cut = routes.types.is_waypoint, self._arc(stop, after)
        for place in range(len(trial.visits) - 1):
            first = trial.spare_visit(place, vehicle, 0)
            least = rise + self._detour(before, first, stop, self._arc(before, stop))
            if not is_waypoint[first] or least >= self.best_rise:
                continue
            path = routes.onward(routes.head(vehicle, before), vehicle, before, first)
            path = routes.onward(path, vehicle, first, stop)
            for other in range(len(trial.visits) - 1):
                last = trial.spare_visit(other, vehicle, first)
                total = least + self._detour(stop, last, after, cut)
                if is_waypoint[last] and total < self.best_rise:
                    total += self._finish(path, route, first, before, stop, last, after)
                    if total < self.best_rise:
                        self._note(total, route, first, before, after, stop, first)
                        self.best_third = last

    @compiled
    def _try_shipment(self, pickup: int, route: int, before: int, after: int, rise: float) -> None:
        """With the pickup in this position, try the delivery in each later position."""
        routes, vehicle = self.routes, self.vehicle
        delivery, last, rest = routes.types.partner[pickup], pickup, after
        path = routes.onward(routes.head(vehicle, before), vehicle, before, pickup)
        # No later position of the delivery can repair a violation that occurs up to this stop.
        is_hopeless = before + after > 0 and rise + self._charge_so_far(path) >= self.best_rise
        if is_hopeless or self._blinks(before, pickup, after):
            return
        cut = routes.arc(route, pickup, after) if after else self._arc(pickup, 0)
        while True:
            total = rise + self._detour(last, delivery, rest, cut)
            if total < self.best_rise:
                total += self._finish(path, route, pickup, before, last, delivery, rest)
                if total < self.best_rise:
                    self._note(total, route, pickup, before, after, delivery, last)
            if rest == 0:
                return
            path = routes.onward(path, vehicle, last, rest)
            if rise + self._charge_so_far(path) >= self.best_rise:
                return
            if rise + self._least_detour(delivery, route, rest) >= self.best_rise:
                return
            last, rest, cut = rest, routes.next[rest], routes.cost_after[rest]

    @compiled(inline=True)
    def _charge_so_far(self, path: Any) -> float:
        violation = self.routes.judge_paths(path, self.vehicle).violation
        return self.penalty * self.routes.weighted(max(violation, 0.0))

    @compiled(inline=True)
    def _arc(self, i: int, j: int) -> float:
        if self.routes.has_types:
            return self.network.length_of(self.vehicle, i, j)
        return self.network.cost(i, j)

    @compiled(inline=True)
    def _least_detour(self, delivery: int, route: int, stop: int) -> float:
        """Return the delivery's shortest detour after this stop or any later stop of the route."""
        if self._detours_route != route:
            self._measure_detours(delivery, route)
        return float(
            self._least_detours[stop if self.routes.size[route] <= self.short_route else 0]
        )

    @compiled
    def _measure_detours(self, delivery: int, route: int) -> None:
        """Fill `_least_detours` for one route.

        On a long route, only positions beside the delivery's neighbours are measured, and their
        minimum is stored in entry 0.
        """
        routes, least, self._detours_route = self.routes, np.inf, route
        if routes.size[route] > self.short_route:
            for near in self.network.neighbours[delivery, : 2 * self.neighbours]:
                if routes.route_of[near] == route:
                    for before in (routes.previous[near], near):
                        cut, after = routes.gap_cost(route, before), routes.after(route, before)
                        least = min(least, self._detour(before, delivery, after, cut))
            self._least_detours[0] = least
            return
        stop = routes.last[route]
        while stop != 0:
            detour = self._detour(stop, delivery, routes.next[stop], routes.cost_after[stop])
            least = self._least_detours[stop] = min(least, detour)
            stop = routes.previous[stop]

    @compiled
    def _finish(
        self, path: Any, route: int, first: int, before: int, last: int, second: int, rest: int
    ) -> float:
        """Return `_rest` with `first` after `before`, and `second` between `last` and `rest`.

        If `last` is a further new stop, it follows `first`.
        """
        routes, vehicle = self.routes, self.vehicle
        verdict = routes.closed(routes.onward(path, vehicle, last, second), vehicle, second, rest)
        if not routes.has_whole:
            return self._rest(route, verdict)
        stops = self._stops
        count = routes.write_route(route, stops, before, first)
        if self.has_waypoints and last != first and routes.route_of[last] < 0:
            count = _insert_after(stops, count, first, last)
        whole = routes.whole_verdict(stops[: _insert_after(stops, count, last, second)], vehicle)
        pressure = routes.pressure(max(whole.span, verdict.span)) - routes.pressure(verdict.span)
        return self._rest(route, verdict) + self.penalty * whole.violation + whole.cost + pressure


@compiled(inline=True)
def _insert_after(stops: Array, count: int, before: int, stop: int) -> int:
    """Insert a stop into the first `count` stops, and return their new number."""
    k = count
    while stops[k - 1] != before:
        stops[k], k = stops[k - 1], k - 1
    stops[k] = stop
    return count + 1
