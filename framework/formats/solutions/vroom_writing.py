"""A plan as an answer in VROOM's form: in whole seconds and metres, where the units are known."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from antloom.errors import InputError
from antloom.formats.solutions.itinerary import Lines, Visit, itinerary
from antloom.formats.vroom.ids import ANYWHERE, UNNAMED, stop_id, task_labels, vehicle_id
from antloom.model.coverage import splitter
from antloom.model.plan import Plan, Route
from antloom.model.problem import Problem
from antloom.model.timing import Journey, Stay
from antloom.text.units import unit_named
from antloom.text.wording import rounded

SUFFIX = ".vroom.json"
_SUMMED = (
    "setup",
    "service",
    "duration",
    "waiting_time",
    "priority",
    "distance",
    "delivery",
    "pickup",
)
Entry = dict[str, Any]


def require_expressible(problem: Problem) -> None:
    lacking = {
        "reloads": "reloads" in problem.features,
        "visits to stations or other waypoints": problem.waypoints,
        "several visits to a customer": splitter(problem),
    }
    for what in (what for what, is_there in lacking.items() if is_there):
        raise InputError(f"VROOM's form has no {what}. Write a .json, .csv or .xlsx file.")


def vroom_answer(problem: Problem, plan: Plan, lines: Lines = ()) -> str:
    require_expressible(problem)
    writer = _Writer(problem)
    routes = [writer.route(route) for route in plan.routes]
    for route, line in zip(routes, lines, strict=False):
        route |= {} if line is None else {"geometry": _polyline(line)}
    totals = {
        key: np.sum([one[key] for one in routes], axis=0).tolist()
        for key in _SUMMED
        if routes and key in routes[0]
    }
    summary = {"cost": _whole(plan.cost), "routes": len(routes), "unassigned": len(plan.unserved)}
    answer: Entry = {
        "code": 0 if plan.feasible else 1,
        **({} if plan.feasible else {"error": " ".join(plan.faults)}),
        "summary": summary | dict.fromkeys(_SUMMED[:5], 0) | totals | {"violations": []},
        "unassigned": [writer.labels(stop) for stop in plan.unserved],
        "routes": sorted(routes, key=lambda route: route["vehicle"]),
    }
    return json.dumps(answer, allow_nan=False) + "\n"


class _Writer:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._tasks = problem, task_labels(problem)
        self._seconds = 60 * (problem.unit_minutes or 1 / 60)
        on_earth = problem.metric == "great_circle" and problem.distances is None
        name = problem.units.get("distance", "km" if on_earth else "m")
        self._metres = 1000 * unit.size if (unit := unit_named(name.lower(), "distance")) else None
        self._has_loads = any(min(kind.capacity) < math.inf for kind in problem.vehicle_types)

    def labels(self, stop: int) -> Entry:
        problem = self._problem
        entry: Entry = dict(zip(("type", "id"), self._tasks.get(stop, ()), strict=False))
        is_named = entry and problem.names[stop] not in (
            str(entry["id"]),
            "{type} {id}".format(**entry),
        )
        label = (problem.ids or problem.names)[stop]
        if entry and label not in (str(entry["id"]), stop_id(entry["type"], entry["id"])):
            entry["stop_id"] = label  # its position would not survive a change to the table
        texts = problem.details.get("description")
        if description := texts[stop] if texts else is_named and problem.names[stop]:
            entry["description"] = description
        if problem.coordinates is not None and problem.metric == "great_circle":
            entry["location"] = problem.coordinates[stop, 1::-1].tolist()
        elif "location" in problem.details and (
            location := _numbers_in(problem.details["location"][stop])
        ):
            entry["location"] = location
        if problem.places and (problem.places[stop] or "").isdecimal():
            entry["location_index"] = int(problem.places[stop])
        return entry

    def route(self, route: Route) -> Entry:
        problem, stops = self._problem, list(route)
        kind = problem.vehicle_types[route.vehicle_type]
        steps = list(self._steps(route))
        tasks = [step for step in steps if step["type"] not in ("start", "end", "break")]
        driving, work = steps[-1]["duration"], sum(x["setup"] + x["service"] for x in tasks)
        cost = (
            kind.fixed_cost
            + kind.distance_cost * route.distance
            + kind.duration_cost * route.duration
        )
        cost += (kind.driving_cost * driving + kind.service_cost * work) / self._seconds
        entry = {"vehicle": vehicle_id(problem, route.vehicle), "cost": _whole(cost)}
        entry |= {
            key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")
        }
        entry |= {key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]}
        more: Entry = {
            "priority": 0 if problem.priorities is None else int(problem.priorities[stops].sum())
        }
        if self._has_loads:
            shipped = np.maximum(problem.shipped[stops], 0).sum(axis=0)
            for key, amounts in (("delivery", problem.demands), ("pickup", problem.pickups)):
                more[key] = list(
                    map(rounded, np.ravel(amounts[stops].sum(axis=0) + shipped).tolist())
                )
        if problem.fleet and kind.name != UNNAMED:
            more["description"] = kind.name
        return {**entry, **more, "violations": [], "steps": steps}

    def _steps(self, route: Route) -> Iterator[Entry]:
        """VROOM's route begins before every break, and ends after them."""
        problem, kind = self._problem, self._problem.vehicle_types[route.vehicle_type]
        visits, trip = itinerary(problem, route), _Trip(problem, route)
        if problem.names[kind.start] != ANYWHERE:
            first = min([route.departure, *(one.start for one in route.breaks)])
            labels = {"type": "start"} | self.labels(kind.start)
            yield labels | self._figures(trip, Stay(first, first, first), 0, visits[0].load)
        for k, visit in enumerate(visits[: len(route) + 1]):
            if k:
                stay, service = Stay(*visit[2:5]), float(problem.service_times[visit.stop])
                yield self.labels(visit.stop) | self._figures(trip, stay, service, visit.load)
            for number, stay in trip.drive(k, visits):
                rule = kind.breaks[number]
                labels = {"type": "break", "id": number + 1 if rule.id is None else rule.id}
                labels |= {"description": rule.name} if rule.name else {}
                yield labels | self._figures(trip, stay, rule.duration, visit.load)
        if not kind.open:
            last = max([visits[-1].start, *(one.end for one in route.breaks)])
            labels = {"type": "end"} | self.labels(kind.end)
            yield labels | self._figures(trip, Stay(last, last, last), 0, visits[-1].load)

    def _figures(self, trip: "_Trip", stay: Stay, service: float, load: Sequence[float]) -> Entry:
        times = (
            stay.arrival,
            stay.start,
            trip.driven,
            stay.departure - stay.start - service,
            service,
        )
        arrival, start, duration, setup, service = (_whole(x * self._seconds) for x in times)
        entry: Entry = {
            "arrival": arrival,
            "duration": duration,
            "setup": setup,
            "service": service,
        }
        entry |= {"waiting_time": start - arrival, "violations": []}
        entry |= {"load": list(map(rounded, load))} if self._has_loads else {}
        return entry | ({"distance": _whole(trip.distance * self._metres)} if self._metres else {})


