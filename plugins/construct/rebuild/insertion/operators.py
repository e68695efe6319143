"""The `insert` components: they put removed customers back."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

from antloom import Array, Bound, Component, Random, Search, bind, compiled
from antloom.plugins.construct.rebuild.insertion.fleet_positions import positions_for
from antloom.plugins.construct.rebuild.settings import (
    VERY_LONG_ROUTE,
    Settings,
    breadth,
    how_large,
    how_long,
)
from antloom.plugins.construct.rebuild.trials.trial import Trial

# Up to this size, a solution that is built from nothing searches every route.
_SMALL_PROBLEM = 1200
# `regret` weighs so many customers against each other at a time.
_MOST_WEIGHED = 128


@compiled
def _greedily(data: Any, trial: Trial, limit: float) -> bool:
    positions = data.positions
    _sort(trial.pending(), data.orders, data.keys, positions.random)
    for stop in trial.pending():
        ceiling = min(limit - trial.value(), trial.worth(stop))
        if data.all_routes or (limit == np.inf and trial.network.size <= _SMALL_PROBLEM):
            found = _in_any_route(data, stop, ceiling)
        else:
            found = positions.nearby(stop, ceiling)
            if positions.best_rise >= _worth_a_wider_search(trial, limit):
                found = _in_any_route(data, stop, ceiling)
        if found:
            positions.place()
        elif not (trial.leave_out() and trial.value() < limit):
            return False
    return True


@compiled(inline=True)
def _worth_a_wider_search(trial: Trial, limit: float) -> float:
    """The rise from which on."""
    if limit == np.inf:
        return _feasible_below(trial)
    is_mending = trial.routes.paths.present and trial.broken > 0 and not trial.is_soft
    if is_mending and trial.route_size > VERY_LONG_ROUTE:
        return 5 * trial.network.scale * trial.network.price
    return np.inf


@compiled(inline=True)
def _feasible_below(trial: Trial) -> float:
    """In a strict move, a rise above this nearly always comes from a broken rule."""
    return 5e-3 * trial.most_penalty


@compiled
def _in_any_route(data: Any, stop: int, ceiling: float) -> bool:
    positions = data.positions
    if data.spares_routes and positions.anywhere(stop, _feasible_below(positions.trial)):
        return bool(positions.best_rise < ceiling)
    positions.anywhere(stop, ceiling)
    return bool(positions.or_new_route(stop))


@compiled(inline=True)
def _sort(stops: Array, orders: Array, keys: Array, random: Random) -> None:
    """By a random row of `orders`; or, with weight 4, at random."""
    row = random.below(len(orders) + 4)
    for k in range(len(stops)):
        stop = stops[k]
        if row >= len(orders) or len(stops) > _SMALL_PROBLEM:
            other = random.below(k + 1)
            stops[k], stops[other] = stops[other], stop
            continue
        key = orders[row, stop]
        while k > 0 and keys[k - 1] > key:
            stops[k], keys[k] = stops[k - 1], keys[k - 1]
            k -= 1
        stops[k], keys[k] = stop, key


def _orders(search: Search) -> Array:
    """Large first, far first and near first, as 4:2:1; and by time windows, if there are any."""
    network, problem = search.network, search.problem
    stops = np.arange(problem.size)
    away = np.min(
        [problem.distance(start, stops) for start in {k.start for k in problem.vehicle_types}], 0
    )
    away = np.where(np.isinf(away), problem.distance(stops, 0), away).clip(max=network.blocked)
    shipped = problem.shipped.reshape(problem.size, -1)[:, 0]
    large = -np.maximum(network.demand, network.pickup + shipped)
    rows = [large] * 4 + [-away] * 2 + [away]
    if problem.time_windows is not None:
        rows += [network.due - network.ready] * 2 + [network.ready, -network.due]
    if problem.prizes is not None:
        rows += [-problem.prizes] * 3
    return np.array(rows)


class GreedyInsertion(Component):
    """Put each customer at its cheapest position, but overlook each with the chance `blink`.

    The customers come at random, or largest, farthest or nearest first, as 4:4:2:1. Greedy
    insertion with blinks (Christiaens and Vanden Berghe 2020).
    """

    name = "greedy"
    blink: float | None = Field(None, ge=0, le=0.5, description="Off: the step's.")
    routes: Literal["nearby", "all"] = Field(
        "nearby", description="Search the ruined routes and those of neighbours, or all."
    )
    new_route: Literal["cheapest", "last_resort"] = Field(
        "cheapest",
        description="With all routes: open one if that is cheapest, or only if none is feasible.",
    )

    def insert(self, search: Search, rebuild: Settings, trial: Trial, random: Random) -> Bound:
        routes = search.best.route_count if search.best else search.network.size
        wider = breadth(search) * how_long(search, search.network.customers / max(1, routes)) ** 0.5
        positions = positions_for(
            search,
            trial,
            random,
            neighbours=round(rebuild.neighbours * wider),
            radius=rebuild.radius * how_large(search) ** 2,
            blink=rebuild.blink if self.blink is None else self.blink,
            guidance=rebuild.guidance,
        )
        return bind(
            _greedily,
            positions=positions,
            orders=_orders(search),
            keys=np.zeros(search.network.size),
            all_routes=self.routes == "all",
            spares_routes=self.routes == "all" and self.new_route == "last_resort",
        )


@compiled
def _by_regret(data: Any, trial: Trial, limit: float) -> bool:
    positions, rises, routes = data.positions, data.rises, trial.routes
    noise = data.noise if positions.random.below(2) else 0.0
    while len(trial.pending()) > 0:
        pending = trial.pending()[:_MOST_WEIGHED]
        for k, stop in enumerate(pending):
            for route in range(-1, routes.slots):
                rises[k, route + 1] = _rise(positions, stop, route, noise)
        for first in range(len(pending)):
            chosen, route = _most_regretted(data, trial, pending, first)
            pending[first], pending[chosen] = pending[chosen], pending[first]
            for column in range(routes.slots + 1):
                rises[chosen, column] = rises[first, column]
            stop, slots = pending[first], routes.slots
            ceiling = min(limit - trial.value(), trial.worth(stop))
            found = positions.within(stop, route, ceiling)
            if not found and limit == np.inf:  # its vehicle has gone to another route since
                positions.anywhere(stop, ceiling)
                found = positions.or_new_route(stop)
            if found:
                positions.place()
            elif not (trial.leave_out() and trial.value() < limit):
                return False
            for k in range(first + 1, len(pending)):
                for column in range(slots + 1, routes.slots + 1):
                    rises[k, column] = np.inf
                for changed in (-1, positions.best_route):
                    rises[k, changed + 1] = _rise(positions, pending[k], changed, noise)
    return True


@compiled
def _rise(positions: Any, stop: int, route: int, noise: float) -> float:
    placed_in = positions.best_route
    is_open = route < 0 or positions.routes.size[route] > 0
    rise = positions.best_rise if is_open and positions.within(stop, route, np.inf) else np.inf
    positions.best_route = placed_in
    return float(rise + noise * (2 * positions.random.uniform() - 1) if noise else rise)


@compiled
def _most_regretted(data: Any, trial: Trial, pending: Array, first: int) -> tuple[int, int]:
    """A place among the pending customers, and that one's cheapest route."""
    least, best, chosen = data.least, (-np.inf, -np.inf), (first, -1)
    unable = _feasible_below(trial)  # what having no route at all counts for
    for k in range(first, len(pending)):
        cheapest, count = -1, min(len(least), trial.routes.slots + 1)
        for place in range(count):
            least[place] = np.inf
        for column in range(trial.routes.slots + 1):
            rise, place = data.rises[k, column], count - 1
            if rise < least[place]:
                while place > 0 and least[place - 1] > rise:
                    least[place], place = least[place - 1], place - 1
                least[place] = rise
                cheapest = column - 1 if place == 0 else cheapest
        regret = 0.0
        for place in range(1, count if least[0] < np.inf else 0):
            regret += min(least[place] - least[0], unable)
        if (regret, -least[0]) > best:
            best, chosen = (regret, -least[0]), (k, cheapest)
    return chosen


