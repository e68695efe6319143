"""Chooses where each ruined route reloads."""

from typing import Any

from pydantic import Field

from antloom import Bound, Component, Random, bind, compiled
from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.trials.trial import Trial

# On a longer route than this, only so many positions before and after each cut are tried.
_WHOLE_UP_TO, _AROUND = 100, 6


@compiled
def _place_reloads(data: Any, trial: Trial, random: Random) -> bool:
    routes, has_placed = trial.routes, False
    for route in trial.touched[: trial.touched_count]:
        while True:
            reload, before = _next_reload(data, trial, route, random)
            if reload == 0:
                break
            after = routes.after(route, before)
            trial.insert(reload, route, before, after, routes.vehicle[route])
            has_placed = True
    return has_placed


@compiled
def _next_reload(data: Any, trial: Trial, route: int, random: Random) -> tuple[int, int]:
    """A reload that the route gains by, or 0; and the stop that it follows."""
    routes, network, vehicle = trial.routes, trial.network, trial.routes.vehicle[route]
    size, penalty, depots = routes.size[route], trial.charge, len(trial.depots) - 1
    if size > 0 and random.uniform() < data.spare:
        before = int(routes.first[route])
        if size > _WHOLE_UP_TO:
            before = max(trial.cut_in(route), 0) or before
        for _ in range(random.below(size) if size <= _WHOLE_UP_TO else 0):
            before = routes.next[before]
        reload = trial.spare_reload(random.below(depots), vehicle)
        return reload if before <= network.customers else 0, before
    load = routes.load_verdict(routes.route_load[route], vehicle)
    least = penalty * (routes.violation[route] - load.violation) - network.tolerance
    least += routes.terms[route] - load.cost
    best = (least, 0, 0)
    if least > 0 and 1 < size <= _WHOLE_UP_TO:
        best = _best_from(trial, route, routes.first[route], size, best)
    for stop in trial.gaps[: trial.gap_count if least > 0 and size > _WHOLE_UP_TO else 0]:
        if routes.route_of[stop] == route:
            for _ in range(_AROUND):
                stop = routes.previous[stop] or stop
            best = _best_from(trial, route, stop, 2 * _AROUND, best)
    return best[1], best[2]


@compiled
def _best_from(trial: Trial, route: int, before: int, count: int, best: Any) -> Any:
    """The least cost and penalty with a reload in so many positions; that reload, and its place."""
    routes, network, vehicle = trial.routes, trial.network, trial.routes.vehicle[route]
    for _ in range(count):
        after = routes.next[before]
        if after == 0:
            break
        for depot in range(len(trial.depots) - 1 if max(before, after) <= network.customers else 0):
            reload = trial.spare_reload(depot, vehicle)
            detour = network.detour(vehicle, before, reload, after) - routes.cost_after[before]
            value = routes.types.distance_cost[vehicle] * detour
            if reload != 0 and value < best[0]:
                violation, cost, _ = routes.verdict_with(reload, route, before, after, vehicle)
                value += cost + trial.charge * violation
                best = (value, reload, int(before)) if value < best[0] else best
        before = after
    return best


class PlaceReloads(Component):
    """Put reloads into the ruined routes, wherever that lowers their cost and penalty."""

    spare: float = Field(
        0.02, ge=0, le=0.5, description="How often a route gets a reload that it does not need yet."
    )

    def skip_reason(self, profile: Profile) -> str | None:
        return None if "reloads" in profile.search.problem.features else "no vehicle can reload"

    def adjust_ruin(self) -> Bound:
        return bind(_place_reloads, spare=self.spare)
