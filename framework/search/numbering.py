"""The problem as the search sees it, and the way back to the user's positions."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from antloom.checking import with_vehicles
from antloom.engine.solution import Solution
from antloom.errors import InputError
from antloom.model.geometry import customers_by_place
from antloom.model.plan import Assigned
from antloom.model.problem import Problem
from antloom.model.subsets import subset_stops
from antloom.search.decomposition import Start

# Above this size, neighbours that lie together in memory spare the processor's cache.
_CACHED_STOPS = 250
_SPARE_RELOADS, _SPARE_VISITS = 20, 10


class Numbering:
    """The depot becomes stop 0, and each possible visit to a repeatable stop a stop of its own.

    Attributes:
        problem: The renumbered problem. A fleet of one plain type has become its short keys.
        original_stops: For each of its stops, the position in the user's problem.
    """

    def __init__(self, given: Problem, initial: Sequence[Assigned] = ()) -> None:
        self._given = given
        is_large = given.size > _CACHED_STOPS
        listed = customers_by_place(given) if is_large else given.customers
        used = Counter(stop for route in initial for stop in route.stops)
        for stop, count in _most_visits(given).items():
            listed += [stop] * max(used[stop], count)
        self._listed = listed
        self.original_stops = np.array(subset_stops(given, listed))
        self.problem = given.subset(listed, **_fleet_keys(given))

    def start(self, initial: Sequence[Assigned]) -> Start:
        numbers: dict[int, list[int]] = {}
        for number, stop in enumerate(self._listed, 1):
            numbers.setdefault(stop, []).append(number)
        try:
            routes = [[numbers[stop].pop() for stop in route.stops] for route in initial]
        except (KeyError, IndexError):
            raise InputError("The initial solution has a stop that it may not visit.") from None
        return Start(routes, [route.vehicle_type for route in initial])

    def routes(self, solution: Solution) -> list[Assigned]:
        routes = [self.original_stops[route].tolist() for route in solution.routes]
        return with_vehicles(self._given, routes, solution.vehicle_types)


def _fleet_keys(problem: Problem) -> dict[str, Any]:
    """The engine has vehicle types where the problem has a fleet, so it has one only if it must."""
    short = problem.short_keys()
    if problem.fleet:
        return short or {}
    return {} if short else {"fleet": [{"count": problem.vehicles}], "vehicles": None}


def _most_visits(problem: Problem) -> dict[int, int]:
    """For each repeatable stop, the most visits that the search can plan to it, in all routes."""
    waypoints = set(problem.waypoints)
    reloads = _most_reloads(problem) if "reloads" in problem.features else 0
    # Together, the waypoints have enough for a visit on each side of each customer.
    share = _SPARE_VISITS + 2 * problem.customer_count // max(1, len(waypoints))
    return {stop: share if stop in waypoints else reloads for stop in problem.repeatable}


def _most_reloads(problem: Problem) -> int:
    """Three times what the smallest vehicle would need, and one for each time that a stop has."""
    loads = np.maximum(problem.demands, problem.pickups).reshape(problem.size, -1).sum(axis=0)
    smallest = np.min([kind.capacity for kind in problem.vehicle_types if kind.reloads], axis=0)
    trips = math.ceil((loads[smallest > 0] / smallest[smallest > 0]).max(initial=0))
    timed = [one.name for one in problem.declared_fields if (one.of, one.unit) == ("stop", "time")]
    releases = sum(len(set(problem.declared[name])) for name in timed)
    is_priced = problem.load_cost > 0  # then a reload pays by lightening the vehicle
    wanted = problem.size if is_priced else 3 * trips + releases + _SPARE_RELOADS
    return max(1, min(problem.customer_count, wanted))