class _Trip:
    """The time and the distance that a route has driven so far."""

    def __init__(self, problem: Problem, route: Route) -> None:
        self._route, self.driven, self.distance = route, 0.0, 0.0
        self._journey = Journey(problem, route.stops, problem.vehicle_types[route.vehicle_type])

    def drive(self, arc: int, visits: Sequence[Visit]) -> Iterator[tuple[int, Stay]]:
        """Along one arc, with a halt at each break. Those outside the route join its outer arcs."""
        route, clock = self._route, visits[arc].departure
        own = [
            (k, x) for k, x in enumerate(route.breaks) if min(max(x.after, 0), len(route)) == arc
        ]
        ahead = self._journey.travel[arc]
        if not own and arc + 1 < len(visits):  # traffic may have changed it
            ahead = visits[arc + 1].arrival - clock
        end = self.distance + self._journey.distances[arc]
        speed = self._journey.distances[arc] / ahead if ahead else 0.0
        ended = min((one.start for _, one in own), default=clock)
        for number, one in own:
            part = min(ahead, max(0.0, one.start - clock))
            ahead, self.driven = ahead - part, self.driven + part
            self.distance += speed * part
            yield number, Stay(ended if one.after < 0 else clock + part, one.start, one.end)
            ended, clock = one.end, max(clock, one.end)
        self.driven, self.distance = self.driven + ahead, end


def _whole(value: float) -> int:
    if not math.isfinite(value):
        raise InputError("The plan has an arc that cannot be driven, which VROOM's form lacks.")
    return math.floor(value + 0.5)


def _numbers_in(text: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(",")]
    except ValueError:
        return []
    return numbers if len(numbers) == 2 and all(map(math.isfinite, numbers)) else []


def _polyline(points: Sequence[Sequence[float]] | Any) -> str:
    """The encoded polyline format, with five decimals."""
    letters = []
    for change in (
        np.diff(np.round(1e5 * np.asarray(points)).astype(int), axis=0, prepend=0).ravel().tolist()
    ):
        bits = ~(change << 1) if change < 0 else change << 1
        while bits >= 32:
            letters.append(chr(63 + (32 | bits & 31)))
            bits >>= 5
        letters.append(chr(63 + bits))
    return "".join(letters)
