"""Measurements of a problem, and the table of search settings that depend on them."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from antloom import Array, Search, Solution
from antloom.plugins.features import visit_count

# Numbers of customers. Settings for large problems take effect gradually from SMALL to LARGE.
SMALL, LARGE = 250, 2000
FEWEST_TO_RELAX = 120
# Numbers of stops in a route.
SHORT_ROUTE, USUAL_ROUTE, LONG_ROUTE, VERY_LONG_ROUTE = 8, 18, 30, 80
WINDOW_ROUTE, MOST_WINDOW_FACTOR = 11, 9
# Numbers of routes in a solution.
FEWEST_ROUTES, FEW_ROUTES = 4, 15
# Windows are wide if this share of the nearest neighbours can be served in either order.
WIDE_WINDOWS = 0.4
# Moves per customer: in a full annealing run, and in the shortest run that gains from relaxation.
FULL_RUN, SHORTEST_RELAXED_RUN = 2500, 50
FEWEST_RELAXED_ITERATIONS = 16
# Moves per second, assumed until the speed is measured: without time windows, and with them.
SPEEDS = 300_000, 100_000

# Three values: at the start of the relaxed part of a run, after two thirds of it, and at its end.
Curve = tuple[float, float, float]


class Tuning(NamedTuple):
    """The settings of an annealing run on a load-bound problem."""

    length: float  # a factor on the run's length
    relaxed: float  # a factor on the length of its relaxed part
    hot: float  # a factor on the initial temperature
    cold: float  # a factor on the final temperature
    excess: Curve  # how far loads typically deviate from the capacity, in customers
    lateness: Curve  # the penalty for breaking a rule on the order of stops, in short arcs
    penalty: float  # the linear penalty when the relaxed part ends, in mean arcs
    ruin_share: Curve  # the share of the effort for moves other than local moves
    ruin_size: float  # a factor on the number of customers that a move removes
    ruin_temperature: Curve  # a factor on the temperature of ruin-and-recreate moves
    reheat: tuple[float, float]  # the range of `Stage.phase` in which a reheated run begins
    subproblem_reheat: tuple[float, float]  # the range in which a subproblem's run begins
    subproblem_size: float  # a factor on the number of customers in a subproblem


_USUAL = Tuning(
    length=1,
    relaxed=1,
    hot=0.27,
    cold=0.85,
    excess=(0.8, 0.24, 0.012),
    lateness=(2, 12, 100),
    penalty=12,
    ruin_share=(0.05, 0.4, 0.65),
    ruin_size=1,
    ruin_temperature=(1, 1, 1),
    reheat=(0.15, 0.32),
    subproblem_reheat=(0.07, 0.24),
    subproblem_size=1,
)
# In a short route, each customer is a large part of the load, so the main difficulty is packing.
_SHORT = _USUAL._replace(
    relaxed=0.72,
    hot=0.38,
    cold=1.6,
    excess=(0.33, 0.085, 0.008),
    penalty=5,
    ruin_share=(0.12, 0.42, 0.7),
    ruin_size=0.7,
    ruin_temperature=(0.63, 0.63, 0.63),
    reheat=(0.33, 0.52),
    subproblem_reheat=(0.25, 0.44),
)


@lru_cache(256)
def _tuning(shortness: float, window_factor: float | None) -> Tuning:
    pairs: Iterable[Any] = zip(_USUAL, _SHORT, strict=True)
    mixed = ((np.power(a, 1 - shortness) * np.power(b, shortness)).tolist() for a, b in pairs)
    tuning = Tuning(*mixed)
    if (w := window_factor) is None:
        return tuning
    # Only ruin-and-recreate moves at a high temperature can change when a route visits an area.
    return tuning._replace(
        length=w,
        hot=tuning.hot * w**0.24,
        cold=tuning.cold * w**0.24,
        excess=(min(tuning.excess[0], 0.4), min(tuning.excess[1], 0.17), 0.02),
        ruin_share=(0.8, 0.7, 0.6),
        ruin_size=w**0.2,
        ruin_temperature=(8.4 * w**0.58, 4 * w**0.32, 2.8 * w**0.2),
        subproblem_reheat=(tuning.subproblem_reheat[0] / 2, tuning.subproblem_reheat[1] - 0.12),
        subproblem_size=1.5,
    )


def along(curve: Curve, progress: float) -> float:
    """A curve's value at a progress from 0 to 1, by geometric interpolation."""
    first, second, third = curve
    if progress < 2 / 3:
        return float(first * (second / first) ** (1.5 * progress))
    return float(second * (third / second) ** min(1, 3 * progress - 2))


