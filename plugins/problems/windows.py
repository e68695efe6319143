"""Time windows, shifts and release times."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import takewhile
from typing import Any

import numpy as np

from antloom import Array, Network, Problem, Route, Vehicle, compiled
from antloom.plugins.problems.bounds import (
    exceeds,
    for_example,
    for_search,
    hopeless_customers,
    likewise,
)
from antloom.plugins.problems.rule import Rule, by_type, depot_mask
from antloom.plugins.problems.schedules import (
    at_best,
    has_breaks,
    has_shifts,
    has_times,
    is_soft,
    is_walked,
    per_unit_of_time,
    timed,
)


class _OnTime:
    uses_duration = False
    timing: Any
    per_unit: float

    @compiled(inline=True)
    def violation(self, route: Any, vehicle: int) -> float:
        return float(self.timing(route, vehicle).lateness * self.per_unit)


class _OnTimeAndShort:
    """Fleets nearly always have both rules, and one summary serves the two."""

    timing: Any
    limits: Array
    per_unit: float

    @compiled(inline=True)
    def violation(self, route: Any, vehicle: int) -> float:
        timing = self.timing(route, vehicle)
        excess = max(0.0, timing.duration - self.limits[vehicle])
        return float((timing.lateness + excess) * self.per_unit)


def covers_duration(problem: Problem) -> bool:
    """Whether the rule of `time_windows` holds the limit on duration as well."""
    return has_times(problem) and (problem.fleet is not None or is_soft(problem))


class TimeWindows(Rule):
    """Service starts within each stop's window; a vehicle that is early waits.

    A route lies within its vehicle's shift, and a trip does not leave before its goods are
    released. A segment is summarised by its duration, time warp, and earliest and latest start
    (Vidal et al. 2013). Active when the problem has windows, shifts, release times or a timetable.
    """

    def feasibility(self, problem: Problem, network: Network) -> Any:
        if not has_times(problem):
            return None
        if is_soft(problem) or not is_walked(problem):
            return self._rule(problem, network)
        if problem.time_windows is None and not has_shifts(problem):
            return self._rule(problem, network)
        bound = at_best(_OnTime, problem, network, per_unit=per_unit_of_time(network))
        return [bound, self._rule(problem, network)]

    def _rule(self, problem: Problem, network: Network) -> Any:
        limits, per_unit = by_type(problem, "max_duration"), per_unit_of_time(network)
        if covers_duration(problem) and np.isfinite(limits).any():
            fields = {"limits": for_search(limits), "per_unit": per_unit}
            return timed(_OnTimeAndShort, problem, network, **fields)
        ends = [*network.due[list(problem.depots)], *by_type(problem, "shift")[:, 1]]
        if is_soft(problem) and np.isinf(ends).all() and not has_breaks(problem):
            return None
        return timed(_OnTime, problem, network, per_unit=per_unit)

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        kind, told = problem.vehicle_types[route.vehicle_type], partial(time_text, problem)
        end = route.departure + route.duration
        if exceeds(end, kind.shift[1]):
            yield f"ends at {told(end)}, after its shift ends at {told(kind.shift[1])}"
        if problem.time_windows is None:
            return
        due = problem.time_windows[:, 1]
        if exceeds(route.departure, closes := due[kind.start]):
            yield f"leaves at {told(route.departure)}, after the depot closes at {told(closes)}"
        for k, (stop, arrival) in enumerate(zip(route.stops, route.arrivals, strict=True)):
            if stop in problem.depots:
                arrival = max(arrival, _goods_ready(problem, route.stops[k + 1 :]))
            if exceeds(arrival, due[stop]) and (stop in problem.depots or not is_soft(problem)):
                lateness = f"at {told(arrival)}, after its due time {told(due[stop])}"
                yield f"reaches stop {problem.names[stop]} {lateness}"
        if exceeds(end, due[kind.end]):
            yield f"ends at {told(end)}, after the depot closes at {told(due[kind.end])}"

    def impossible(self, problem: Problem) -> str | None:
        if not has_times(problem):
            return None
        alone = _Alone(problem)
        if not (found := hopeless_customers(problem, partial(travel_time, problem), alone.fails)):
            return None
        customers, out, back, kind = found
        told, reasons = partial(time_text, problem), []
        arrival, end = alone.arrival(kind, out), alone.end(kind, out, back)
        is_late = exceeds(arrival, alone.due)[customers]
        if len(late := customers[is_late]):
            reasons.append(
                f"Customer {problem.names[late[0]]} is due by {told(alone.due[late[0]])}, but "
                f"cannot be reached before {told(arrival[late[0]])}.{likewise(problem, late)}"
            )
        if len(far := customers[~is_late]):
            limit = "its shift ends" if alone.closes(kind) == kind.shift[1] else "the depot closes"
            reasons.append(
                f"A route that serves customer {problem.names[far[0]]} cannot end before "
                f"{told(end[far[0]])}, but {limit} at {told(alone.closes(kind))}."
                + likewise(problem, far)
            )
        advice = "Widen the windows, or check the speed."
        return f"{' '.join(reasons)}{for_example(problem, kind)} {advice}"


def travel_time(problem: Problem, kind: Vehicle, i: Any, j: Any) -> Array:
    """The least that it can be."""
    share = 1.0 if problem.timetable is None else problem.timetable.least_travel()
    return problem.duration(i, j, kind) * share if share else np.zeros(np.broadcast(i, j).shape)


def _goods_ready(problem: Problem, stops: Sequence[int]) -> float:
    """For the trip that these stops begin with."""
    trip = list(takewhile(lambda stop: stop not in problem.depots, stops))
    return 0.0 if problem.release_times is None else problem.release_times[trip].max(initial=0)


class _Alone:
    """The earliest times at which each customer can be served, given the ways out and back."""

    def __init__(self, problem: Problem) -> None:
        self.problem, windows = problem, problem.time_windows
        self.ready, due = (
            np.tile([0, np.inf], (problem.size, 1)) if windows is None else windows
        ).T
        self.due = np.where(is_soft(problem) & ~depot_mask(problem), np.inf, due)

    def arrival(self, kind: Vehicle, out: Array) -> Array:
        leaves, release = max(self.ready[kind.start], kind.shift[0]), self.problem.release_times
        if release is None:
            return np.asarray(leaves + out)
        # The goods may be loaded at another depot, which may be nearer.
        return np.asarray(np.maximum(leaves + out, release + (0 if kind.reloads else out)))

    def end(self, kind: Vehicle, out: Array, back: Array) -> Array:
        begins = np.maximum(self.arrival(kind, out), self.ready)
        return np.asarray(begins + self.problem.service_times + back)

    def closes(self, kind: Vehicle) -> float:
        return float(min(self.due[kind.end], kind.shift[1]))

    def fails(self, kind: Vehicle, out: Array, back: Array) -> Array:
        is_late = exceeds(self.arrival(kind, out), self.due)
        return np.asarray(is_late | exceeds(self.end(kind, out, back), self.closes(kind)))


def time_text(problem: Problem, time: float) -> str:
    if not (problem.clock_times and math.isfinite(time)):
        return f"{time:.12g}"
    minutes, seconds = divmod(math.ceil(round(60 * time * (problem.unit_minutes or 1), 6)), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