class Regret(Component):
    """Insert next the customer that loses most by waiting: the largest sum of (c_j - c_1), j <= k.

    c_j is its rise in its j-th cheapest route. With k = 1 that is the cheapest insertion of all.
    Ropke and Pisinger (2006). It searches every route, so it suits a few hundred customers.
    """

    k: int = Field(2, ge=1, le=1000, description="How many routes count.")
    noise: float = Field(
        0,
        ge=0,
        le=1,
        description="In half of the moves, rises are off by up to this share of the longest arc.",
    )

    def insert(self, search: Search, trial: Trial, random: Random) -> Bound:
        n = search.network.size
        return bind(
            _by_regret,
            positions=positions_for(search, trial, random),
            rises=np.zeros((min(n, _MOST_WEIGHED), n + 2)),
            least=np.zeros(self.k),
            noise=float(self.noise * longest_arc(search) * search.network.price),
        )


def longest_arc(search: Search) -> float:
    """Nearly: the longest from the customer farthest from the depot, if that can be driven."""
    problem, stops = search.problem, np.arange(search.network.size)
    cap = 10 * search.network.reach

    def usable(origin: Any) -> Array:
        return np.where((lengths := problem.distance(origin, stops)) < cap, lengths, 0)

    return float(usable(usable(0).argmax()).max() or search.network.reach)
