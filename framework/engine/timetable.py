"""Times of travel and of service that depend on the time of day."""

import math
from typing import Any, NamedTuple

from antloom.engine.network import Leg
from antloom.jit.function import compiled, uncompiled
from antloom.jit.struct import Struct


class Moment(NamedTuple):
    """A time that follows from an earlier one, and how it moves if that one comes later.

    The last two let a search find the best departure. With 1.0 and `math.inf` in their place, all
    times are still right, but the departure may not be the best.

    Attributes:
        time: The time.
        slope: By how much it moves for each unit that the earlier one does; 0 or more.
        holds_for: How much later the earlier one may come before the slope changes.
    """

    time: float
    slope: float
    holds_for: float


class Timetable(Struct):
    """Subclasses give `drive`, `begin` or both, each `@compiled`.

    The search, the check, the plan's times and every rule about time then follow it. To leave or
    arrive later must never give an earlier time.
    """

    constant = True

    @compiled(inline=True)
    def drive(self, leg: Leg, leaves: float) -> Moment:
        """The arrival. `leg.duration` is the usual travel time of this vehicle."""
        return Moment(leaves + leg.duration, 1.0, math.inf)

    @compiled(inline=True)
    def begin(self, stop: int, arrival: float) -> Moment:
        """The start of service. The arrival is not before the stop's window opens."""
        return Moment(arrival, 1.0, math.inf)

    def least_travel(self) -> float:
        """A share of the usual travel time that no arc beats. A true bound speeds up the search."""
        return 0.0 if type(self).drive is not Timetable.drive else 1.0

    # For the plan, which is worked out in plain Python.

    def arrival_by(self, leg: tuple[Any, ...], leaves: float) -> tuple[float, ...]:
        with uncompiled():
            return tuple(map(float, self.drive(Leg(*leg), leaves)))

    def start_at(self, stop: int, arrival: float) -> tuple[float, ...]:
        with uncompiled():
            return tuple(map(float, self.begin(stop, arrival)))

    def then(self, other: "Timetable") -> "Timetable":
        return _Both(first=self, second=other)


class _Both(Timetable):
    """The first one's travel time and start are the second one's usual time and arrival."""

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