class Profile:
    """Measurements of a problem, which the parts of `rebuild` use to adapt to it.

    Attributes:
        search: The search.
        visits: The largest number of customers that a solution can serve. A group counts once.
        large: How large the problem is: 0 up to 250 customers, rising to 1 at 2,000.
        routes, route_size: The number of routes and their mean number of stops, estimated from the
            first solution.
        iterations, moves: How many of each the budget is expected to allow, on each thread. They
            are infinite without a limit on time or iterations.
    """

    def __init__(self, search: Search, first: Solution | None = None, count: int = 1) -> None:
        is_given, first = first is not None, first or search.best
        self.search, self.visits = search, visit_count(search.problem)
        self.large = _ramp(math.log(self.visits + 1), math.log(SMALL), math.log(LARGE))
        self.is_ordered, problem = search.constraints.is_ordered, search.problem
        self.has_windows = problem.time_windows is not None
        self.long_route = VERY_LONG_ROUTE if self.has_windows else LONG_ROUTE
        self.misses = bool(first and first.rank[1])
        stops = len(first.tour) - first.route_count - 1 if first else self.visits
        counts = [kind.count or math.inf for kind in problem.vehicle_types]
        self.fleet = int(min(sum(counts), search.network.size))
        self.routes = max(1, min(first.route_count if first else stops, self.fleet))
        if is_given and not (self.is_ordered or self.why_not_relaxable) and self._full_loads():
            # Savings can leave far too many routes, as with backhauls.
            self.routes = min(self.routes, math.ceil(1.3 * self._full_loads()))
        self.route_size = stops / self.routes
        self.moves = min(
            search.seconds_left * SPEEDS[self.has_windows], search.iterations_left * count
        )
        self.iterations = self.moves / count

    @cached_property
    def is_rich(self) -> bool:
        """Whether the problem has groups, shipments, repeatable stops, prizes or a mixed fleet."""
        problem = self.search.problem
        if problem.groups or problem.shipments or problem.repeatable or problem.prizes is not None:
            return True
        first, *others = problem.vehicle_types
        labels: dict[str, Any] = {"name": first.name, "count": first.count, "ids": first.ids}
        return any(replace(one, **labels) != first for one in others)

    def has_few_routes_of(self, stops: int) -> bool:
        return self.routes <= FEW_ROUTES and self.route_size >= stops

    def window_factor(self, route_size: float) -> float:
        # A factor from 1 to 9 that grows with the route length on large problems with time windows.
        # To serve an area at another time of day, a long route must change many of its stops.
        if not self.has_windows:
            return 1.0
        route_size /= 4 if self.is_rich else 1  # a rich problem already starts hotter
        length = min(max(route_size / WINDOW_ROUTE, 1), MOST_WINDOW_FACTOR)
        return float(length ** min(1, 1.5 * self.large))

    def tuning_for(self, route_size: float) -> Tuning:
        windows = round(self.window_factor(route_size), 1) if self.has_windows else None
        return _tuning(round(1 - _ramp(route_size, SHORT_ROUTE, USUAL_ROUTE), 2), windows)

    @cached_property
    def tuning(self) -> Tuning:
        return self.tuning_for(self.route_size)

    @property
    def why_not_local(self) -> str | None:
        """The reason why stops cannot be moved one by one, or None if they can."""
        is_tied = self.search.problem.shipments or self.search.problem.repeatable
        return "it does not handle shipments, reloads or waypoints" if is_tied else None

    @property
    def why_not_relaxable(self) -> str | None:
        """The reason why capacities cannot be relaxed, or None if they can.

        Relaxation needs a capacity that applies to each route as a whole.
        """
        has_capacity = self.search.constraints.room < math.inf
        return self.why_not_local or (None if has_capacity else "the problem has no capacity")

    @property
    def why_not_separable(self) -> str | None:
        """The reason why a subset of the routes cannot be evaluated alone, or None if it can."""
        is_longest = self.search.problem.objective == "longest"
        return "the objective is not a sum over the routes" if is_longest else None

    @cached_property
    def why_not_load_bound(self) -> str | None:
        """Why the problem is not [load-bound](default-search.md#load-bound-problems), or None."""
        search = self.search
        if reason := self.why_not_relaxable:
            return reason
        if self.visits < FEWEST_TO_RELAX:
            return f"the problem has fewer than {FEWEST_TO_RELAX} customers"
        if search.problem.objective != "cost":
            return "the objective is not the least cost"
        if self.routes < FEWEST_ROUTES or self.has_few_routes_of(self.long_route):
            return "the problem has only a few long routes"
        if self.moves == math.inf:
            return "the search has no limit on time or iterations"
        is_short = self.moves < SHORTEST_RELAXED_RUN * self.visits
        if is_short or self.iterations < FEWEST_RELAXED_ITERATIONS:
            return "the budget is too small"
        if self.has_windows and not self._has_wide_windows():
            return "the time windows are narrow"
        if search.constraints.room < 2:
            return "a capacity rule never reports room for two customers"
        if search.problem.skills:  # such fleets are tight, and need long runs to become feasible
            return "the customers need skills"
        if self.misses:
            return "the first solution leaves out required customers"
        return None

    def _full_loads(self) -> float:
        """Return the total demand in vehicle loads, or 0 where that does not predict the routes.

        The result is 0 with groups, prizes, mixed capacities or a minimum number of vehicles.
        """
        problem = self.search.problem
        capacity, *others = {kind.capacity for kind in problem.vehicle_types}
        if others or problem.groups or problem.prizes is not None or problem.min_vehicles > 1:
            return 0.0
        loads = np.maximum(problem.demands.sum(axis=0), problem.pickups.sum(axis=0))
        return float(np.max(loads / np.array(capacity)))

    def _has_wide_windows(self) -> bool:
        network, duration = self.search.network, self.search.problem.duration
        stops = np.arange(1, network.size)[:, None]
        near, done = network.neighbours[1 : network.size, :5], network.ready + network.service
        is_before = done[stops] + duration(stops, near) <= network.due[near]
        is_after = done[near] + duration(near, stops) <= network.due[stops]
        return bool((is_before & is_after).mean() >= WIDE_WINDOWS)

    @cached_property
    def spacing(self) -> Array:
        # The spacing of the customers around each stop, relative to the mean. It is at least 0.1.
        network = self.search.network
        near = network.neighbours[: network.size, :10]
        arcs = self.search.problem.distance(np.arange(network.size)[:, None], near)
        totals = np.where(arcs < 3 * network.reach, arcs, network.scale).sum(1)[near].sum(1)
        return np.asarray(0.1 + 0.9 * totals / totals.mean() if totals.any() else totals + 1)


def _ramp(value: float, low: float, high: float) -> float:
    return min(max((value - low) / (high - low), 0.0), 1.0)
