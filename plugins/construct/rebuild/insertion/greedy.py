"""Greedy insertion with blinks."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

from antloom import Array, Bound, Component, Random, Search, bind, compiled, switchable
from antloom.plugins.construct.rebuild.insertion.positions import feasible_below, positions_for
from antloom.plugins.construct.rebuild.profile import VERY_LONG_ROUTE, Profile
from antloom.plugins.construct.rebuild.settings import Settings
from antloom.plugins.construct.rebuild.trials.trial import Trial

# Up to this many stops, every route is searched when a solution is built from scratch.
_SMALL_PROBLEM = 1200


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
    """Return the cost increase at or above which the search is extended to all routes."""
    if limit == np.inf:
        return feasible_below(trial)
    is_repairing = trial.routes.paths.present and trial.broken > 0 and not trial.is_soft
    if is_repairing and trial.route_size > VERY_LONG_ROUTE:
        return 5 * trial.network.scale * trial.network.price
    return np.inf


@compiled
def _in_any_route(data: Any, stop: int, ceiling: float) -> bool:
    positions = data.positions
    if data.spares_routes and positions.anywhere(stop, feasible_below(positions.trial)):
        return bool(positions.best_rise < ceiling)
    positions.anywhere(stop, ceiling)
    return bool(positions.or_new_route(stop))


@compiled(inline=True)
def _sort(stops: Array, orders: Array, keys: Array, random: Random) -> None:
    """Sort the stops by a random row of `orders`, or shuffle them (with the weight of 4 rows)."""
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
    """Return the sort keys of the insertion orders, one per row. Repeated rows act as weights.

    Largest, farthest and nearest first have weights 4:2:1. Time windows, prizes and importance add
    further orders.
    """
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
    if problem.importance.max() > 1:
        rows += [-problem.importance] * 6
    return np.array(rows)


class GreedyInsertion(Component):
    """Insert each customer at its cheapest position, skipping positions with probability `blink`.

    This is greedy insertion with blinks (Christiaens and Vanden Berghe 2020). The customers are
    inserted in random order, largest first, farthest first or nearest first, with weights 4:4:2:1.
    """

    name = "greedy"
    blink: float | None = Field(
        0.01, ge=0, le=0.5, description="The probability that a position is skipped. Off: 0.01."
    )
    routes: Literal["nearby", "all"] = Field(
        "nearby",
        description="The routes to search: `nearby` for the ruined routes and those of the "
        "customer's neighbours, or `all`.",
    )
    new_route: Literal["cheapest", "last_resort"] = Field(
        "cheapest",
        description="When to open a new route, if `routes` is `all`: whenever that is `cheapest`, "
        "or as a `last_resort` if no existing route has a feasible position.",
    )
    neighbours: int = Field(
        12,
        ge=0,
        le=100,
        description="The number of a customer's nearest neighbours whose routes count as nearby.",
    )
    radius: float = Field(
        1.5,
        ge=0,
        le=10,
        description="On a large problem, the routes of further neighbours are also searched, up "
        "to a distance of this many times the cheapest insertion cost so far. 0 turns this off.",
    )
    guidance: float = switchable(
        0.0,
        "The amount added to `blink` at a position whose arcs have no pheromone. Less is added "
        "where the pheromone is stronger. 0 ignores the pheromone.",
        ge=0,
        le=0.5,
    )

    def insert(self, search: Search, rebuild: Settings, trial: Trial, random: Random) -> Bound:
        profile = Profile(search)
        wider = profile.window_factor(profile.route_size) ** 0.5
        positions = positions_for(
            search,
            trial,
            random,
            neighbours=round(self.neighbours * wider),
            radius=self.radius * profile.large**2,
            blink=0.01 if self.blink is None else self.blink,
            guidance=self.guidance,
        )
        return bind(
            _greedily,
            positions=positions,
            orders=_orders(search),
            keys=np.zeros(search.network.size),
            all_routes=self.routes == "all",
            spares_routes=self.routes == "all" and self.new_route == "last_resort",
        )
