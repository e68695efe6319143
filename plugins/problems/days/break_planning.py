"""For the plan: a route's best departure and breaks, in plain Python."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from antloom import Break, Journey, Problem
from antloom.plugins.problems.break_rules import BreakRule, earliest_ends, latest_starts
from antloom.plugins.problems.several_windows import Windows, windows_by_stop

_LENIENCE = 1 + 1e-11


class _Option(NamedTuple):
    """A way to drive the route so far. If it leaves at d, it is free at max(d + work, free)."""

    places: tuple[int, ...]  # of its breaks, as `Break.after`
    lateness: float
    soft_lateness: float
    free: float
    work: float
    earliest: float  # departure
    latest: float

    def doing(
        self, duration: float, window: tuple[float, float], is_soft: bool = False
    ) -> "_Option":
        """After something that begins in a window. If it is too late, the clock is put back."""
        begins, due = max(self.free, window[0]), window[1]
        late = begins - due if begins > due * _LENIENCE else 0.0
        return self._replace(
            lateness=self.lateness + (0.0 if is_soft else late),
            soft_lateness=self.soft_lateness + (late if is_soft else 0.0),
            free=(due if late and not is_soft else begins) + duration,
            work=self.work + duration,
            latest=min(self.latest, (max(due, begins) if is_soft else due) - self.work),
        )

    def is_as_good_as(self, other: "_Option") -> bool:
        if len(self.places) != len(other.places) or self.lateness != other.lateness:
            return len(self.places) == len(other.places) and self.lateness < other.lateness
        is_quicker = self.free <= other.free and self.work <= other.work * _LENIENCE
        return (
            is_quicker and self.latest >= other.latest and self.soft_lateness <= other.soft_lateness
        )


def best_schedule(problem: Problem, journey: Journey) -> tuple[float, list[Break]]:
    """Least late; then the shortest, if the duration counts; then the first to end."""
    if not math.isfinite(sum(journey.travel)):
        return journey.windows[0][0], []
    planner = _Planner(problem, journey)
    options = planner.beginnings()
    first = 0 if journey.past.departure is None else len(journey.past.starts)
    for arc in range(first, len(journey.travel)):
        options = _undominated(end for one in options for end in planner.along(arc, one))
    least = min(one.lateness for one in options)
    options = [one for one in options if one.lateness == least]
    least = min(one.soft_lateness for one in options)
    options = [one for one in options if one.soft_lateness <= least + 1e-9 * (1 + least)]

    def merit(one: _Option) -> tuple[float, ...]:
        duration = round(max(one.work, one.free - one.latest), 9)
        return (duration, one.free) if journey.duration_counts else (round(one.free, 9), duration)

    best = min(options, key=merit)
    departure = max(best.earliest, min(best.latest, best.free - best.work))
    return departure, planner.timed(best.places, departure)


def _undominated(options: Iterable[_Option]) -> list[_Option]:
    kept: list[_Option] = []
    for new in options:
        if not any(old.is_as_good_as(new) for old in kept):
            kept = [*(old for old in kept if not new.is_as_good_as(old)), new]
    return kept


def _within_reach(windows: Windows, time: float) -> Windows:
    return (*(one for one in windows[:-1] if time <= one[1] * _LENIENCE), windows[-1])


class _Planner:
    def __init__(self, problem: Problem, journey: Journey) -> None:
        self._journey, self._depots = journey, problem.depots
        self._rules: Sequence[BreakRule] = journey.vehicle.breaks
        self._windows = windows_by_stop(problem)
        self._is_soft = problem.lateness_cost is not None
        self._latest = latest_starts(journey.vehicle)

    def beginnings(self) -> list[_Option]:
        journey, past = self._journey, self._journey.past
        if past.departure is not None:
            free = journey.stays(past.departure, past.breaks)[len(past.starts)].departure
            places, departure = tuple(one.after for one in past.breaks), past.departure
            for one in past.breaks:  # on the way to a depot
                free += (one.end - one.start) * (one.after == len(past.starts))
            return [_Option(places, 0.0, 0.0, free, free - departure, departure, departure)]
        (ready, due), options = journey.windows[0], []
        for taken, end in enumerate(earliest_ends(journey.vehicle)):
            option = _Option(
                (-1,) * taken, 0.0, 0.0, max(ready, end), 0.0, max(ready, end), math.inf
            )
            options.append(option.doing(journey.spent[0], (ready, due)))
        return options

    def along(self, arc: int, leaving: _Option) -> Iterator[_Option]:
        """With any number of breaks on the way, and then the stop at the arc's end."""
        pending, travel = [leaving], self._journey.travel[arc]
        for one in pending:
            # The drive takes place around the breaks, and in the time that they are waited for.
            arrival = max(one.free, leaving.free + one.work - leaving.work + travel)
            yield from self._served(arc + 1, one._replace(free=arrival, work=one.work + travel))
            for rule in self._rules[len(one.places) :][:1]:
                resting = one._replace(places=(*one.places, arc))
                windows = _within_reach(rule.time_windows, one.free)
                pending += [resting.doing(rule.duration, window) for window in windows]

    def _served(self, k: int, one: _Option) -> Iterator[_Option]:
        journey, stop = self._journey, self._journey.path[k]
        ready, due = journey.windows[k]
        if k == len(journey.travel):  # the other breaks come after the route
            due = min(due, self._latest[len(one.places)])
        for opens, closes in _within_reach(self._windows[stop], max(one.free, ready)):
            is_soft = self._is_soft and stop not in self._depots
            yield one.doing(journey.spent[k], (max(opens, ready), min(closes, due)), is_soft)

    def timed(self, places: Sequence[int], departure: float) -> list[Break]:
        """Each break begins as early as its place allows."""
        journey, breaks = self._journey, list(self._journey.past.breaks)
        places = [*places, *[len(journey.travel)] * len(self._rules)]
        for rule, place in list(zip(self._rules, places, strict=False))[len(breaks) :]:
            free = max([journey.vehicle.shift[0], *(one.end for one in breaks)])
            if place >= 0:
                free = max(free, journey.stays(departure, breaks)[place].departure)
            start = rule.start_from(free)
            breaks.append(Break(place, start, start + rule.duration, rule.title))
        return breaks
