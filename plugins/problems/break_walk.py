"""Timing a route with breaks, by labels as for truck drivers' hours (Goel and Vidal 2014)."""

import math
from typing import Any, ClassVar, NamedTuple

import numpy as np

from antloom import Array, Problem, Table, compiled
from antloom.plugins.problems.bounds import for_search
from antloom.plugins.problems.break_rules import earliest_ends, latest_starts
from antloom.plugins.problems.several_windows import windows_by_stop
from antloom.plugins.problems.timing import Timing
from antloom.plugins.problems.walks import Walk

_MOST_LABELS = 512  # at one stop
_SAME = 1e-9


class _Label(NamedTuple):
    """A way to drive the route so far. If it leaves at d, it is free at max(d + work, free)."""

    next_break: int
    lateness: float
    soft_lateness: float
    free: float
    latest: float  # departure
    work: float
    driven: float  # of the next arc, before its breaks


class _Visit(NamedTuple):
    stop: int
    travel: float
    released: float
    spent: float
    is_end: bool


class BreakWalk(Walk):
    """Breaks are numbered through all types. After its last, a type has one that never begins."""

    uses_duration: ClassVar[bool] = True
    windows: Array  # of all stops, and then of all breaks
    first_window: Array
    first_break: Array  # for each type
    length: Array  # for each break,
    opens: Array
    earliest: Array  # when those before it can be over,
    latest: Array  # and by when it must begin
    _labels: Table  # two lists: at this stop, and at the next

    @compiled
    def timing(self, stops: Array, vehicle: int) -> Timing:
        here, last, first = self.network.start_of(vehicle), 0, 0
        count = self._leave(here, vehicle, max(self.ready[here], self.goods_ready(stops, 0)))
        for k in range(len(stops) + 1):
            stop = int(stops[k]) if k < len(stops) else 0
            leg = self.network.leg_of(vehicle, last, stop)
            there, travel = int(leg.target), max(0.0, leg.duration - self.loading[here])
            released = self.goods_ready(stops, k + 1) if self.is_depot[there] else 0.0
            spent = self.spent(here, there) + self.loading[there] if stop else 0.0
            count = self._advance(first, count, _Visit(there, travel, released, spent, stop == 0))
            first, here, last = _MOST_LABELS - first, there, stop
        best = Timing(math.inf, math.inf, 0.0, math.inf)
        for k in range(first, first + count):
            one = self._labels[k]
            duration = max(one.work, one.free - one.latest) + one.lateness
            own = Timing(duration, one.lateness, 0.0, one.soft_lateness)
            best = own if _is_better(own, best) else best
        return best

    @compiled(inline=True)
    def _leave(self, depot: int, vehicle: int, ready: float) -> int:
        """A label for each number of breaks that are taken before the route begins."""
        count, due, loading = 0, self.due[depot], self.loading[depot]
        for own in range(self.first_break[vehicle], self.first_break[vehicle + 1]):
            begins = max(ready, self.earliest[own])
            late, free = max(0.0, begins - due), min(begins, due) + loading
            count = self._keep(0, count, _Label(own, late, 0.0, free, due, loading, 0.0))
            if not self.uses_duration and free <= self.opens[own]:
                break
        return count

    @compiled(inline=True)
    def _advance(self, first: int, count: int, visit: _Visit) -> int:
        """From the list at `first` to the other. A break on the way adds to the former."""
        k = found = 0
        while k < count:
            one, k = self._labels[first + k], k + 1
            own = one.next_break
            found, free = self._serve(_MOST_LABELS - first, found, one, visit)
            # A break that has not opened by then loses nothing by waiting for the next arc.
            can_wait = not self.uses_duration and free <= self.opens[own]
            if self.opens[own] < math.inf and not can_wait:
                count = self._rest(first, count, one)
        return found

    @compiled(inline=True)
    def _rest(self, first: int, count: int, one: _Label) -> int:
        own = one.next_break
        item = len(self.service) + own
        end = self.first_window[item + 1]
        for window in range(self.first_window[item], end):
            ready, due = self.windows[window, 0], self.windows[window, 1]
            if (one.free <= due or window == end - 1) and count < _MOST_LABELS:
                begins = max(one.free, ready)
                self._labels[first + count] = _Label(
                    own + 1,
                    one.lateness + max(0.0, begins - due),
                    one.soft_lateness,
                    min(begins, due) + self.length[own],
                    min(one.latest, due - one.work),
                    one.work + self.length[own],
                    one.driven + begins - one.free,
                )
                count += 1
                if not self.uses_duration:
                    break
        return count

    @compiled(inline=True)
    def _serve(self, first: int, count: int, one: _Label, visit: _Visit) -> tuple[int, float]:
        """Also when the vehicle can be free again, or would be if it were not late."""
        arrival, work = one.free + max(0.0, visit.travel - one.driven), one.work + visit.travel
        arrival, soonest = max(arrival, visit.released), math.inf
        end = self.first_window[visit.stop + 1]
        for window in range(self.first_window[visit.stop], end):
            ready, due = self.windows[window, 0], self.windows[window, 1]
            if arrival > due and window < end - 1:
                continue
            due = min(due, self.latest[one.next_break]) if visit.is_end else due
            begins, late, soft = max(arrival, ready), one.lateness, one.soft_lateness
            soonest = min(soonest, begins + visit.spent)
            if begins > due and self.is_soft and not self.is_depot[visit.stop]:
                soft, due = soft + begins - due, begins
            elif begins > due:
                late, begins = late + begins - due, due
            free, latest = begins + visit.spent, min(one.latest, due - work)
            served = _Label(one.next_break, late, soft, free, latest, work + visit.spent, 0.0)
            count = self._keep(first, count, served)
            if not self.uses_duration:
                break
        return count, soonest

    @compiled(inline=True)
    def _keep(self, first: int, count: int, new: _Label) -> int:
        """Add a label to a list, unless another is as good, and drop those that it beats."""
        if new.free > self.latest[new.next_break] and self.opens[new.next_break] < math.inf:
            return count
        k = 0
        while k < count:
            old = self._labels[first + k]
            if self._dominates(old, new):
                return count
            if self._dominates(new, old):
                count -= 1
                self._labels[first + k] = self._labels[first + count]
            else:
                k += 1
        if count < _MOST_LABELS:
            self._labels[first + count] = new
        return min(count + 1, _MOST_LABELS)

    @compiled(inline=True)
    def _dominates(self, one: _Label, other: _Label) -> bool:
        if one.next_break != other.next_break or one.lateness != other.lateness:
            return one.next_break == other.next_break and one.lateness < other.lateness
        if self.uses_duration and (
            one.latest < other.latest or one.work > other.work * (1 + _SAME)
        ):
            return False
        return one.free <= other.free and one.soft_lateness <= other.soft_lateness


