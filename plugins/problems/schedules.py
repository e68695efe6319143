"""Ways to time a route, of which a problem gets the quickest that is exact for it.

Each has `timing(route, vehicle)`. A rule about time is a mixin that reads it; `timed` joins them.
"""

import inspect
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from antloom import Array, Constraint, Leg, Network, Problem, Trait, compiled
from antloom.plugins.problems.bounds import for_search
from antloom.plugins.problems.break_walk import BreakWalk, break_fields
from antloom.plugins.problems.rule import by_type, depot_mask, has_reloads
from antloom.plugins.problems.setups import place_numbers
from antloom.plugins.problems.timing import Timing, followed
from antloom.plugins.problems.walks import TimetableWalk, Walk


@compiled(inline=True)
def _not_before(time: float, timing: Timing) -> Timing:
    return followed(Timing(0.0, 0.0, time, np.inf), timing, 0.0)


@compiled(inline=True)
def _within_shift(route: Timing, begins: float, ends: float) -> Timing:
    return followed(_not_before(begins, route), Timing(0.0, 0.0, 0.0, ends), 0.0)


class Schedule(Constraint):
    service: Array
    ready: Array
    due: Array

    @compiled
    def stop(self, stop: int) -> Any:
        return Timing(self.service[stop], 0.0, self.ready[stop], self.due[stop])

    @compiled(inline=True)
    def join(self, left: Any, right: Any, leg: Leg) -> Any:
        return followed(left, right, leg.duration)

    @compiled(inline=True)
    def timing(self, route: Any, vehicle: int) -> Timing:
        return route  # type: ignore[no-any-return]


class _ShiftSchedule(Schedule):
    shifts: Array

    @compiled(inline=True)
    def timing(self, route: Timing, vehicle: int) -> Timing:
        return _within_shift(route, self.shifts[vehicle, 0], self.shifts[vehicle, 1])


class _AtBest(_ShiftSchedule):
    """At the best speed and without breaks. A setup counts as travel, so it may end after `due`."""

    share: float
    has_setups: Trait
    setup: Array
    place: Array

    @compiled(inline=True)
    def join(self, left: Any, right: Any, leg: Leg) -> Any:
        travel = self.share * leg.duration
        if self.has_setups and self.place[leg.origin] != self.place[leg.target]:
            travel += self.setup[leg.target]
        return followed(left, right, travel)


class _TripTimes(NamedTuple):
    """A segment cut at its last depot, since that trip may wait for goods still to come."""

    depots: int
    done: Timing  # up to the arrival at the last depot
    open: Timing  # from there on; all of it, without a depot
    first_release: float  # of the customers before the first depot
    last_release: float  # and of those in `open`


class _TripSchedule(_ShiftSchedule):
    release: Array
    is_depot: Array

    @compiled(inline=True)
    def stop(self, stop: int) -> _TripTimes:
        own = Timing(self.service[stop], 0.0, self.ready[stop], self.due[stop])
        release, nothing = self.release[stop], Timing(0.0, 0.0, 0.0, np.inf)
        return _TripTimes(int(self.is_depot[stop]), nothing, own, release, release)

    @compiled(inline=True)
    def join(self, left: _TripTimes, right: _TripTimes, leg: Leg) -> _TripTimes:
        release = max(left.last_release, right.first_release)
        first_release = left.first_release if left.depots > 0 else release
        if right.depots == 0:
            trip = followed(left.open, right.open, leg.duration)
            return _TripTimes(left.depots, left.done, trip, first_release, release)
        done = followed(left.open, right.done, leg.duration)
        if left.depots > 0:
            done = followed(left.done, _not_before(release, done), 0.0)
        depots = left.depots + right.depots
        return _TripTimes(depots, done, right.open, first_release, right.last_release)

    @compiled(inline=True)
    def timing(self, route: _TripTimes, vehicle: int) -> Timing:  # type: ignore[override]
        whole = followed(route.done, route.open, 0.0)
        return _within_shift(whole, self.shifts[vehicle, 0], self.shifts[vehicle, 1])


def has_shifts(problem: Problem) -> bool:
    return any(kind.shift != (0, np.inf) for kind in problem.vehicle_types)


def has_times(problem: Problem) -> bool:
    """Whether the time of day matters, so that a vehicle may wait or be late."""
    given = (problem.time_windows, problem.release_times, problem.timetable)
    return any(times is not None for times in given) or has_shifts(problem) or has_breaks(problem)


def has_breaks(problem: Problem) -> bool:
    return any(kind.breaks is not None for kind in problem.vehicle_types)


def has_setups(problem: Problem) -> bool:
    return problem.setup_times is not None


def is_walked(problem: Problem) -> bool:
    """Whether no summary of a fixed size is exact."""
    has_more = is_soft(problem) or has_setups(problem) or has_breaks(problem)
    return has_more or problem.timetable is not None


def is_soft(problem: Problem) -> bool:
    return problem.lateness_cost is not None and problem.time_windows is not None


def walk_fields(problem: Problem, network: Network) -> dict[str, Any]:
    return {
        "service": network.service,
        "ready": network.ready,
        "due": for_search(network.due),
        "shifts": by_type(problem, "shift") * (1, for_search(1)),
        "release": np.zeros(0) if problem.release_times is None else problem.release_times,
        "is_depot": depot_mask(problem),
        "network": network,
        "is_soft": is_soft(problem),
        "has_setups": has_setups(problem),
        "setup": problem.setup_times if has_setups(problem) else np.zeros(problem.size),
        "place": place_numbers(problem) if has_setups(problem) else np.zeros(0, np.int64),
        "loading": np.zeros(problem.size)
        if problem.loading_times is None
        else problem.loading_times,
    }


def timed(rule: type, problem: Problem, network: Network, **own: Any) -> Any:
    """A rule about time, on the kind of schedule that this problem needs."""
    base: type = _ShiftSchedule if has_shifts(problem) else Schedule
    fields = walk_fields(problem, network)
    if has_breaks(problem):
        base = BreakWalk
        fields |= break_fields(problem)
    elif problem.timetable is not None:
        base = TimetableWalk
        fields["timetable"] = problem.timetable
    elif is_walked(problem):
        base = Walk
    elif problem.release_times is not None:
        base = _TripSchedule
    is_reversible = not has_times(problem) and not has_reloads(problem)
    return _combined(rule, base, is_reversible)(**_needed(base, fields), **own)


def at_best(rule: type, problem: Problem, network: Network, **own: Any) -> Any:
    """A quick bound for a walk: what this rule finds late is late by that too."""
    fields = _needed(_AtBest, walk_fields(problem, network))
    fields["due"] = for_search(fields["due"] + fields["setup"])
    share = 1.0 if problem.timetable is None else min(1.0, problem.timetable.least_travel())
    return _combined(rule, _AtBest, False)(**fields, **own, share=share * (1 - 1e-9))


def _needed(base: type, fields: dict[str, Any]) -> dict[str, Any]:
    names = {name for cls in base.__mro__ for name in inspect.get_annotations(cls)}
    return {name: value for name, value in fields.items() if name in names}


@cache
def _combined(rule: type, base: type, is_reversible: bool) -> type:
    return type(rule.__name__, (rule, base), {"reversible": is_reversible, "rising": True})


def per_unit_of_time(network: Network) -> float:
    """A violation of 1 is about the time that one more stop takes."""
    return float(1 / (network.scale * network.pace + network.service.mean()))
