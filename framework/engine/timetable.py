"""Travel times and service start times that depend on the time of day."""

import math
from typing import Any, NamedTuple

from antloom.engine.network import Leg
from antloom.jit.function import compiled, uncompiled
from antloom.jit.struct import Struct


class Moment(NamedTuple):
    """A time that a `Timetable` computes from an input time, and how it changes with that input.

    The search uses `slope` and `holds_for` to find the best departure time. If you give 1.0 and
    `math.inf` for them, all times are still correct, but the departure time may not be the best.

    Attributes:
        time: The computed time.
        slope: How much `time` increases per unit of increase in the input time; 0 or more.
        holds_for: How much the input time can increase before the slope changes.
    """

    time: float
    slope: float
    holds_for: float


class Timetable(Struct):
    """Makes travel times or the start of service depend on the time of day.

    Subclasses define `drive`, `begin` or both, each `@compiled`. The search, the check, the times
    in the plan and every rule about time then use them. A later departure or arrival must never
    give an earlier result.
    """

    constant = True

    @compiled(inline=True)
    def drive(self, leg: Leg, leaves: float) -> Moment:
        """Return the arrival time for a departure at `leaves`.

        `leg.duration` is this vehicle's usual travel time on the arc.
        """
        return Moment(leaves + leg.duration, 1.0, math.inf)

    @compiled(inline=True)
    def begin(self, stop: int, arrival: float) -> Moment:
        """Return the time at which service starts.

        `arrival` is never before the stop's time window opens.
        """
        return Moment(arrival, 1.0, math.inf)

    def least_travel(self) -> float:
        """A lower bound on any arc's travel time, as a fraction of its usual travel time.

        A tighter bound makes the search faster.
        """
        return 0.0 if type(self).drive is not Timetable.drive else 1.0

    # These methods are for the plan, whose times are computed in plain Python.

    def arrival_by(self, leg: tuple[Any, ...], leaves: float) -> tuple[float, ...]:
        with uncompiled():
            return tuple(map(float, self.drive(Leg(*leg), leaves)))

    def start_at(self, stop: int, arrival: float) -> tuple[float, ...]:
        with uncompiled():
            return tuple(map(float, self.begin(stop, arrival)))

    def then(self, other: "Timetable") -> "Timetable":
        return _Both(first=self, second=other)


class _Both(Timetable):
    """Applies two timetables in sequence.

    The first one's travel time is the second one's usual travel time, and the first one's start of
    service is the second one's arrival.
    """

    first: Timetable
    second: Timetable

    @compiled(inline=True)
    def drive(self, leg: Leg, leaves: float) -> Moment:
        one = self.first.drive(leg, leaves)
        two = self.second.drive(
            Leg(leg.origin, leg.target, leg.distance, one.time - leaves), leaves
        )
        return Moment(two.time, one.slope * two.slope, min(one.holds_for, two.holds_for))

    @compiled(inline=True)
    def begin(self, stop: int, arrival: float) -> Moment:
        one = self.first.begin(stop, arrival)
        two = self.second.begin(stop, one.time)
        holds_for = (
            min(one.holds_for, two.holds_for / one.slope) if one.slope > 0 else one.holds_for
        )
        return Moment(two.time, one.slope * two.slope, holds_for)

    def least_travel(self) -> float:
        return self.first.least_travel() * self.second.least_travel()
