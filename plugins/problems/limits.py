"""Limits on how long a route may be, in distance, time or stops."""

from collections.abc import Callable, Iterator
from operator import attrgetter
from typing import Any

import numpy as np

from antloom import Array, Constraint, Leg, Network, Problem, Route, Vehicle, compiled
from antloom.plugins.problems.bounds import (
    exceeds,
    for_example,
    for_search,
    hopeless_customers,
    likewise,
)
from antloom.plugins.problems.capacity import total_within
from antloom.plugins.problems.rule import Rule, by_type, depot_mask
from antloom.plugins.problems.schedules import has_setups, has_times, per_unit_of_time, timed
from antloom.plugins.problems.windows import covers_duration, travel_time


class _Sum(Constraint):
    reversible = True
    at_stop: Array
    by_time: bool
    limits: Array
    per_unit: float

    def __init__(self, network: Network, limits: Array, at_stop: Array, by_time: bool) -> None:
        short_arc = network.scale * (network.pace if by_time else 1)
        super().__init__(
            at_stop=at_stop,
            by_time=by_time,
            limits=for_search(limits),
            per_unit=1 / (short_arc + at_stop.mean()),
        )

    @compiled
    def stop(self, stop: int) -> Any:
        return self.at_stop[stop]

    @compiled
    def join(self, left: float, right: float, leg: Leg) -> float:
        return left + right + (leg.duration if self.by_time else leg.distance)

    @compiled
    def violation(self, route: float, vehicle: int) -> float:
        return float(route - self.limits[vehicle]) * self.per_unit


class MaxDistance(Rule):
    """A route's distance <= max_distance. Active when the problem or a type has that limit."""

    def feasibility(self, problem: Problem, network: Network) -> Constraint | None:
        if np.isinf(limits := by_type(problem, "max_distance")).all():
            return None
        return _Sum(network, limits, np.zeros(problem.size), by_time=False)

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        limit = problem.vehicle_types[route.vehicle_type].max_distance
        return _over(route.distance, limit, "distance")

    def impossible(self, problem: Problem) -> str | None:
        return _out_of_reach(problem, attrgetter("max_distance"), 0.0, "distance")


class MaxLength(Rule):
    """A route's distance plus its service times <= max_length, as VRPLIB's DISTANCE has it.

    Active when the problem has that limit.
    """

    def feasibility(self, problem: Problem, network: Network) -> Constraint | None:
        if problem.max_length is None:
            return None
        limits = np.full(len(problem.vehicle_types), problem.max_length)
        return _Sum(network, limits, problem.service_times, by_time=False)

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        length = route.distance + problem.service_times[list(route)].sum()
        return _over(length, problem.max_length, "length, with service,")

    def impossible(self, problem: Problem) -> str | None:
        limit = problem.max_length or np.inf
        return _out_of_reach(problem, lambda _: limit, problem.service_times, "length")


class _Short:
    timing: Any
    limits: Array
    per_unit: float

    @compiled(inline=True)
    def violation(self, route: Any, vehicle: int) -> float:
        return float(self.timing(route, vehicle).duration - self.limits[vehicle]) * self.per_unit


class MaxDuration(Rule):
    """A route's travel, service and waiting <= max_duration, with the best departure time.

    Active when the problem or a type has that limit.
    """

    def feasibility(self, problem: Problem, network: Network) -> Any:
        if np.isinf(limits := by_type(problem, "max_duration")).all() or covers_duration(problem):
            return None
        if not (has_times(problem) or has_setups(problem)):
            return _Sum(network, limits, problem.service_times, by_time=True)
        per_unit = per_unit_of_time(network)
        return timed(_Short, problem, network, limits=for_search(limits), per_unit=per_unit)

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        limit = problem.vehicle_types[route.vehicle_type].max_duration
        return _over(route.duration, limit, "duration", route.departure)

    def impossible(self, problem: Problem) -> str | None:
        return _out_of_reach(problem, attrgetter("max_duration"), problem.service_times, "duration")


class MaxStops(Rule):
    """A route's customers <= max_stops. Active when a vehicle type has that limit."""

    def feasibility(self, problem: Problem) -> Constraint | None:
        if np.isinf(limits := by_type(problem, "max_stops")).all():
            return None
        return total_within(1.0 - depot_mask(problem), limits)

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        limit = problem.vehicle_types[route.vehicle_type].max_stops
        if (
            len(route) > limit
            and (count := len(set(route).intersection(problem.customers))) > limit
        ):
            yield f"serves {count} customers, over the limit of {limit:g}"

    def impossible(self, problem: Problem) -> str | None:
        types, required = problem.vehicle_types, int(problem.required.sum())
        room = sum(
            (np.inf if k.count is None else k.count) * k.max_stops for k in types if k.count != 0
        )
        if required <= room:
            return None
        return f"{required} customers must be served, but max_stops lets the fleet serve {room:g}."


class _Count(Constraint):
    reversible = True
    is_reload: Array
    limits: Array

    @compiled
    def stop(self, stop: int) -> Any:
        return self.is_reload[stop]

    @compiled
    def join(self, left: float, right: float, leg: Leg) -> float:
        return left + right

    @compiled
    def violation(self, route: float, vehicle: int) -> float:
        return float(route - self.limits[vehicle])


class MaxReloads(Rule):
    """A route's reloads <= max_reloads. Active when a vehicle type that reloads has that limit."""

    def feasibility(self, problem: Problem, network: Network) -> Constraint | None:
        if not any(kind.reloads and kind.max_reloads < np.inf for kind in problem.vehicle_types):
            return None
        is_reload = np.zeros(problem.size)
        is_reload[[stop for kind in problem.vehicle_types for stop in kind.reloads]] = 1
        return _Count(is_reload=is_reload, limits=by_type(problem, "max_reloads"))

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        limit = problem.vehicle_types[route.vehicle_type].max_reloads
        if len(route) > limit and (count := sum(s in problem.depots for s in route)) > limit:
            yield f"has {count} reload{'s' * (count > 1)}, over the limit of {limit:g}"


def _over(value: float, limit: float | None, noun: str, magnitude: float = 0.0) -> Iterator[str]:
    if limit is not None and exceeds(value, limit, magnitude):
        yield f"has a {noun} of {value:.12g}, over the limit of {limit:.12g}"


def _out_of_reach(
    problem: Problem, limit_of: Callable[[Vehicle], float], service: Any, noun: str
) -> str | None:
    if all(limit_of(kind) == np.inf for kind in problem.vehicle_types):
        return None

    def measure(kind: Vehicle, i: Any, j: Any) -> Array:
        return (
            travel_time(problem, kind, i, j) if noun == "duration" else problem.distance(i, j, kind)
        )

    def is_too_far(kind: Vehicle, out: Array, back: Array) -> Any:
        return exceeds(out + service + back, limit_of(kind))

    if not (found := hopeless_customers(problem, measure, is_too_far)):
        return None
    stop = found.customers[0]
    least = (found.out + service + found.back)[stop]
    return (
        f"A route that serves customer {problem.names[stop]} has a {noun} of at least "
        f"{least:.12g}, over the limit of {limit_of(found.kind):.12g}."
        f"{for_example(problem, found.kind)}{likewise(problem, found.customers)} Raise the limit."
    )
