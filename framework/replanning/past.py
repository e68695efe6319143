"""What each vehicle of a plan has done, or is bound to do, by a given time."""

import dataclasses
import math
from collections.abc import Collection, Iterable, Mapping
from numbers import Real
from typing import Any

from antloom.errors import InputError, suggestion
from antloom.model.fleet import Shipment
from antloom.model.plan import Assigned, Route, stays_of
from antloom.model.problem import Problem
from antloom.model.timing import Break
from antloom.model.vehicles import type_of, vehicle_name, vehicles_named
from antloom.replanning.stated_times import as_stated
from antloom.solving import initial_routes
from antloom.text.blocks import as_number
from antloom.text.cells import clock_minutes, is_numeric

_HOURS_IN_TWO_DAYS = 48


@dataclasses.dataclass(frozen=True)
class Position:
    """Where a vehicle is on its planned route.

    Attributes:
        route: That route.
        kept: How many of its stops are settled. The way to its end counts as one more.
        breaks: The breaks that are settled.
        free_at: When it can go on from the last settled stop. At a depot, that is before loading.
    """

    route: Route
    kept: int
    breaks: tuple[Break, ...]
    free_at: float

    @property
    def stops(self) -> tuple[int, ...]:
        return self.route.stops[: self.kept]

    @property
    def is_homeward(self) -> bool:
        return self.kept > len(self.route)


def time_of(problem: Problem, now: Any) -> float:
    """From a number, or from a text such as "11:00"."""
    time = now
    if isinstance(now, str) and (minutes := clock_minutes(now.strip())) is not None:
        if problem.unit_minutes is None:
            advice = "Give a number in the problem's unit, or name that with --time-unit."
            raise InputError(
                f"The time {now!r} is a clock time, but the problem has none. {advice}"
            )
        time = minutes / problem.unit_minutes
    elif isinstance(now, str) and is_numeric(now):
        time = as_number(now)
        if problem.clock_times and 0 < time < _HOURS_IN_TWO_DAYS:
            raise InputError(
                f"The time {now!r} is a bare number among clock times. Write it like 11:00."
            )
    if isinstance(time, bool) or not isinstance(time, Real) or not 0 <= float(time) < 1e100:
        raise InputError(f"{now!r:.60} is not a time. Give a number, or write it like 11:00.")
    return float(time)


def vehicles_in(problem: Problem, names: Iterable[str | int] | str | int) -> set[int]:
    """Their places in the fleet. Each is a vehicle's name, or the number that plans give it."""
    found, size = set(), problem.first_vehicles[-1]
    for name in map(str, [names] if isinstance(names, str | int) else names):
        places = [place for span in vehicles_named(problem, name) or () for place in span[:2]]
        if not places and name.isdecimal() and 1 <= int(name[:12]) <= size:
            places = [int(name) - 1]
        if len(places) != 1:
            known = [vehicle_name(problem, place) for place in places or range(min(size, 1000))]
            advice = f"Name one, such as {known[0]!r}." if places else suggestion(name, known)[:300]
            raise InputError(f"{name!r:.60} is not one vehicle of the fleet. {advice}")
        found.update(places)
    return found


def planned_routes(problem: Problem, plan: Iterable[Iterable[int]]) -> list[Route]:
    """With the vehicles and the times that they state, and else those that `check` would give."""
    given = list(plan)
    routes: list[Route] = []
    for stated, route in zip(given, initial_routes(problem, given), strict=True):
        vehicle = getattr(stated, "vehicle", route.vehicle)
        kind = type_of(problem, vehicle)
        if set(route.stops) <= set(problem.depots):
            continue
        is_taken = any(one.vehicle == vehicle for one in routes)
        is_other = getattr(stated, "vehicle_type", kind) != kind
        if is_taken or is_other or vehicle >= problem.first_vehicles[-1]:
            advice = "Give the fleet that the plan was made for, and use --out-of-service."
            raise InputError(
                f"The plan's route {vehicle + 1} has no vehicle in this fleet. {advice}"
            )
        routes.append(as_stated(problem, Assigned(route.stops, vehicle, kind), stated))
    return routes


def position_at(problem: Problem, route: Route, now: float) -> Position:
    """A visit is settled once the vehicle has left for it, or has begun to load for its trip."""
    stays, path = stays_of(problem, route), [route.depot, *route]
    leaves = [
        x.start if s in problem.depots else x.departure for s, x in zip(path, stays, strict=False)
    ]
    kept = sum(time < now for time in leaves)
    # A break that it has begun at a depot comes before it loads.
    begun = (one for one in route.breaks if one.after < kept or one.start < now)
    breaks = tuple(dataclasses.replace(one, after=min(one.after, kept - 1)) for one in begun)
    if kept < len(path) and path[kept] not in problem.depots:
        return Position(route, kept, breaks, stays[kept].departure)
    return Position(route, kept, breaks, max(now, stays[kept].arrival, *(x.end for x in breaks)))


def last_position(problem: Problem, route: Route, now: float) -> Position:
    """Of a vehicle that goes out of service. It keeps the visits that it has begun."""
    kept = sum(start < now for start in route.starts)
    while kept and route[kept - 1] in problem.depots:
        kept -= 1
    breaks = tuple(one for one in route.breaks if one.start < now and one.after <= kept)
    return Position(route, kept, breaks, math.inf)


def stranded(
    day: Problem, positions: Mapping[int, Position], vehicles: Collection[int]
) -> dict[Shipment, int]:
    """The shipments that are on board one of these vehicles, each with its vehicle."""
    done = {stop: k for k in vehicles if k in positions for stop in positions[k].stops}
    return {x: done[x.pickup] for x in day.shipments if x.pickup in done and x.delivery not in done}


def orphans(
    day: Problem, positions: Mapping[int, Position], vehicles: Collection[int]
) -> dict[int, str]:
    """The open stops that only these vehicles may serve, each with the name that it gives."""
    done = {stop for one in positions.values() for stop in one.stops}
    done |= {one.delivery for one in stranded(day, positions, vehicles)}
    return {
        stop: name
        for field in day.declared_fields
        if field.unit == "vehicle" and field.of == "stop"
        for stop, name in enumerate(day.declared[field.name])
        if name and stop not in done
        if all(place in vehicles for span in vehicles_named(day, name) or () for place in span)
    }
