"""A route from its start to its end, with what happens when at each stop."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from antloom.model.plan import Route, time_spent
from antloom.model.problem import Problem


class Visit(NamedTuple):
    """A vehicle waits from `arrival` to `start`, and leaves at `departure` with `load`."""

    stop: int
    role: Literal["start", "customer", "reload", "end"]
    arrival: float
    start: float
    departure: float
    lateness: float
    load: tuple[float, ...]


def itinerary(problem: Problem, route: Route) -> list[Visit]:
    """Every visit of a route, the depots included. An open route has no "end"."""
    kind, windows = problem.vehicle_types[route.vehicle_type], problem.time_windows
    loads = np.reshape([route.load, *route.loads], (len(route) + 1, -1)).tolist()
    begins, spent = route.departure, time_spent(problem, [kind.start, *route.stops]).tolist()
    leaves = begins + spent[0]
    visits = [Visit(kind.start, "start", begins, begins, leaves, 0.0, tuple(loads[0]))]
    for k, (stop, arrival) in enumerate(zip(route.stops, route.arrivals, strict=True), 1):
        ready, due = (0.0, np.inf) if windows is None else windows[stop].tolist()
        if is_reload := stop in problem.depots:
            ready = max(ready, _release(problem, route.stops[k:]))
        start = max(arrival, ready)
        leaves = start + spent[k]
        role: Literal["reload", "customer"] = "reload" if is_reload else "customer"
        visits.append(Visit(stop, role, arrival, start, leaves, _late(start, due), tuple(loads[k])))
    if not kind.open:
        arrival = leaves + float(problem.duration(visits[-1].stop, kind.end)) * kind.pace
        end = max(arrival, route.departure + route.duration)
        due = min(kind.shift[1], np.inf if windows is None else float(windows[kind.end, 1]))
        visits.append(Visit(kind.end, "end", arrival, end, end, _late(end, due), visits[-1].load))
    return visits


def vehicle_name(problem: Problem, vehicle: int, vehicle_type: int) -> str:
    """Such as "van #2": the type, and which of that type if there are several. "" if no fleet."""
    if problem.fleet is None:
        return ""
    kind = problem.vehicle_types[vehicle_type]
    number = vehicle - problem.first_vehicles[vehicle_type] + 1
    return kind.name if kind.count == 1 else f"{kind.name} #{number}"


def _release(problem: Problem, stops: Sequence[int]) -> float:
    """When the goods are there for the trip that these stops begin with."""
    if problem.release_times is None:
        return 0.0
    end = next((k for k, stop in enumerate(stops) if stop in problem.depots), len(stops))
    return float(problem.release_times[list(stops[:end])].max(initial=0))


def _late(time: float, due: float) -> float:
    # The last digits of a sum of times must not make a stop late.
    return time - due if time > due + 1e-11 * abs(due) else 0.0
