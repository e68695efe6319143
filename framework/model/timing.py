"""When a vehicle leaves, and when it reaches, serves and leaves each stop of its route."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from antloom.model.fleet import Vehicle
from antloom.model.problem import Floats, Problem

# A search for the best departure steps just past each bend, by this share of the time.
PAST_A_BEND = 1e-12
MOST_DEPARTURES = 2000


class Stay(NamedTuple):
    arrival: float
    start: float
    departure: float


@dataclasses.dataclass(frozen=True)
class Break:
    """A time in which a route's driver neither drives nor serves.

    Attributes:
        after: How many of the route's stops come before it. It is -1 before the route begins, and
            one more than their number after it has ended.
        start, end: Its times.
        name: What plans call it.
    """

    after: int
    start: float
    end: float
    name: str = ""


class Past(NamedTuple):
    """The times of a route that are settled. Nothing else happens before `now`.

    Attributes:
        now: A time.
        departure: When the route began; None if it has not.
        starts: When service starts at its first few stops.
        breaks: Its first few breaks.
    """

    now: float = 0.0
    departure: float | None = None
    starts: tuple[float, ...] = ()
    breaks: tuple[Break, ...] = ()


def time_spent(problem: Problem, stops: Any) -> Floats:
    """The service at customers, and the loading at depots from which a trip leaves."""
    loading = 0.0 if problem.loading_times is None else problem.loading_times[stops]
    return np.asarray(problem.service_times[stops] + loading)


def times_matter(problem: Problem) -> bool:
    """Whether a stop may make a vehicle wait, or the time of day changes its speed."""
    is_timed = any(field.unit == "time" for field in problem.declared_fields)
    return problem.time_windows is not None or is_timed or problem.timetable is not None


class Journey:
    """One route, from its start to its end, with all that decides its times.

    Attributes:
        path: Its stops, with its start and its end.
        vehicle: Its type.
        windows: For each stop of the path, the earliest and the latest start.
        spent: For each, the time from the start of service to the departure.
        distances, travel: For each arc, its distance and this vehicle's usual time.
        duration_counts: Whether the route's duration has a price or a limit.
        past: The times that are settled, when a day is planned again.
    """

    def __init__(
        self,
        problem: Problem,
        stops: Sequence[int],
        vehicle: Vehicle,
        past: Past | None = None,
        arcs: tuple[Floats, Floats] | None = None,
    ) -> None:
        path = np.array([vehicle.start, *stops, vehicle.end], np.intp)
        ends = (path[:-1], path[1:], vehicle)
        distances, travel = arcs or (problem.distance(*ends), problem.duration(*ends))
        if vehicle.open:
            distances[-1] = travel[-1] = 0.0
        if problem.time_windows is None:
            windows = np.full((len(path), 2), (0.0, np.inf))
        else:
            windows = problem.time_windows[path]
        windows[0, 0] = max(windows[0, 0], vehicle.shift[0])
        windows[-1, 1] = min(windows[-1, 1], vehicle.shift[1])
        spent = time_spent(problem, path)
        for variant in problem.variants:
            if (earliest := variant.not_before(problem, path, vehicle)) is not None:
                windows[:, 0] = np.maximum(windows[:, 0], earliest)
            if (pauses := variant.pauses(problem, path, vehicle)) is not None:
                spent = spent + pauses
        if past:
            earliest = np.full(len(path) - 1, float(past.now))
            earliest[1 : len(past.starts) + 1] = past.starts
            windows[:-1, 0] = np.maximum(windows[:-1, 0], earliest)
            windows[0] = windows[0] if past.departure is None else past.departure
        self.path: list[int] = path.tolist()
        self.windows: list[list[float]] = windows.tolist()
        self.spent: list[float] = [*spent[:-1].tolist(), 0.0]
        self.distances: list[float] = distances.tolist()
        self.travel: list[float] = travel.tolist()
        is_limited = vehicle.max_duration < math.inf or problem.objective == "longest"
        self.duration_counts = bool(vehicle.duration_cost or is_limited)
        self.vehicle, self.past = vehicle, past or Past()
        self._problem, self._timetable = problem, problem.timetable

    def stays(self, departure: float, breaks: Sequence[Break] = ()) -> list[Stay]:
        """The arrival, the start and the departure at each stop of the path."""
        stays, time = [], departure
        for k, (ready, _) in enumerate(self.windows):
            start = ready if ready > time else time
            if self._timetable is not None:
                start = self._timetable.start_at(self.path[k], start)[0]
            stays.append(Stay(time, start, time := start + self.spent[k]))
            if k < len(self.travel):
                ahead = (
                    self.travel[k] if self._timetable is None else self._drive(k, time)[0] - time
                )
                for one in breaks:
                    if one.after == k:  # the vehicle drives until the break begins
                        ahead = max(0.0, ahead - max(0.0, one.start - time))
                        time = max(one.end, time + one.end - one.start)
                time = time + ahead if time < math.inf else time
        return stays

    def best(self) -> tuple[list[Stay], Sequence[Break]]:
        # The vehicle leaves as late as it can without finishing later or missing a window. If a
        # later departure takes less time, and that counts, it leaves then.
        for variant in self._problem.variants:
            if schedule := variant.schedule(self._problem, self):
                return self.stays(*schedule), schedule[1]
        return self._best_by_windows() if self._timetable is None else self._best_by_timetable(), ()

    def _best_by_windows(self) -> list[Stay]:
        earliest = self.stays(self.windows[0][0])
        if all(stay.start == stay.arrival for stay in earliest):
            return earliest
        # Leaving later uses up waiting time, until some stop would miss its window.
        waited, slack = 0.0, math.inf
        for stay, (_, due) in zip(earliest, self.windows, strict=True):
            slack = min(slack, waited + max(0.0, due - stay.arrival))
            waited += stay.start - stay.arrival
        return self.stays(self.windows[0][0] + min(waited, slack))

    def _best_by_timetable(self) -> list[Stay]:
        """The end is piecewise linear in the departure, so the best is at a bend or a due time."""
        best, room, slack = self._by_timetable(departure := self.windows[0][0])
        for _ in range(MOST_DEPARTURES):
            margin = PAST_A_BEND * (1 + departure + min(room, slack))
            if (is_last := slack <= room + 2 * margin) and not margin < slack < math.inf:
                break
            departure += slack - margin if is_last else room + margin
            stays, room, slack = self._by_timetable(departure)
            if self._is_later(stays, best):
                break
            if stays[-1].start - departure < best[-1].start - best[0].arrival - 2 * margin:
                best = stays
            if is_last:
                break
        return best

    def _is_later(self, stays: Sequence[Stay], former: Sequence[Stay]) -> bool:
        """Whether it misses a window by more, or ends later where only the end counts."""
        for one, then, (_, due) in zip(stays, former, self.windows, strict=True):
            # A stop that is late anyway gets a little later by the step past a bend.
            if one.start > (then.start * (1 + 1e-9) if then.start > due else due * (1 + 1e-12)):
                return True
        return not self.duration_counts and stays[-1].start > former[-1].start * (1 + 1e-9)

    def _by_timetable(self, departure: float) -> tuple[list[Stay], float, float]:
        """Also how much later it could leave before the next bend, and before a due time."""
        stays, time, slope, room, slack = [], departure, 1.0, math.inf, math.inf

        def follow(moment: tuple[float, ...]) -> float:
            nonlocal slope, room
            room = min(room, moment[2] / slope) if slope > 0 else room
            slope *= moment[1]
            return moment[0]

        for k, (stop, (ready, due)) in enumerate(zip(self.path, self.windows, strict=True)):
            start = follow((ready, 0.0, ready - time)) if time < ready else time
            start = follow(self._timetable.start_at(stop, start))
            slack = min(slack, max(0.0, due - start) / slope) if slope > 0 else slack
            stays.append(Stay(time, start, leaves := start + self.spent[k]))
            if k < len(self.travel):
                time = follow(self._drive(k, leaves))
        return stays, room, slack

    def _drive(self, k: int, leaves: float) -> tuple[float, ...]:
        if not math.isfinite(leaves + self.travel[k]):
            return math.inf, 1.0, math.inf
        leg = (self.path[k], self.path[k + 1], self.distances[k], self.travel[k])
        return tuple(self._timetable.arrival_by(leg, leaves))
