"""Chooses the type of vehicle for each ruined route."""

from typing import Any

from pydantic import Field

from antloom import Bound, Component, Random, Search, bind, compiled, switchable
from antloom.plugins.construct.rebuild.insertion.positions import SHORT_ROUTE
from antloom.plugins.construct.rebuild.profile import Profile
from antloom.plugins.construct.rebuild.trials.trial import Trial


@compiled
def _reassign(data: Any, trial: Trial, random: Random) -> bool:
    if trial.touched_count == 0:
        return False
    if random.uniform() < data.regroup:
        _regroup(trial, random)
        return True
    routes, first = trial.routes, trial.touched[0]
    other, vehicle = _random_change(data, trial, first, random)
    if other >= 0:
        trial.assign(other, routes.vehicle[first])
    if vehicle >= 0:
        trial.assign(first, vehicle)
    has_changed = vehicle >= 0
    for route in trial.touched[int(vehicle >= 0) : trial.touched_count]:
        cheapest = -1 if route == other else _cheapest_type(data, trial, route)
        if cheapest >= 0:
            trial.assign(route, cheapest)
            has_changed = True
    return has_changed


@compiled
def _regroup(trial: Trial, random: Random) -> None:
    routes = trial.routes
    for route in trial.touched[: min(trial.touched_count, 1 + random.below(2))]:
        while 0 < routes.size[route] <= SHORT_ROUTE:
            trial.remove(routes.first[route])
    trial.settle(random)
    trial.opens = random.below(len(routes.in_use))


@compiled
def _random_change(data: Any, trial: Trial, route: int, random: Random) -> tuple[int, int]:
    """Return a route to swap vehicle types with, and this route's new type; -1 for none."""
    routes, draw = trial.routes, random.uniform()
    if draw >= data.trade + data.random or routes.size[route] == 0:
        return -1, -1
    if draw < data.random:
        vehicle = random.below(len(routes.in_use))
        return -1, vehicle if routes.is_free(vehicle) else -1
    other = int(trial.touched[random.below(trial.touched_count)])
    if other == route:
        other = random.below(routes.slots)
    if routes.size[other] == 0 or routes.vehicle[other] == routes.vehicle[route]:
        return -1, -1
    return other, int(routes.vehicle[other])


@compiled
def _cheapest_type(data: Any, trial: Trial, route: int) -> int:
    """Return the cheapest available vehicle type if it beats the route's own, or else -1."""
    routes, network, types, penalty = trial.routes, trial.network, trial.routes.types, trial.charge
    if routes.size[route] == 0:
        return -1
    first, last, cheapest = routes.first[route], routes.last[route], -1
    inner = routes.length[route] - routes.cost_before[route] - routes.cost_after[last]
    least = routes.length[route] + routes.surcharge[route] + penalty * routes.violation[route]
    for vehicle in range(len(types.count)):
        if vehicle == routes.vehicle[route] or not routes.is_free(vehicle):
            continue
        ends = network.length_of(vehicle, 0, first) + network.length_of(vehicle, last, 0)
        value = types.fixed_cost[vehicle] + types.distance_cost[vehicle] * (inner + ends)
        if value < least:
            violation, cost, span = routes.load_verdict(routes.route_load[route], vehicle)
            value += cost + penalty * violation + routes.pressure(span)
        if value < least and data.needs_walk:
            violation, cost, span = routes.assess(routes.stops_of(route), vehicle)
            value = cost + penalty * violation + routes.pressure(span)
        if value < least - network.tolerance:
            cheapest, least = vehicle, value
    return cheapest


class ReassignVehicles(Component):
    """Give each ruined route its cheapest available vehicle type, or sometimes a random one.

    The insertion alone can only move a route to a larger type, and it considers only the customer
    being inserted.
    """

    trade: float = Field(
        0.05,
        ge=0,
        le=0.5,
        description="The probability that a move swaps the vehicle types of two routes.",
    )
    random: float = Field(
        0.05,
        ge=0,
        le=0.5,
        description="The probability that a move tries a random vehicle type for a ruined route.",
    )
    regroup: float = switchable(
        0.1,
        "The probability that a move empties one or two ruined routes of up to 40 stops, and "
        "gives all new routes one random vehicle type. This lets small vehicles replace a large "
        "one. It applies only if the types differ in capacity or cost. 0 turns this off.",
        ge=0,
        le=0.5,
    )

    def skip_reason(self, profile: Profile) -> str | None:
        is_mixed = len(profile.search.problem.vehicle_types) > 1
        return None if is_mixed else "the problem has one type of vehicle"

    def adjust_ruin(self, search: Search) -> Bound:
        # Unless a walk over its stops is needed, a route's load and length determine its cost.
        needs_walk = any(search.constraints.groups[1:]) or bool(search.problem.repeatable)
        needs_walk |= bool(search.network.has_own_lengths)
        kinds = {
            (one.capacity, one.fixed_cost, one.distance_cost, search.problem.driving_price(one))
            for one in search.problem.vehicle_types
        }
        settings = self.model_dump() | {"regroup": self.regroup * (len(kinds) > 1)}
        return bind(_reassign, needs_walk=needs_walk, **settings)
