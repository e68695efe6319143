"""Finds the cheapest position for a removed customer."""

from typing import Any

import numpy as np

from antloom import Array, Network, PluginError, Random, Routes, Search, Struct, Trails, compiled
from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.trials.trial import Trial

# A route up to this size is searched whole. A large problem has less time for each position.
SHORT_ROUTE, _SHORT_IF_LARGE = 40, 16


class Positions(Struct):
    """The search for a position that insertions share. Get one from `positions_for`.

    A position's rise is what it adds to the trial's cost and penalty. Each search keeps the least
    rise below its `ceiling` in `best_rise`, and says whether it found one.
    """

    trial: Trial
    routes: Routes
    network: Network
    trails: Trails
    random: Random
    neighbours: int
    radius: float  # further neighbours count if nearer than this many times the best rise so far
    short_route: int
    blink: float
    guidance: float
    strongest_trail: Array
    searched_for: Array  # for each route, the last insertion to search it; negative if in part
    insertions: int
    penalty: float
    best_rise: float
    best_route: int
    best_before: int
    best_after: int

    def __init__(self, search: Search, trial: Trial, random: Random, **more: Any) -> None:
        super().__init__(
            trial=trial,
            routes=trial.routes,
            network=search.network,
            trails=search.trails,
            random=random,
            short_route=round(
                np.interp(Profile(search).large, [0, 0.5], [SHORT_ROUTE, _SHORT_IF_LARGE])
            ),
            strongest_trail=trial.strongest_trail,
            searched_for=np.zeros(search.network.size + 1, np.int64),
            insertions=0,
            penalty=0.0,
            best_rise=0.0,
            best_route=0,
            best_before=0,
            best_after=0,
            **more,
        )
        trial.is_guided |= self.guidance > 0

    @compiled(inline=True)
    def nearby(self, stop: int, ceiling: float) -> bool:
        """Search the ruined routes, those of the customer's neighbours, and a new route."""
        self._begin(ceiling)
        self._find_position(stop)
        self._try_new_route(stop)
        return self.best_route >= 0

    @compiled
    def within(self, stop: int, route: int, ceiling: float) -> bool:
        """Search one route that has customers; or a new one, if `route` is -1."""
        self._begin(ceiling)
        if route < 0:
            self._try_new_route(stop)
        else:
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

    @compiled(inline=True)
    def place(self) -> None:
        """Insert the first of `trial.pending()`, where the last search, which said True, found."""
        self._require_found()
        # Neither is negative; told so, the compiler indexes faster in `link`.
        before, after = max(self.best_before, 0), max(self.best_after, 0)
        self.trial.insert_next(self.best_route, before, after)

    @compiled(inline=True)
    def _require_found(self) -> None:
        if self.best_route < 0:
            raise PluginError("An insertion calls place(), but its last search found no position.")

    @compiled
    def or_new_route(self, stop: int) -> bool:
        """Go on from the last search, and try a new route. Say whether either found a position."""
        self._try_new_route(stop)
        return self.best_route >= 0

    @compiled(inline=True)
    def _begin(self, ceiling: float) -> None:
        self.best_rise, self.best_route, self.penalty = ceiling, -1, self.trial.charge

    @compiled(inline=True)
    def _find_position(self, stop: int) -> None:
        """Ruined routes go first: they have room, and their best position prunes most others."""
        trial, routes = self.trial, self.routes
        self.insertions += 1
        has_long = False
        for route in trial.touched[: trial.touched_count]:
            self._search_route(stop, route)
            has_long |= routes.size[route] > self.short_route
        # The ends of a wide gap may be no neighbours of the customers that left it.
        for before in trial.gaps[: trial.gap_count if has_long else 0]:
            route = routes.route_of[before]
            if routes.size[route] > self.short_route:
                charge = self._load_charge(stop, route)
                self._try_position(stop, route, before, routes.next[before], charge)

        for k, near in enumerate(self.network.neighbours[stop]):
            extra = k - self.neighbours
            if extra >= 0 and extra % 4 == 0 and self._is_far(stop, near):
                break
            # One branch, rarely taken, costs less than several that are hard to predict.
            route = max(routes.route_of[near], 0)
            is_open = (routes.route_of[near] >= 0) & (self.searched_for[route] != self.insertions)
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
        ahead = self._detour(before, stop, near) - (gap if before else first_gap)
        behind = self._detour(near, stop, routes.next[near]) - routes.cost_after[near]
        return float(min(ahead, behind))

    @compiled(inline=True)
    def _try_new_route(self, stop: int) -> None:
        routes = self.routes
        if routes.used < routes.fleet and self._detour(0, stop, 0) < self.best_rise:
            route = routes.empty_route()
            self._try_position(stop, route, 0, 0, self._load_charge(stop, route))

    @compiled(inline=True)
    def _is_far(self, stop: int, near: int) -> bool:
        return self.radius == 0 or self.network.cost(stop, near) >= self.radius * self.best_rise

    @compiled(inline=True)
    def _search_whole(self, stop: int, route: int) -> None:
        charge = self._load_charge(stop, route)
        if charge < self.best_rise:
            self._search_other_positions(stop, route, -1, charge)

    @compiled(inline=True)
    def _load_charge(self, stop: int, route: int) -> float:
        """The rise in the route's penalty is at least this, in whichever position."""
        violation = self.routes.load_violation_with(stop, route)
        return float(self.penalty * (violation - self.routes.violation[route]))

    @compiled(inline=True)
    def _detour(self, before: int, stop: int, after: int) -> float:
        return self.network.cost_into(stop, before) + self.network.cost(stop, after)

    @compiled(inline=True)
    def _search_route(self, stop: int, route: int) -> None:
        """A short route whole, and a long one at its ends."""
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

        # The shortest detour usually settles the matter, and is found without a branch.
        after = routes.first[route]
        shortest, at = self._detour(0, stop, after) - routes.cost_before[route], (0, int(after))
        while after != 0:
            before, after = after, routes.next[after]
            detour = self._detour(before, stop, after) - routes.cost_after[before]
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

    @compiled(inline=True)
    def _try_position(self, stop: int, route: int, before: int, after: int, charge: float) -> None:
        routes = self.routes
        rise = charge + self._detour(before, stop, after) - routes.gap_cost(route, before)
        if rise < self.best_rise:
            rise += self.penalty * routes.path_violation_with(stop, route, before, after)
            if rise < self.best_rise and not self._blinks(before, stop, after):
                self.best_rise, self.best_route = rise, route
                self.best_before, self.best_after = before, after

    @compiled(inline=True)
    def _blinks(self, before: int, stop: int, after: int) -> bool:
        chance = self.blink
        if self.guidance > 0:
            trail = max(self.trails.get(before, stop), self.trails.get(stop, after))
            chance += self.guidance * (1 - trail / self.strongest_trail[0])
        return self.random.uniform() < chance and self.best_rise < np.inf


@compiled(inline=True)
def feasible_below(trial: Trial) -> float:
    """In a strict move, a rise above this nearly always comes from a broken rule."""
    return 5e-3 * trial.most_penalty
