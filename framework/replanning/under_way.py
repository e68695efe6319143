"""What is left of a vehicle that is under way: its limits, and what it has on board."""

import dataclasses
import math
from collections.abc import Iterable
from itertools import takewhile
from typing import Any

from antloom.model.fleet import Shipment
from antloom.model.problem import Problem
from antloom.replanning.past import Position

_LEAST_LIMIT = 1e-9


def hours_of(day: Problem, depot: int) -> tuple[float, float]:
    ready, due = (0.0, math.inf) if day.time_windows is None else day.time_windows[depot].tolist()
    return ready, due


class UnderWay:
    """A vehicle that has left its start.

    Attributes:
        place: The stop at which it will next be free.
        free_at: When that is.
    """

    def __init__(self, day: Problem, position: Position) -> None:
        self._day, self._position = day, position
        self._kind = kind = day.vehicle_types[position.route.vehicle_type]
        self._path = [kind.start, *position.stops] + [kind.end] * position.is_homeward
        self._reloads = sum(stop in day.depots for stop in self._path[1:])
        self._served = len(self._path) - 1 - self._reloads
        self.place, self.free_at = self._path[-1], position.free_at
        if self.place in day.depots:
            self.free_at = max(self.free_at, hours_of(day, self.place)[0])

    @property
    def can_go_on(self) -> bool:
        """A vehicle that has left for its end can, if it may reload there."""
        kind, route = self._kind, self._position.route
        if not self._position.is_homeward:
            return True
        may_reload = (
            kind.end in kind.reloads and not kind.open and self._reloads <= kind.max_reloads
        )
        closes = min(
            kind.shift[1], route.departure + kind.max_duration, hours_of(self._day, kind.end)[1]
        )
        has_room = self._served < kind.max_stops and route.distance < kind.max_distance
        return may_reload and has_room and self.free_at < closes

    @property
    def start_window(self) -> tuple[float, float]:
        """An open route must end by the time that its start closes."""
        has_own = self.place in self._day.depots and not self._kind.open
        closes = hours_of(self._day, self.place if has_own else self._kind.start)[1]
        is_free = not (has_own or self._kind.open)
        return self.free_at, math.inf if is_free else max(self.free_at, closes)

    def limits(self, extra_stops: int) -> dict[str, Any]:
        """The keys of its vehicle type for the rest of the day."""
        day, kind, path, route = self._day, self._kind, self._path, self._position.route

        def left(limit: float, used: float) -> float | None:
            return None if limit == math.inf else max(_LEAST_LIMIT, limit * (1 + 1e-12) - used)

        limits = {
            "fixed_cost": 0.0,
            "shift": (self.free_at, max(self.free_at, kind.shift[1])),
            "max_distance": left(kind.max_distance, day.distance(path[:-1], path[1:], kind).sum()),
            "max_duration": left(kind.max_duration, self.free_at - route.departure),
            "max_stops": max(0, kind.max_stops - self._served) + extra_stops,
            "max_reloads": max(0, kind.max_reloads - self._reloads),
        }
        so_far = dataclasses.replace(route, stops=tuple(path[1:]), breaks=self._position.breaks)
        for variant in day.variants:
            limits |= variant.rest_of_day(day, so_far)
        return limits

    def collected(self) -> Any:
        """What it takes back to a depot."""
        return self._day.pickups[self._trip(reversed(self._path))].sum(axis=0)

    def shipments(self) -> list[Shipment]:
        done = set(self._path)
        return [x for x in self._day.shipments if x.pickup in done and x.delivery not in done]

    def deliveries(self) -> list[int]:
        """The stops whose goods it has loaded, and not yet delivered."""
        trip = self._trip(self._position.route[self._position.kept - 1 :])[1:]
        return [stop for stop in trip if self._day.demands[stop].any()]

    def _trip(self, stops: Iterable[int]) -> list[int]:
        return list(takewhile(lambda stop: stop not in self._day.depots, stops))
