"""A route from its start to its end, with what happens when at each stop."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from antloom.model.plan import Plan, Route, stays_of
from antloom.model.problem import Floats, Problem
from antloom.model.timing import Break
from antloom.model.vehicles import type_of, vehicle_name

# For each route, its way along the roads in rows of (latitude, longitude), if that is known.
Lines = Sequence[Floats | None]
Role = Literal["start", "customer", "reload", "waypoint", "end"]


class Visit(NamedTuple):
    """A vehicle waits from `arrival` to `start`, and leaves at `departure` with `load`."""

    stop: int
    role: Role
    arrival: float
    start: float
    departure: float
    lateness: float
    load: tuple[float, ...]
    figures: dict[str, float]


def itinerary(problem: Problem, route: Route) -> list[Visit]:
    """Every visit of a route, the depots included. An open route has no "end"."""
    kind, windows = problem.vehicle_types[route.vehicle_type], problem.time_windows
    loads = np.reshape([route.load, *route.loads], (len(route) + 1, -1)).tolist()
    stays = stays_of(problem, route)
    visits = [Visit(kind.start, "start", *stays[0], 0.0, tuple(loads[0]), {})]
    for k, stop in enumerate(route.stops):
        role: Role = "waypoint" if stop in problem.waypoints else "customer"
        role = "reload" if stop in problem.depots else role
        late = _late(stays[k + 1].start, np.inf if windows is None else float(windows[stop, 1]))
        figures = {name: values[k] for name, values in route.figures.items()}
        visits.append(Visit(stop, role, *stays[k + 1], late, tuple(loads[k + 1]), figures))
    if not kind.open:
        due = min(kind.shift[1], np.inf if windows is None else float(windows[kind.end, 1]))
        late = _late(stays[-1].start, due)
        visits.append(Visit(kind.end, "end", *stays[-1], late, visits[-1].load, {}))
    return visits


def waypoint_titles(problem: Problem) -> dict[int, str]:
    """What each waypoint is, in its variant's word."""
    fields = (one for one in problem.declared_fields if one.of == "waypoints")
    return {stop: one.title for one in fields for stop in problem.declared[one.name]}


def figure_names(plan: Plan) -> list[str]:
    return list(dict.fromkeys(name for route in plan.routes for name in route.figures))


def breaks_on(route: Route) -> list[Break]:
    """Those between its start and its end."""
    return [one for one in route.breaks if 0 <= one.after <= len(route)]


def vehicle_title(problem: Problem, vehicle: int) -> str:
    """Such as "van #2", or its type and its id. "" if there is no fleet."""
    if problem.fleet is None:
        return ""
    kind, name = problem.vehicle_types[type_of(problem, vehicle)], vehicle_name(problem, vehicle)
    return f"{kind.name} {name}" if name.isdecimal() and kind.ids else name


def _late(time: float, due: float) -> float:
    # The last digits of a sum of times must not make a stop late.
    return time - due if time > due + 1e-11 * abs(due) else 0.0
