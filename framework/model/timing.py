"""When a vehicle leaves, and when it reaches, serves and leaves each stop of its route."""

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


def time_spent(problem: Problem, stops: Any) -> Floats:
    """The service at customers, and the loading at depots from which a trip leaves."""
    loading = 0.0 if problem.loading_times is None else problem.loading_times[stops]
    return np.asarray(problem.service_times[stops] + loading)


def times_matter(problem: Problem) -> bool:
    """Whether a stop may make a vehicle wait, or the time of day changes its speed."""
    is_timed = any(field.unit == "time" for field in problem.declared_fields)
    return problem.time_windows is not None or is_timed or problem.timetable is not None


class Journey:
    """One route's path, from its start to its end, with all that decides its times."""

    def __init__(
        self, problem: Problem, path: Any, kind: Vehicle, distances: Floats, travel: Floats
    ) -> None:
        if problem.time_windows is None:
            windows = np.full((len(path), 2), (0.0, np.inf))
        else:
            windows = problem.time_windows[path]
        windows[0, 0] = max(windows[0, 0], kind.shift[0])
        windows[-1, 1] = min(windows[-1, 1], kind.shift[1])
        spent = time_spent(problem, path)
        for variant in problem.variants:
            if (earliest := variant.not_before(problem, path, kind)) is not None:
                windows[:, 0] = np.maximum(windows[:, 0], earliest)
            if (pauses := variant.pauses(problem, path, kind)) is not None:
                spent = spent + pauses
        self._path, self._timetable = path.tolist(), problem.timetable
        self._windows: list[list[float]] = windows.tolist()
        self._spent: list[float] = [*spent[:-1].tolist(), 0.0]
        self._distances: list[float] = distances.tolist()
        self._travel: list[float] = travel.tolist()
        is_limited = kind.max_duration < math.inf or problem.objective == "longest"
        self._duration_counts = bool(kind.duration_cost or is_limited)

    def stays(self, departure: float) -> list[Stay]:
        if self._timetable is not None:
            return self._by_timetable(departure)[0]
        stays, time = [], departure
        for (ready, _), spent, leg in zip(
            self._windows, self._spent, [*self._travel, 0], strict=True
        ):
            start = ready if ready > time else time
            stays.append(Stay(time, start, start + spent))
            time = start + spent + leg
        return stays

    def best_stays(self) -> list[Stay]:
        """The vehicle leaves as late as it can without finishing later or missing a window.

        If a timetable lets a later departure take less time, and that counts, it leaves then.
        """
        if self._timetable is not None:
            return self._best_by_timetable()
        earliest = self.stays(self._windows[0][0])
        if all(stay.start == stay.arrival for stay in earliest):
            return earliest
        # Leaving later uses up waiting time, until some stop would miss its window.
        waited, slack = 0.0, math.inf
        for stay, (_, due) in zip(earliest, self._windows, strict=True):
            slack = min(slack, waited + max(0.0, due - stay.arrival))
            waited += stay.start - stay.arrival
        return self.stays(self._windows[0][0] + min(waited, slack))

    def _best_by_timetable(self) -> list[Stay]:
        """The end is piecewise linear in the departure, so the best is at a bend or a due time."""
        best, room, slack = self._by_timetable(departure := self._windows[0][0])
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
        for one, then, (_, due) in zip(stays, former, self._windows, strict=True):
            # A stop that is late anyway gets a little later by the step past a bend.
            if one.start > (then.start * (1 + 1e-9) if then.start > due else due * (1 + 1e-12)):
                return True
        return not self._duration_counts and stays[-1].start > former[-1].start * (1 + 1e-9)

    def _by_timetable(self, departure: float) -> tuple[list[Stay], float, float]:
        """Also how much later it could leave before the next bend, and before a due time."""
        stays, time, slope, room, slack = [], departure, 1.0, math.inf, math.inf

        def follow(moment: tuple[float, float, float]) -> float:
            nonlocal slope, room
            room = min(room, moment[2] / slope) if slope > 0 else room
            slope *= moment[1]
            return moment[0]

        for k, (stop, (ready, due)) in enumerate(zip(self._path, self._windows, strict=True)):
            start = follow((ready, 0.0, ready - time)) if time < ready else time
            start = follow(self._timetable.start_at(stop, start))
            slack = min(slack, max(0.0, due - start) / slope) if slope > 0 else slack
            stays.append(Stay(time, start, leaves := start + self._spent[k]))
            if k < len(self._travel):
                leg = (stop, self._path[k + 1], self._distances[k], self._travel[k])
                is_drivable = math.isfinite(leaves + leg[-1])
                time = follow(self._timetable.arrival_by(leg, leaves)) if is_drivable else math.inf
        return stays, room, slack


def journey(problem: Problem, stops: Sequence[int], kind: Vehicle) -> Journey:
    path = np.array([kind.start, *stops, kind.end], np.intp)
    distances, travel = (
        measure(path[:-1], path[1:]) for measure in (problem.distance, problem.duration)
    )
    if kind.open:
        distances[-1] = travel[-1] = 0.0
    return Journey(problem, path, kind, distances, travel * kind.pace)
