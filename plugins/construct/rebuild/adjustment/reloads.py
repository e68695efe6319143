"""Chooses where each ruined route reloads."""

from typing import Any

from pydantic import Field

from antloom import Bound, Component, Random, bind, compiled
from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.trials.fleet_trial import FleetTrial


@compiled
def _place_reloads(data: Any, trial: FleetTrial, random: Random) -> bool:
    routes, has_placed = trial.routes, False
    for route in trial.touched[: trial.touched_count]:
        while True:
            reload, before = _next_reload(data, trial, route, random)
            if reload == 0:
                break
            after = routes.first[route] if before == 0 else routes.next[before]
            trial.insert(reload, route, before, after, routes.vehicle[route])
            has_placed = True
    return has_placed


@compiled
def _next_reload(data: Any, trial: FleetTrial, route: int, random: Random) -> tuple[int, int]:
    """A reload that the route gains by, or 0; and the stop that it follows."""
    routes, network, vehicle = trial.routes, trial.network, trial.routes.vehicle[route]
    size, penalty, depots = routes.size[route], trial.charge, len(trial.depots) - 1
    if size > 0 and random.uniform() < data.spare:
        before = int(routes.first[route])
        for _ in range(random.below(size)):
            before = routes.next[before]
        reload = trial.spare_reload(random.below(depots), vehicle)
        return reload if before <= network.customers else 0, before
    load = routes.load_verdict(routes.route_load[route], vehicle)
    least = penalty * (routes.violation[route] - load.violation) - network.tolerance
    least += routes.terms[route] - load.cost
    best = (0, 0)
    for depot in range(depots if least > 0 and size > 1 else 0):
        reload, before = trial.spare_reload(depot, vehicle), routes.first[route]
        while reload != 0 and routes.next[before] != 0:
            after = routes.next[before]
            detour = network.distance(before, reload) + network.distance(reload, after)
            value = routes.types.distance_cost[vehicle] * (detour - routes.cost_after[before])
            if value < least and max(before, after) <= network.customers:
                violation, cost, _ = routes.verdict_with(reload, route, before, after, vehicle)
                value += cost + penalty * violation
                if value < least:
                    least, best = value, (reload, int(before))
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
