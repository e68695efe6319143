"""Greedy insertion with blinks."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

from antloom import Array, Bound, Component, Random, Search, bind, compiled, switchable
from antloom.plugins.construct.rebuild.insertion.positions import feasible_below, positions_for
from antloom.plugins.construct.rebuild.profile import VERY_LONG_ROUTE, Profile
from antloom.plugins.construct.rebuild.settings import Settings
from antloom.plugins.construct.rebuild.trials.trial import Trial

# Up to this size, a solution that is built from nothing searches every route.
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
    """The rise from which on."""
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
    if problem.importance.max() > 1:
        rows += [-problem.importance] * 6
    return np.array(rows)


class GreedyInsertion(Component):
    """Put each customer at its cheapest position, but overlook each with the chance `blink`.

    The customers come at random, or largest, farthest or nearest first, as 4:4:2:1. Greedy
    insertion with blinks (Christiaens and Vanden Berghe 2020).
    """

    name = "greedy"
    blink: float | None = Field(
        0.01, ge=0, le=0.5, description="How often it overlooks a position. Off: 0.01."
    )
    routes: Literal["nearby", "all"] = Field(
        "nearby", description="Search the ruined routes and those of neighbours, or all."
    )
    new_route: Literal["cheapest", "last_resort"] = Field(
        "cheapest",
        description="With all routes: open one if that is cheapest, or only if none is feasible.",
    )
    neighbours: int = Field(
        12, ge=0, le=100, description="The routes of so many neighbours count as nearby."
    )
    radius: float = Field(
        1.5,
        ge=0,
        le=10,
        description="On a large problem, so do those within this many times the best detour.",
    )
    guidance: float = switchable(
        0.0, "`blink` is higher by this where there is no pheromone.", ge=0, le=0.5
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
