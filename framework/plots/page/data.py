"""What the page's scripts know of a plan. A number that is not finite becomes null."""

import math
from typing import Any

import numpy as np

from antloom.formats.solutions.itinerary import (
    Lines,
    breaks_on,
    itinerary,
    vehicle_title,
    waypoint_titles,
)
from antloom.formats.solutions.vehicles import numbered
from antloom.model.fields import as_json
from antloom.model.geometry import plane_coordinates, projected
from antloom.model.metrics import SPHERICAL
from antloom.model.plan import Plan, Route
from antloom.model.problem import Problem
from antloom.plots.colours import colour_of
from antloom.text.wording import rounded, units_of

_KM_PER_DEGREE = 111.2


def page_data(problem: Problem, plan: Plan, lines: Lines = ()) -> Any:
    return _for_json(
        {
            "clock": problem.clock_times and problem.unit_minutes,  # the minutes in a unit of time
            "units": units_of(problem)._asdict(),
            "cost": plan.cost,
            "terms": list(plan.terms.items()),
            "faults": plan.faults,
            "unserved": [(stop, plan.reasons.get(stop, "")) for stop in plan.unserved],
            "depots": problem.depots,
            "shipments": [(one.pickup, one.delivery, one.amount) for one in problem.shipments],
            "routes": [
                _route(problem, route) | {"number": number, "colour": colour_of(k)}
                for k, (number, route) in enumerate(numbered(problem, plan.routes))
            ],
            **_map(problem, lines),
            **_stops(problem),
        }
    )


def _map(problem: Problem, lines: Lines) -> dict[str, Any]:
    """Points in the unit square, with y downwards as on a screen, and the length of its side."""
    points = plane_coordinates(problem) * (1, -1)
    points -= (corner := points.min(axis=0))
    ways = [None if one is None else projected(problem, one) * (1, -1) - corner for one in lines]
    side = float(points.max()) or 1.0
    is_estimated = problem.coordinates is None
    is_earth = not is_estimated and problem.metric in SPHERICAL
    unit = "km" if is_earth else units_of(problem).distance * (problem.distances is None)
    return {
        "points": (points / side).round(8).tolist(),
        "ways": [None if one is None else (one / side).round(6).tolist() for one in ways],
        "side": None if is_estimated else side * (_KM_PER_DEGREE if is_earth else 1),
        "unit": unit,
    }


def _stops(problem: Problem) -> dict[str, Any]:
    """Columns with a row for each stop, or None for one that the problem lacks."""

    def column(values: Any) -> Any:
        return values.tolist() if values is not None and np.any(values) else None

    return {
        "names": problem.names,
        "windows": None if problem.time_windows is None else problem.time_windows.tolist(),
        "demands": column(problem.demands),
        "pickups": column(problem.pickups),
        "prizes": column(problem.prizes),
        "waypoints": list(waypoint_titles(problem).items()),
        "fields": [
            {"title": one.title, "unit": one.unit, "extends": one.extends, "values": as_json(value)}
            for one in problem.declared_fields
            if one.of == "stop"
            and (value := problem.declared[one.name]) is not None
            and not (one.at_depots or one.internal)
        ],
        "details": list(problem.details.items()),
        "skills": problem.skills and [sorted(skills) for skills in problem.skills],
    }


def _route(problem: Problem, route: Route) -> dict[str, Any]:
    kind = problem.vehicle_types[route.vehicle_type]
    return {
        "vehicle": vehicle_title(problem, route.vehicle),
        "profile": kind.profile,
        "capacity": kind.capacity,
        "shift": kind.shift,
        "distance": route.distance,
        "duration": route.duration,
        "figures": list(route.figures),
        "breaks": list(map(vars, breaks_on(route))),
        "visits": itinerary(problem, route),
    }


def _for_json(value: Any) -> Any:
    if isinstance(value, float):
        return rounded(value) if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value