@compiled(inline=True)
def _is_better(one: Timing, other: Timing) -> bool:
    """By lateness, then by that at soft windows, and then by duration."""
    if one.lateness != other.lateness:
        return one.lateness < other.lateness
    if abs(one.latest - other.latest) > _SAME * (1 + one.latest):
        return one.latest < other.latest
    return one.duration < other.duration


def break_fields(problem: Problem) -> dict[str, Any]:
    kinds = problem.vehicle_types
    rules = [rule for kind in kinds for rule in (*(kind.breaks or ()), None)]
    never = ((math.inf, math.inf),)
    rows = [*windows_by_stop(problem), *(rule.time_windows if rule else never for rule in rules)]
    return {
        "windows": np.array([one for row in rows for one in row]) * (1, for_search(1)),
        "first_window": np.cumsum([0, *map(len, rows)]),
        "first_break": np.cumsum([0, *(len(kind.breaks or ()) + 1 for kind in kinds)]),
        "length": np.array([rule.duration if rule else 0.0 for rule in rules]),
        "opens": np.array([row[0][0] for row in rows[problem.size :]]),
        "earliest": np.concatenate(list(map(earliest_ends, kinds))),
        "latest": for_search(np.concatenate(list(map(latest_starts, kinds)))),
        "_labels": Table(_Label(0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), 2 * _MOST_LABELS),
    }
