"""Timing a route stop by stop, where no summary of a fixed size is exact."""

import math
from typing import ClassVar, NamedTuple

from antloom import Array, Leg, Network, Timetable, Trait, WholeRoute, compiled
from antloom.plugins.problems.timing import Timing

# As for the plan's own times: the search for a departure steps just past each bend.
_PAST_A_BEND = 1e-12
_MOST_DEPARTURES = 2000


class Walk(WholeRoute):
    """For soft windows, where lateness delays what follows, and for setup times."""

    network: Network
    service: Array
    ready: Array
    due: Array
    shifts: Array
    release: Array
    is_depot: Array
    loading: Array
    has_setups: Trait
    setup: Array
    place: Array
    is_soft: bool

    @compiled(inline=True)
    def timing(self, stops: Array, vehicle: int) -> Timing:
        """Its lateness is that at hard windows, and its `latest` the sum of that at soft ones."""
        start, last = self.network.start_of(vehicle), 0
        begins = max(self.ready[start], self.shifts[vehicle, 0], self.goods_ready(stops, 0))
        clock, waited, slack = begins, 0.0, max(0.0, self.due[start] - begins)
        at_depots, at_customers, spent = max(0.0, begins - self.due[start]), 0.0, 0.0
        for k in range(len(stops) + 1):
            stop = stops[k] if k < len(stops) else 0
            leg = self.network.leg_of(vehicle, last, stop)
            clock += spent + leg.duration
            spent = self.spent(leg.origin, leg.target)
            ready, due = self.ready[leg.target], self.due[leg.target]
            if self.is_depot[leg.target]:
                ready = max(ready, self.goods_ready(stops, k + 1))
                due = due if stop != 0 else min(due, self.shifts[vehicle, 1])
                at_depots += max(0.0, max(clock, ready) - due)
            elif self.is_soft:
                at_customers += max(0.0, clock - due)
            elif clock > due:
                at_depots, clock = at_depots + clock - due, due
            slack = min(slack, waited + max(0.0, due - clock))
            waited, clock, last = waited + max(0.0, ready - clock), max(clock, ready), stop
        return Timing(clock - begins - min(waited, slack), at_depots, begins, at_customers)

    @compiled(inline=True)
    def spent(self, before: int, stop: int) -> float:
        """The time at a stop, but for loading."""
        if self.has_setups and self.place[before] != self.place[stop]:
            return float(self.service[stop] + self.setup[stop])
        return float(self.service[stop])

    @compiled(inline=True)
    def goods_ready(self, stops: Array, first: int) -> float:
        ready = 0.0
        for k in range(first, len(stops) if len(self.release) else 0):
            if self.is_depot[stops[k]]:
                break
            ready = max(ready, self.release[stops[k]])
        return ready


class _Drive(NamedTuple):
    """A route from one departure. `room` and `slack` say how much later that could be."""

    end: float
    at_depots: float  # lateness; with hard windows, also that at customers
    at_customers: float
    room: float  # before the next bend
    slack: float  # before a due time
    waits_at: int  # the first place at which it waits,
    waits_until: float


class TimetableWalk(Walk):
    """The end is piecewise linear in the departure, so the best is at a bend or a due time."""

    uses_duration: ClassVar[bool] = True
    timetable: Timetable

    @compiled
    def timing(self, stops: Array, vehicle: int) -> Timing:
        start = self.network.start_of(vehicle)
        begins = max(self.ready[start], self.shifts[vehicle, 0], self.goods_ready(stops, 0))
        first = self._drive(stops, vehicle, begins, _Drive(0.0, 0.0, 0.0, 0.0, 0.0, -1, 0.0))
        least, departure, drive = first.end - begins, begins, first
        most_late = first.at_customers + 1e-9 * first.end  # a step past a bend adds a little
        for _ in range(_MOST_DEPARTURES if self.uses_duration and first.at_depots == 0 else 0):
            margin = _PAST_A_BEND * (1 + departure + min(drive.room, drive.slack))
            is_last = drive.slack <= drive.room + 2 * margin
            if is_last and not margin < drive.slack < math.inf:
                break
            departure += drive.slack - margin if is_last else drive.room + margin
            drive = self._drive(stops, vehicle, departure, drive)
            if drive.at_depots > 0 or drive.at_customers > most_late:
                break
            least = min(least, drive.end - departure)
            if is_last:
                break
        return Timing(least + first.at_depots, first.at_depots, begins, first.at_customers)

    @compiled
    def _drive(self, stops: Array, vehicle: int, departure: float, former: _Drive) -> _Drive:
        here, last, clock = self.network.start_of(vehicle), 0, departure
        slope, room, slack, waits_at, waits_until = 1.0, math.inf, math.inf, -1, 0.0
        at_depots = at_customers = spent = 0.0
        for k in range(len(stops) + 2):
            ready, due = self.ready[here], self.due[here]
            if self.is_depot[here]:
                ready = max(ready, self.goods_ready(stops, k))
                due = due if k <= len(stops) else min(due, self.shifts[vehicle, 1])
            if clock < ready:
                room = min(room, (ready - clock) / slope) if slope > 0 else room
                clock, slope = ready, 0.0
            clock, factor, holds_for = self.timetable.begin(here, clock)
            if slope > 0 and holds_for < room * slope:
                room = holds_for / slope
            slope *= factor
            if slope > 0 and due - clock < slack * slope:
                slack = max(0.0, due - clock) / slope
            if slope == 0 and waits_at < 0:
                waits_at, waits_until = k, clock
                if k == former.waits_at and clock == former.waits_until:  # the rest is the same
                    late = max(former.at_customers, at_customers)
                    return _Drive(former.end, at_depots, late, room, slack, k, clock)
            if clock > due and self.is_soft and not self.is_depot[here]:
                at_customers += clock - due
            elif clock > due:
                at_depots, clock = at_depots + clock - due, due
            if k <= len(stops):
                stop = int(stops[k]) if k < len(stops) else 0
                leg, loading = self.network.leg_of(vehicle, last, stop), self.loading[here]
                leg = Leg(leg.origin, leg.target, leg.distance, max(0.0, leg.duration - loading))
                leaves, spent = clock + spent + loading, self.spent(here, leg.target)
                clock, factor, holds_for = self.timetable.drive(leg, leaves)
                if slope > 0 and holds_for < room * slope:
                    room = holds_for / slope
                slope, last, here = slope * factor, stop, int(leg.target)
        return _Drive(clock, at_depots, at_customers, room, slack, waits_at, waits_until)
