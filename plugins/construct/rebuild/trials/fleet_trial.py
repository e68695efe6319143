"""A `Trial` on a problem with vehicle types, optional stops, ties or cost terms.

A removal only takes stops out. Here a shipment's other stop goes too, and idle reloads are dropped.
"""

from typing import Any

import numpy as np

from antloom import Array, FleetRoutes, Random, Search, Solution, compiled, stop_array
from antloom.plugins.construct.rebuild.trials.requests import RequestTrial
from antloom.plugins.construct.rebuild.trials.trial import Trial

_NO_ROUTE = 2**32 - 1  # in the log: the stop was in none


class FleetTrial(RequestTrial):
    depots: Array  # each depot's reloads are the stops from depots[k] to depots[k + 1]
    _spare: Array  # for each depot, the reload that was last found unused
    has_reloads: bool
    by_longest: bool
    _vehicle_before: Array
    _kept_lost: float
    _kept_missed: int
    _kept_routes: int
    _best_vehicle: Array
    _best_rank: Array  # missed, longest and cost
    _record_rank: Array

    def __init__(self, search: Search, **more: Any) -> None:
        n, problem = search.network.size, search.problem
        routes = FleetRoutes(search)
        types = routes.types
        is_leader = (types.request == np.arange(n)) | (types.partner > 0)
        required = np.bincount(types.request, types.required & is_leader, n).astype(np.int64)
        first_reload = search.network.customers + 1
        places = search.original_stops[first_reload:n]
        firsts = np.flatnonzero(np.diff(places, prepend=-1)) + first_reload
        super().__init__(
            search,
            routes,
            depots=np.append(firsts, n),
            _spare=firsts.copy(),
            has_reloads="reloads" in problem.features,
            by_longest=problem.objective == "longest",
            prize_factor=1.0,
            miss_price=0.0,
            lost=0.0,
            missed=0,
            prize=np.bincount(types.request, types.prize, n),
            required=required,
            _is_pending=np.zeros(n, np.bool_),
            seed=0,
            prize_noise=1.0,
            forced=0,
            _vehicle_before=np.zeros(n + 1, np.int64),
            _kept_lost=0.0,
            _kept_missed=0,
            _kept_routes=0,
            _best_vehicle=stop_array(n + 1),
            _best_rank=np.full(3, np.inf),
            _record_rank=np.full(3, np.inf),
            **more,
        )
        self.most_penalty += 1e3 * types.prize.max()
        self.miss_price = 10 * self.most_penalty
        if types.allow_unserved:  # leaving a customer out must always beat breaking a rule
            self.penalty = self.most_penalty = 1e5 * self.miss_price

    def must_beat(self, best: Solution | None) -> None:
        is_known = best is not None and best.feasible
        self._record_rank[:] = (best.rank[1], *best.rank[3:]) if best and is_known else np.inf

    def is_sound(self) -> bool:
        routes, types = self.routes, self.routes.types
        is_split = (routes.route_of != routes.route_of[types.partner]) & (types.partner > 0)
        is_lacking = self.missed > 0 and not types.allow_unserved
        return not ((routes.in_use > types.count).any() or is_split.any() or is_lacking)

    def arc_costs(self) -> tuple[Array, float]:
        routes, slots = self.routes, self.routes.slots
        fixed = routes.types.fixed_cost[routes.vehicle[:slots]] @ (routes.size[:slots] > 0)
        driven, paid = routes.length[:slots].sum(), routes.price[:slots].sum() - fixed
        return super().arc_costs()[0], paid / driven if paid > 0 < driven else self.network.price

    _load, _begin, _keep = Trial.load, Trial.begin, Trial.keep
    _copy_routes, _touch_route = Trial._copy_to_best, Trial._touch  # noqa: SLF001 (its own base)

    @compiled
    def load(self, tour: Array) -> None:
        self._load(tour)
        self.lost, self.missed = 0.0, 0
        for stop in range(1, self.network.customers + 1):
            if self.routes.types.request[stop] == stop and not self._is_served(stop):
                self._count_as_left(stop, 1)
        self._kept_lost, self._kept_missed = self.lost, self.missed
        self._kept_routes = self.routes.used

    @compiled
    def forget_best(self) -> None:
        for route in range(self.routes.slots if self.by_longest else 0):
            self.routes.refresh(route)  # the pressure on long routes has changed
        self._kept_cost, self._best_rank[0] = self.routes.cost, np.inf
        self.route_size = self._stops_in_routes() / max(1, self.routes.used)
        self.best_cost = np.inf
        if self.broken == 0:
            self.note_if_best()

    @compiled(inline=True)
    def _touch(self, route: int) -> None:
        if not self.is_touched[route]:
            self._vehicle_before[self.touched_count] = self.routes.vehicle[route]
            self._touch_route(route)

    @compiled
    def begin(self, seed: int, is_strict: bool, random: Random) -> int:
        """Return a served customer at or near the seed, or 0 if there is none."""
        self._begin(seed, is_strict, random)
        self.seed, self.prize_noise, self.forced = seed, 1.0, 0
        if self.routes.route_of[seed] >= 0:
            return seed
        for near in self.network.neighbours[seed]:
            if self.routes.route_of[near] >= 0:
                return int(near)
        return 0

    @compiled
    def remove(self, stop: int) -> None:
        if 0 <= stop < self.network.size and self.routes.route_of[stop] >= 0:
            self._touch(self.routes.route_of[stop])
            self._unlink(stop)
            if stop <= self.network.customers:
                self._queue(self.routes.types.request[stop])

    @compiled
    def remove_all(self, random: Random) -> None:
        self.begin(1, True, random)
        self.forced = self.network.size
        for stop in range(1, self.network.customers + 1):
            self.invite(stop)
        for stop in range(1, self.network.size):
            self.remove(stop)

    @compiled
    def settle(self, random: Random) -> None:
        types = self.routes.types
        for request in self.removed[: self.removed_count]:
            self.remove(types.partner[request])
            member = request
            while True:
                self.remove(member)
                member = types.next_member[member]
                if member == request:
                    break
        for route in self.touched[: self.touched_count]:
            self._drop_idle_reloads(route)
            self._refresh(route)

    @compiled(inline=True)
    def _refresh(self, route: int) -> None:
        self.violation -= self.routes.violation[route]
        self.routes.refresh(route)
        self.violation += self.routes.violation[route]

    @compiled
    def assign(self, route: int, vehicle: int) -> None:
        """Give a route another type of vehicle."""
        self._touch(route)
        self.routes.assign(route, vehicle)
        self._refresh(route)

    @compiled
    def _drop_idle_reloads(self, route: int) -> bool:
        """Those with no customer before or after them. Say whether there was any."""
        routes, customers, logged = self.routes, self.network.customers, self._logged
        stop = routes.last[route] if self.has_reloads else 0
        while stop != 0:
            before, after = routes.previous[stop], routes.next[stop]
            if stop > customers and (before == 0 or after == 0 or after > customers):
                self._unlink(stop)
            stop = before
        return self._logged > logged

    @compiled
    def spare_reload(self, depot: int, vehicle: int) -> int:
        """An unused stop for a reload at this depot, or 0 if the type may not reload there."""
        first, end, stop = self.depots[depot], self.depots[depot + 1], self._spare[depot]
        if self.routes.is_barred(first, vehicle):
            return 0
        for _ in range(end - first):
            if self.routes.route_of[stop] < 0:
                self._spare[depot] = stop
                return int(stop)
            stop = stop + 1 if stop + 1 < end else first
        return 0

    @compiled
    def insert(self, stop: int, route: int, before: int, after: int, vehicle: int) -> None:
        """The vehicle is the route's own type or a sibling; any, if the route is empty."""
        self._touch(route)
        self._log[self._logged, 0], self._log[self._logged, 1] = stop, _NO_ROUTE
        self._logged += 1
        self.violation -= self.routes.violation[route]
        if vehicle != self.routes.vehicle[route]:
            self.routes.assign(route, vehicle)
        self.routes.insert(stop, route, before, after)
        self.violation += self.routes.violation[route]

    @compiled
    def finish(self) -> bool:
        for route in self.touched[: self.touched_count if self.has_reloads else 0]:
            if self._drop_idle_reloads(route):
                self._refresh(route)
        was_short = self._kept_routes < self.routes.types.min_vehicles
        is_complete = self.inserted_count == self.removed_count
        return is_complete and (was_short or not self.is_short_of_routes())

    @compiled
    def keep(self) -> bool:
        self._kept_lost, self._kept_missed = self.lost, self.missed
        self._kept_routes = self.routes.used
        self._clear_pending()
        return self._keep()

    @compiled
    def undo(self) -> None:
        routes, log = self.routes, self._log
        for k in range(self.touched_count):
            if routes.vehicle[self.touched[k]] != self._vehicle_before[k]:
                routes.assign(self.touched[k], self._vehicle_before[k])
        for k in range(self._logged - 1, -1, -1):
            if routes.route_of[log[k, 0]] >= 0:
                routes.unlink(log[k, 0])
            if log[k, 1] != _NO_ROUTE:
                routes.link(log[k, 0], log[k, 1], log[k, 2], log[k, 3])
        for route in self.touched[: self.touched_count]:
            routes.recall(route)
        routes.cost, self.violation = self._kept_cost, self._kept_violation
        self.lost, self.missed = self._kept_lost, self._kept_missed
        self._clear_pending()
        self._end_trial()

    @compiled
    def note_if_best(self) -> bool:
        routes, longest, cost = self.routes, 0.0, self.routes.cost + self.lost
        if self.by_longest:
            cost = self.lost
            for route in range(routes.slots):
                longest, cost = max(longest, routes.span[route]), cost + routes.price[route]
        if self.is_short_of_routes() or not self._improves(self._best_rank, longest, cost):
            return False
        for route in self._changed[: self._changed_count]:
            self._best_vehicle[route] = routes.vehicle[route]
        self._copy_routes()
        return self._improves(self._record_rank, longest, cost)

    @compiled(inline=True)
    def _improves(self, rank: Array, longest: float, cost: float) -> bool:
        """If so, it takes the place of that rank."""
        is_better = self.missed < rank[0]
        if self.missed == rank[0]:
            is_as_long = abs(longest - rank[1]) <= 1e-10 * longest
            is_better = cost < rank[2] - self.network.tolerance if is_as_long else longest < rank[1]
        if is_better:
            rank[0], rank[1], rank[2] = self.missed, longest, cost
        return bool(is_better)

    @compiled
    def write_best(self, tour: Array) -> int:
        if self.best_cost == np.inf:
            return self.routes.write(tour)
        length = 0
        for route in range(self.routes.slots):
            stop = self._best_first[route]
            if stop != 0:
                tour[length] = self.network.size + self._best_vehicle[route]
                length += 1
            while stop != 0:
                tour[length] = stop
                stop, length = self._best_next[stop], length + 1
        tour[length] = 0
        return length + 1
