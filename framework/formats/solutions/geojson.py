"""A plan as GeoJSON (RFC 7946), for GIS tools: a line for each route and a point for each stop."""

import itertools
import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from antloom.errors import InputError
from antloom.formats.solutions.itinerary import Lines, Visit, breaks_on, itinerary, vehicle_title
from antloom.formats.solutions.vehicles import numbered
from antloom.model.metrics import SPHERICAL
from antloom.model.plan import Plan, Route
from antloom.model.problem import Problem
from antloom.text.wording import moment, rounded

Position = list[float]
Properties = dict[str, Any]


def require_geographic(problem: Problem) -> None:
    """GeoJSON knows only WGS 84, so a GIS tool would put other coordinates in the wrong place."""
    if problem.coordinates is None or problem.metric not in SPHERICAL:
        has = "no coordinates" if problem.coordinates is None else "coordinates on a plane"
        raise InputError(
            f"GeoJSON needs latitudes and longitudes, but this problem has {has}. Give them as a "
            "table's columns lat and lon, or as coordinates with the metric great_circle. "
            "A plot, such as plan.html, needs none."
        )


def geojson(problem: Problem, plan: Plan, lines: Lines = ()) -> str:
    """One FeatureCollection, with a feature on each line. Properties are flat, as tables are."""
    require_geographic(problem)
    features = [
        json.dumps(
            {"type": "Feature", "geometry": geometry, "properties": _known(properties)},
            ensure_ascii=False,
            allow_nan=False,
        )
        for geometry, properties in _features(problem, plan, lines)
    ]
    summary = _known({"name": problem.name or None, "cost": plan.cost, "feasible": plan.feasible})
    head = json.dumps({"type": "FeatureCollection", **summary}, ensure_ascii=False)
    return head.removesuffix("}") + ', "features": [\n' + ",\n".join(features) + "\n]}\n"


def _features(
    problem: Problem, plan: Plan, lines: Lines
) -> Iterator[tuple[Properties, Properties]]:
    positions = _positions(problem)
    served: list[tuple[int, Properties]] = []
    for place, (number, route) in enumerate(numbered(problem, plan.routes), 1):
        visits = itinerary(problem, route)
        name = vehicle_title(problem, route.vehicle)
        whose = {"number": number, "route": place, "vehicle": name or None}
        way = lines[place - 1] if lines else None
        line = _line([positions[x.stop] for x in visits] if way is None else way[:, ::-1].tolist())
        yield line, {"kind": "route", **whose, **_route(problem, route, visits)}
        served += [
            (visit.stop, {"kind": visit.role, **whose, "order": order, **_visit(problem, visit)})
            for order, visit in enumerate(visits)
            if visit.role in ("customer", "waypoint")
        ]
    depots = [(stop, {"kind": "depot"}) for stop in problem.depots]
    left = [
        (stop, {"kind": "unserved", "reason": plan.reasons.get(stop)}) for stop in plan.unserved
    ]
    for stop, properties in [*served, *left, *depots]:
        yield {"type": "Point", "coordinates": positions[stop]}, properties | _stop(problem, stop)


def _route(problem: Problem, route: Route, visits: Sequence[Visit]) -> Properties:
    roles = [visit.role for visit in visits]
    return {
        "vehicle_type": problem.vehicle_types[route.vehicle_type].name if problem.fleet else None,
        "from": problem.names[visits[0].stop],
        "to": problem.names[visits[-1].stop],
        "customers": roles.count("customer"),
        "reloads": roles.count("reload"),
        "distance": route.distance,
        "duration": route.duration,
        "departure": moment(problem, route.departure),
        "arrival": moment(problem, visits[-1].arrival),
        **_amounts("load", visits[0].load),
        "breaks": ", ".join(
            f"{moment(problem, x.start)}-{moment(problem, x.end)}" for x in breaks_on(route)
        )
        or None,
    }


def _visit(problem: Problem, visit: Visit) -> Properties:
    return {
        "arrival": moment(problem, visit.arrival),
        "start": moment(problem, visit.start),
        "departure": moment(problem, visit.departure),
        "lateness": visit.lateness,
        **_amounts("load", visit.load),
        **visit.figures,
    }


def _stop(problem: Problem, stop: int) -> Properties:
    properties: Properties = {"stop": stop, "name": problem.names[stop]}
    if problem.time_windows is not None:
        ready, due = problem.time_windows[stop].tolist()
        properties |= {"ready": moment(problem, ready), "due": moment(problem, due)}
    for key, amounts in (("demand", problem.demands), ("pickup", problem.pickups)):
        if np.any(amounts[stop]):
            properties |= _amounts(key, np.ravel(amounts[stop]).tolist())
    return properties


def _amounts(key: str, amounts: Sequence[float]) -> Properties:
    if len(amounts) == 1:
        return {key: amounts[0]}
    return {f"{key}_{dimension}": amount for dimension, amount in enumerate(amounts, 1)}


def _known(properties: Properties) -> Properties:
    """Without what does not apply, and without infinities, which JSON lacks."""
    return {
        key: rounded(value) if isinstance(value, float) else value
        for key, value in properties.items()
        if (math.isfinite(value) if isinstance(value, float) else value is not None)
    }


def _positions(problem: Problem) -> list[Position]:
    assert problem.coordinates is not None
    degrees = problem.coordinates[:, :2]
    if problem.metric == "tsplib_geo":  # 38.24 is 38 degrees and 24 minutes
        degrees = (5 * degrees - 2 * np.trunc(degrees)) / 3
    north, east = degrees.T
    east = np.where(abs(east) > 180, (east + 180) % 360 - 180, east)
    return list(np.column_stack([east, north]).round(7).tolist())


def _line(path: Sequence[Position]) -> Properties:
    """Cut where it crosses the antimeridian (section 3.1.9), or it would circle the world."""
    parts = [[path[0]]]
    for (x0, y0), (x1, y1) in itertools.pairwise(path):
        if abs(x1 - x0) > 180:
            edge = math.copysign(180, x0)
            width = x1 + 2 * edge - x0
            y = round(y0 + (y1 - y0) * (edge - x0) / width, 7) if width else y0
            parts[-1].append([edge, y])
            parts.append([[-edge, y]])
        parts[-1].append([x1, y1])
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}
