"""A base class of `Trial`: the edits of one move, and the log that is used to undo them."""

from typing import Any

import numpy as np

from antloom import Array, Random, Search, compiled, stop_array
from antloom.plugins.construct.rebuild.trials.requests import Requests

_MOST_GAPS = 32
_NO_ROUTE = 2**32 - 1  # marks a log entry for a stop that was in no route


class Edits(Requests):
    violation: float
    touched: Array
    touched_count: int
    is_touched: Array
    gaps: Array  # the stops that came directly before removed stops
    gap_count: int
    visits: Array  # the visits to the k-th repeatable stop are the stops visits[k] to visits[k + 1]
    _spare: Array  # for each repeatable stop, the visit that was last found unused
    _log: Array  # for each edit: the stop, its route, and the position it left
    _logged: int
    _violation_before: Array  # for each touched route, its violation before the move
    _vehicle_before: Array

    def __init__(self, search: Search, **fields: Any) -> None:
        n, first_visit = search.network.size, search.network.customers + 1
        places = search.original_stops[first_visit:n]
        firsts = np.flatnonzero(np.diff(places, prepend=-1)) + first_visit
        super().__init__(
            search,
            violation=0.0,
            touched=stop_array(n + 1),
            touched_count=0,
            is_touched=np.zeros(n + 1, np.bool_),
            gaps=stop_array(_MOST_GAPS),
            gap_count=0,
            visits=np.append(firsts, n),
            _spare=firsts.copy(),
            _log=np.zeros((10 * n, 4), np.uint32),
            _logged=0,
            _violation_before=np.zeros(n + 1),
            _vehicle_before=np.zeros(n + 1, np.int64),
            **fields,
        )

    @compiled(inline=True)
    def _touch(self, route: int) -> None:
        if not self.is_touched[route]:
            self.is_touched[route] = True
            self.routes.remember(route)
            self.touched[self.touched_count] = route
            self._violation_before[self.touched_count] = self.routes.violation[route]
            if self.routes.has_types:
                self._vehicle_before[self.touched_count] = self.routes.vehicle[route]
            self.touched_count += 1

    @compiled(inline=True)
    def remove(self, stop: int) -> None:
        """Remove a customer. Nothing happens for a customer that is in no route, or for 0."""
        if 0 <= stop < self.network.size and self.routes.route_of[stop] >= 0:
            self._touch(self.routes.route_of[stop])
            self._unlink(stop)
            if not self.has_requests:
                self._queue(stop)
            elif stop <= self.network.customers:
                self._queue(self.routes.types.request[stop])

    @compiled(inline=True)
    def transfer(self, stop: int, route: int, before: int, after: int) -> None:
        """During a removal, move a customer to a position in a touched route."""
        self._unlink(stop)
        self.routes.link(stop, route, before, after)

    @compiled(inline=True)
    def _unlink(self, stop: int) -> None:
        routes, k = self.routes, self._logged
        self._log[k, 0], self._log[k, 1] = stop, routes.route_of[stop]
        self._log[k, 2], self._log[k, 3] = routes.previous[stop], routes.next[stop]
        self._logged = k + 1
        routes.unlink(stop)

    @compiled
    def settle(self, random: Random) -> None:
        """Update the touched routes. An `adjust` operator must call this after an edit.

        This also removes the other stop of a removed shipment, and any visit to a reload or a
        waypoint that has become useless.
        """
        if self.has_absences:
            self._recall_absent(random)
        if self.has_requests:
            for request in self.removed[: self.removed_count]:
                self._remove_tied(request)
        if self.routes.has_repeatable:
            self._drop_idle_visits()
        for route in self.touched[: self.touched_count]:
            self._refresh(route)
        self.gap_count, former = 0, 0
        for k in range(self._logged):
            before = self._log[k, 2]
            is_gap = before != former and self.routes.route_of[before] >= 0
            if is_gap and self.gap_count < _MOST_GAPS:
                self.gaps[self.gap_count] = former = before
                self.gap_count += 1

    @compiled(inline=True)
    def _remove_tied(self, request: int) -> None:
        types = self.routes.types
        stop = types.partner[request] or types.next_member[request]
        while stop != request:
            self.remove(stop)
            stop = request if types.partner[request] else types.next_member[stop]
        self.remove(request)

    @compiled(inline=True)
    def _refresh(self, route: int) -> None:
        self.violation -= self.routes.violation[route]
        self.routes.refresh(route)
        self.violation += self.routes.violation[route]

    @compiled
    def cut_in(self, route: int) -> int:
        # Return the stop after which the removal first cut this route: 0 for the route's start, or
        # -1 if it was not cut.
        for k in range(self._logged):
            before = self._log[k, 2]
            if self._log[k, 1] == route and (before == 0 or self.routes.route_of[before] == route):
                return int(before)
        return -1

    @compiled
    def assign(self, route: int, vehicle: int) -> None:
        """Give a route another type of vehicle."""
        self._touch(route)
        self.routes.assign(route, vehicle)
        self._refresh(route)

    @compiled(inline=True)
    def insert(self, stop: int, route: int, before: int, after: int, vehicle: int) -> None:
        # `vehicle` must be the route's own type or a sibling type (see `Fleet.sibling`), unless the
        # route is empty.
        routes, k = self.routes, self._logged
        self._touch(route)
        if self.has_requests:
            self._log[k, 0], self._log[k, 1] = stop, _NO_ROUTE
            self._log[k, 2], self._log[k, 3], self._logged = before, after, k + 1
        self.violation -= routes.violation[route]
        if routes.has_types and vehicle != routes.vehicle[route]:
            routes.assign(route, vehicle)
        routes.insert(stop, route, before, after)
        self.violation += routes.violation[route]

    @compiled(inline=True)
    def insert_next(self, route: int, before: int, after: int) -> None:
        stop = self.removed[self.inserted_count]
        self.insert(stop, route, before, after, self.routes.type_of(route))
        self.served()

    @compiled
    def spare_visit(self, place: int, vehicle: int, taken: int) -> int:
        # An unused visit to this repeatable stop, other than `taken`, or 0 if the type has none.
        first, end, stop = self.visits[place], self.visits[place + 1], self._spare[place]
        for _ in range(0 if self.routes.is_barred(first, vehicle) else end - first):
            if self.routes.route_of[stop] < 0 and not self.is_elsewhere[stop] and stop != taken:
                self._spare[place] = stop
                return int(stop)
            stop = stop + 1 if stop + 1 < end else first
        return 0

    @compiled
    def _drop_idle_visits(self) -> bool:
        """Remove the repeatable visits that edits have made idle. Return whether there were any."""
        routes, customers, logged, k = self.routes, self.network.customers, self._logged, 0
        while k < self._logged:  # only the visits beside an edit are checked
            for stop in (self._log[k, 0], self._log[k, 2], self._log[k, 3]):
                if stop > customers and routes.route_of[stop] >= 0 and self._is_idle(stop):
                    self._unlink(stop)
            k += 1
        return self._logged > logged

    @compiled(inline=True)
    def _is_idle(self, visit: int) -> bool:
        """A reload needs a customer in the trips before and after it; a waypoint, in its trip.

        A visit that directly follows one to the same stop is idle too.
        """
        routes, is_waypoint = self.routes, self.routes.types.is_waypoint
        before, after = routes.previous[visit], routes.next[visit]
        place = np.searchsorted(self.visits, visit, "right")
        if self.visits[place - 1] <= before < self.visits[place]:
            return True
        while is_waypoint[before]:
            before = routes.previous[before]
        while is_waypoint[after]:
            after = routes.next[after]
        sides = int(0 < before <= self.network.customers) + int(0 < after <= self.network.customers)
        return sides < (1 if is_waypoint[visit] else 2)

    @compiled(inline=True)
    def _revert(self) -> None:
        routes = self.routes
        if routes.has_types:
            for k in range(self.touched_count):
                if routes.vehicle[self.touched[k]] != self._vehicle_before[k]:
                    routes.assign(self.touched[k], self._vehicle_before[k])
        if not self.has_requests:  # with requests, the log also has the insertions
            for stop in self.removed[: self.inserted_count]:
                routes.unlink(stop)
        for k in range(self._logged - 1, -1, -1):
            stop, route, before, after = self._log[k]
            if routes.route_of[stop] >= 0:
                routes.unlink(stop)
            if not self.has_requests or route != _NO_ROUTE:
                routes.link(stop, route, before, after)
        for route in self.touched[: self.touched_count]:
            routes.recall(route)

    @compiled(inline=True)
    def _forget_edits(self) -> None:
        for route in self.touched[: self.touched_count]:
            self.is_touched[route] = False
        if self.has_requests:
            for request in self.removed[: self.removed_count]:
                self._is_pending[request] = False
        self.touched_count = self.removed_count = self.inserted_count = self._logged = 0
