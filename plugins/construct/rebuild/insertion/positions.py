"""Finds the cheapest position for a removed customer, by choosing routes and positions to try."""

from typing import Any

import numpy as np

from antloom import Array, PluginError, Random, Search, compiled
from antloom.plugins.construct.rebuild.insertion.rises import Rises
from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.trials.trial import Trial

# Every position is tried in a route with up to this many stops. The limit is lower on a large
# problem, which has less time per position. It is higher with shipments, whose best positions are
# often far from their neighbours.
SHORT_ROUTE, _SHORT_IF_LARGE, _SHORT_WITH_SHIPMENTS = 40, 16, 120
# The probability that only one random member of a group is tried. The member that is cheapest now
# may not suit the customers that are inserted later.
_ONE_MEMBER = 0.1


class Positions(Rises):
    """The search for an insertion position, shared by insertions. Get one from `positions_for`.

    A position's rise is what inserting there adds to the trial's cost and penalty. Each search
    stores the smallest rise below its `ceiling` in `best_rise`, and returns whether it found one.
    It takes a request (a customer, shipment or group) and finds positions for its stops, and for
    any reload or waypoints that a customer needs beside it.
    """

    radius: float  # further neighbours count if nearer than this many times the best rise so far
    searched_for: Array  # per route, the last insertion that searched it; negated if partly
    insertions: int

    def __init__(self, search: Search, trial: Trial, random: Random, **more: Any) -> None:
        short = round(np.interp(Profile(search).large, [0, 0.5], [SHORT_ROUTE, _SHORT_IF_LARGE]))
        super().__init__(
            search,
            trial,
            random,
            short_route=_SHORT_WITH_SHIPMENTS if search.problem.shipments else short,
            searched_for=np.zeros(search.network.size + 1, np.int64),
            insertions=0,
            **more,
        )

    @compiled(inline=True)
    def nearby(self, stop: int, ceiling: float) -> bool:
        """Search the ruined routes, those of the customer's neighbours, and a new route."""
        self._begin(ceiling)
        if self.trial.is_short_of_routes() and self.or_new_route(stop):
            return True
        member, random = stop, self.random
        if self._next_member(stop) != stop and ceiling < np.inf and random.uniform() < _ONE_MEMBER:
            for _ in range(random.below(64)):
                member = self._next_member(member)
            stop = self._next_member(member)
        while True:
            member = self._next_member(member)
            self._find_position(member)
            self._try_new_route(member)
            if member == stop:
                return self.best_route >= 0

    @compiled
    def within(self, stop: int, route: int, ceiling: float) -> bool:
        """Search one non-empty route, or a new route if `route` is -1."""
        self._begin(ceiling)
        if route < 0:
            return self.or_new_route(stop)
        self._search_whole(stop, route)
        return self.best_route >= 0

    @compiled
    def anywhere(self, stop: int, ceiling: float) -> bool:
        """Search every route that has customers."""
        self._begin(ceiling)
        for route in range(self.routes.slots):
            if self.routes.size[route] > 0:
                self._search_whole(stop, route)
        return self.best_route >= 0

    @compiled
    def or_new_route(self, stop: int) -> bool:
        """Continue the last search with a new route. Return whether either found a position."""
        member = stop
        while True:
            member = self._next_member(member)
            self._try_new_route(member)
            if member == stop:
                return self.best_route >= 0

    @compiled(inline=True)
    def place(self) -> None:
        """Insert the first of `trial.pending()` at the position that the last search found.

        That search must have returned True.
        """
        trial, route, vehicle = self.trial, self.best_route, self.best_vehicle
        if route < 0:
            raise PluginError("An insertion calls place(), but its last search found no position.")
        # Neither is negative. Telling the compiler so makes the indexing in `link` faster.
        before, after = max(self.best_before, 0), max(self.best_after, 0)
        stop = self.best_stop if trial.has_requests else trial.removed[trial.inserted_count]
        trial.insert(stop, route, before, after, vehicle)
        if trial.has_requests and self.best_second != 0:
            before = self.best_second_before
            trial.insert(self.best_second, route, before, self.routes.next[before], vehicle)
        if self.has_waypoints and self.best_third != 0:
            trial.insert(self.best_third, route, self.best_second, after, vehicle)
        trial.served()

    @compiled(inline=True)
    def _next_member(self, stop: int) -> int:
        return int(self.routes.types.next_member[stop]) if self.trial.has_requests else stop

    @compiled(inline=True)
    def _find_position(self, stop: int) -> None:
        """Search the ruined routes, then the routes of the stop's neighbours.

        Ruined routes come first because they have room, and their best position prunes most others.
        """
        trial, routes = self.trial, self.routes
        self.insertions += 1
        has_long = False
        for route in trial.touched[: trial.touched_count]:
            self._search_route(stop, route)
            has_long |= routes.size[route] > self.short_route
        # The stops at the ends of a wide gap may not be neighbours of the customers removed from
        # it.
        for before in trial.gaps[: trial.gap_count if has_long else 0]:
            route = routes.route_of[before]
            if routes.size[route] > self.short_route:
                charge = self._load_charge(stop, route)
                self._try_position(stop, route, before, routes.next[before], charge)
        self._search_neighbours(stop, stop, has_long)
        if self.has_shipments and routes.types.partner[stop] != 0:
            self._search_neighbours(stop, routes.types.partner[stop], has_long)

    @compiled(inline=True)
    def _search_neighbours(self, stop: int, centre: int, has_long: bool) -> None:
        routes, extra = self.routes, -self.neighbours - 1
        for near in self.network.neighbours[centre]:
            if (self.trial.has_requests or routes.has_types) and routes.route_of[near] < 0:
                continue
            extra += 1
            if extra >= 0 and extra % 4 == 0 and self._is_far(centre, near):
                break
            # One branch, rarely taken, costs less than several that are hard to predict.
            route = max(routes.route_of[near], 0)
            is_open = (routes.route_of[near] >= 0) & (self.searched_for[route] != self.insertions)
            if (routes.has_types or routes.has_terms or self.has_shipments) and not is_open:
                continue
            least = charge = self._load_charge(stop, route)
            if has_long:
                detour = self._shortest_detour_beside(stop, route, near)
                least += detour if self.searched_for[route] == -self.insertions else 0.0
            if is_open & (least < self.best_rise):
                if self.searched_for[route] != -self.insertions:
                    self._search_route(stop, route)
                if routes.size[route] > self.short_route:
                    self._try_position(stop, route, near, routes.next[near], charge)
                    self._try_position(stop, route, routes.previous[near], near, charge)

    @compiled(inline=True)
    def _shortest_detour_beside(self, stop: int, route: int, near: int) -> float:
        routes, before = self.routes, self.routes.previous[near]
        gap, first_gap = routes.cost_after[before], routes.cost_before[route]
        ahead = self._detour(before, stop, near, gap if before else first_gap)
        return min(ahead, self._detour(near, stop, routes.next[near], routes.cost_after[near]))

    @compiled(inline=True)
    def _try_new_route(self, stop: int) -> None:
        routes, types = self.routes, self.routes.types
        if routes.used >= routes.fleet:
            return
        least = self.network.cost_into(stop, 0) + self.network.cost(stop, 0)
        if self.has_shipments and types.partner[stop] != 0:
            least = 0.0  # the route returns from the delivery, not from the pickup
        if routes.has_types:
            if types.least_fixed_cost + types.least_distance_cost * least < self.best_rise:
                self._try_new_vehicles(stop, routes.empty_route())
        elif least < self.best_rise:
            route = routes.empty_route()
            self._try_position(stop, route, 0, 0, self._load_charge(stop, route))

    @compiled
    def _try_new_vehicles(self, stop: int, route: int) -> None:
        count, load = len(self.routes.in_use), self._load_with(stop, route)
        offset = self.random.below(count)  # a random start breaks ties between equally cheap types
        for k in range(count):
            vehicle = (offset + k) % count
            if self.routes.is_free(vehicle) and (
                self.trial.opens < 0 or self.trial.opens == vehicle
            ):
                charge = self.routes.types.fixed_cost[vehicle] + self._use(vehicle, route, load)
                self._try_position(stop, route, 0, 0, charge)

    @compiled(inline=True)
    def _is_far(self, stop: int, near: int) -> bool:
        cost = self.network.cost(stop, near)
        cost *= self.network.price if self.routes.has_types else 1.0
        return self.radius == 0 or cost >= self.radius * self.best_rise

    @compiled(inline=True)
    def _search_whole(self, stop: int, route: int) -> None:
        if self.trial.is_short_of_routes() and self.routes.used < self.routes.fleet:
            return
        member = stop
        while True:
            member = self._next_member(member)
            charge = self._load_charge(member, route)
            if charge < self.best_rise:
                self._search_other_positions(member, route, -1, charge)
            if member == stop:
                return

    @compiled(inline=True)
    def _search_route(self, stop: int, route: int) -> None:
        """Try every position of a short route, or only the two ends of a long route."""
        routes = self.routes
        self.searched_for[route] = self.insertions
        charge = self._load_charge(stop, route)
        if charge >= self.best_rise or routes.size[route] == 0:
            return
        if routes.size[route] > self.short_route:
            self.searched_for[route] = -self.insertions
            self._try_position(stop, route, 0, routes.first[route], charge)
            self._try_position(stop, route, routes.last[route], 0, charge)
            return

        # The shortest detour is usually the best position, and can be found without branching.
        after = routes.first[route]
        shortest, at = self._detour(0, stop, after, routes.cost_before[route]), (0, int(after))
        while after != 0:
            before, after = after, routes.next[after]
            detour = self._detour(before, stop, after, routes.cost_after[before])
            at = (int(before), int(after)) if detour < shortest else at
            shortest = min(shortest, detour)
        self._try_position(stop, route, at[0], at[1], charge)
        if charge + shortest < self.best_rise - self.network.tolerance:
            self._search_other_positions(stop, route, at[0], charge)

    @compiled
    def _search_other_positions(self, stop: int, route: int, skipped: int, charge: float) -> None:
        before, after = 0, self.routes.first[route]
        for _ in range(self.routes.size[route] + 1):
            if before != skipped:
                self._try_position(stop, route, before, after, charge)
            before, after = after, self.routes.next[after]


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
    """Create the `Positions` for a trial. The keywords match the parameters of `greedy`."""
    settings = {"neighbours": neighbours, "radius": radius, "blink": blink, "guidance": guidance}
    return Positions(search, trial, random, **settings)


@compiled(inline=True)
def feasible_below(trial: Trial) -> float:
    """Return the rise above which a position in a strict move nearly always breaks a rule."""
    return 5e-3 * trial.most_penalty
