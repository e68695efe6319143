"""The best stations for a route of customers, by dynamic programming over labels.

A label is one way to have come so far. It is dropped if another has no longer a detour, has used
no more energy, and is no later.
"""

import dataclasses
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from antloom import Array, Leg, Network, Problem, Table, Trait, compiled
from antloom.plugins.problems.bounds import for_search
from antloom.plugins.problems.rule import by_type
from antloom.plugins.problems.schedules import has_times, walk_fields
from antloom.plugins.problems.timing import Timing, followed
from antloom.plugins.problems.walks import Walk

_MOST_LABELS, _MOST_AT_STATIONS = 96, 1024  # at one stop, and within one gap
_MOST_VISITS = 1_000_000
_REMEMBERED = 1 << 14  # a search meets the same routes again and again
_PRIME = 2_147_483_647
DISTANCE, DURATION = 0, 1


@dataclasses.dataclass(frozen=True, eq=False)
class Chargers:
    """The stations. Each of the three ways has a distance and a duration on its last axis."""

    outward: Array  # from each stop to each station
    onward: Array  # to each stop from each station
    between: Array
    windows: Array
    service: Array


class Label(NamedTuple):
    detour: float
    used: float  # the distance since the last charge
    timing: Timing
    visit: int  # its last visit to a station, or -1
    station: int  # where it stands, within a gap


class Charging(Walk):
    constant = False
    rising = True  # nearly: a customer may bring a station closer, but only by a longer way
    is_timed: Trait
    outward: Array
    onward: Array
    between: Array
    station_windows: Array
    station_service: Array
    nearest: Array  # for each stop, the nearest station after it and before it
    ranges: Array  # these for each vehicle type
    charging: Array  # the time to make up for a unit of distance
    paces: Array
    is_open: Array
    distance_cost: Array
    duration_cost: Array
    max_distance: Array
    max_duration: Array
    labels: Table  # two lists, which take turns: at the last stop, and at the next
    counts: Array
    at_stations: Table
    station_count: int
    visited: Array  # the gap, the station and the visit before
    visit_count: int
    last_visit: int
    duration_counts: bool
    keys: Array
    verdicts: Array

    @compiled
    def violation(self, stops: Array, vehicle: int) -> float:
        return max(0.0, -self._verdict(stops, vehicle))

    @compiled
    def cost(self, stops: Array, vehicle: int) -> float:
        return max(0.0, self._verdict(stops, vehicle))

    def visits(self, stops: ArrayLike, vehicle: int) -> Iterator[tuple[int, int]]:
        """The gap and the station of each, the last first. There are none if no stations help."""
        self.last_visit = -1
        self._best(np.array(stops, np.uint32), vehicle)
        visit = self.last_visit
        while visit >= 0:
            gap, station, visit = self.visited[visit].tolist()
            yield gap, station

    @compiled
    def _verdict(self, stops: Array, vehicle: int) -> float:
        """What the stations cost; or, below 0, how far the route is from having any."""
        low = high = vehicle + 1
        for stop in stops:
            low, high = (low * 48_271 + int(stop)) % _PRIME, (high * 69_621 + int(stop)) % _PRIME
        key, place = low * _PRIME + high + 1, (low ^ high) % _REMEMBERED
        if self.keys[place] != key:
            self.keys[place], self.verdicts[place] = key, self._best(stops, vehicle)
        return float(self.verdicts[place])

    @compiled
    def _best(self, stops: Array, vehicle: int) -> float:
        length, last = 0.0, 0
        for stop in stops:
            length, last = length + self.network.distance_of(vehicle, last, stop), int(stop)
        length += self.network.distance_of(vehicle, last, 0)
        if length <= self.ranges[vehicle]:
            return 0.0
        # The nearest stations alone soon give a bound, which rules out most of the others.
        bound = self._search(stops, vehicle, length, math.inf, True)
        least = self._search(stops, vehicle, length, bound if bound >= 0 else math.inf, False)
        if least < 0 <= bound:  # too many labels
            return self._search(stops, vehicle, length, math.inf, True)
        return least

    @compiled
    def _search(
        self, stops: Array, vehicle: int, length: float, bound: float, only_nearest: bool
    ) -> float:
        longest = self.max_distance[vehicle] - length  # of a detour
        if self.distance_cost[vehicle] > 0:
            longest = min(longest, bound / self.distance_cost[vehicle] + self.network.tolerance)
        self.duration_counts = (
            self.duration_cost[vehicle] > 0 or self.max_duration[vehicle] < math.inf
        )
        plain = self._stay(self.network.start_of(vehicle), stops, 0, vehicle)
        self.labels[0], self.counts[0], self.visit_count = Label(0.0, 0.0, plain, -1, -1), 1, 0
        last, here, there = 0, 0, 1
        for gap in range(len(stops) + 1):
            stop = int(stops[gap]) if gap < len(stops) else 0
            leg = self.network.leg_of(vehicle, last, stop)
            stay = self._stay(leg.target, stops, gap + 1, vehicle)
            plain = followed(plain, stay, leg.duration) if self.is_timed else plain
            self.station_count = self.counts[there] = 0
            for k in range(self.counts[here]):
                one = self.labels[here * _MOST_LABELS + k]
                if one.used + leg.distance <= self.ranges[vehicle]:
                    timing = followed(one.timing, stay, leg.duration) if self.is_timed else stay
                    self._offer(
                        there, Label(one.detour, one.used + leg.distance, timing, one.visit, -1)
                    )
            if stop != 0 or not self.is_open[vehicle]:
                self._reach_stations(here, leg, gap, vehicle, longest, only_nearest)
                self._leave_stations(there, leg, stay, vehicle)
            if self.counts[there] == 0:
                return -1.0 - 0.1 * (len(stops) - gap)
            last, here, there = stop, there, here
        least = (math.inf, math.inf)
        for k in range(self.counts[here]):
            one = self.labels[here * _MOST_LABELS + k]
            cost = self.distance_cost[vehicle] * one.detour
            cost += self.duration_cost[vehicle] * (one.timing.duration - plain.duration)
            if one.timing.duration <= self.max_duration[vehicle] and (cost, one.detour) < least:
                least, self.last_visit = (cost, one.detour), one.visit
        return max(0.0, least[0]) if least[0] < math.inf else -1.0

    @compiled(inline=True)
    def _stay(self, stop: int, stops: Array, place: int, vehicle: int) -> Timing:
        """At a stop, which has this place in the path from the start."""
        if not self.is_timed:
            return Timing(0.0, 0.0, 0.0, math.inf)
        ready, due = self.ready[stop], self.due[stop]
        if self.is_depot[stop]:
            ready = max(ready, self.goods_ready(stops, place), self.shifts[vehicle, 0])
            due = min(due, self.shifts[vehicle, 1])
        return Timing(self.service[stop], max(0.0, ready - due), ready, due)

    @compiled
    def _reach_stations(
        self, here: int, leg: Leg, gap: int, vehicle: int, longest: float, only_nearest: bool
    ) -> None:
        """Fill `at_stations`. A label there has the detour of going straight on to the stop."""
        i, j, count = leg.origin, leg.target, len(self.between)
        if count == 0:
            return
        after, before = self.nearest[i, 0], self.nearest[j, 1]
        way_out = self.outward[i, after, DISTANCE]
        shortest = way_out + self.onward[j, before, DISTANCE] - leg.distance
        for k in range(self.counts[here]):
            one = self.labels[here * _MOST_LABELS + k]
            if one.detour + shortest > longest or one.used + way_out > self.ranges[vehicle]:
                continue
            for choice in range(1 + int(after != before) if only_nearest else count):
                station = (before if choice else after) if only_nearest else choice
                distance = self.outward[i, station, DISTANCE]
                detour = one.detour + distance + self.onward[j, station, DISTANCE] - leg.distance
                if detour <= longest and one.used + distance <= self.ranges[vehicle]:
                    travel = (
                        self.paces[vehicle] * self.outward[i, station, DURATION] + self.loading[i]
                    )
                    self._charge(one, station, gap, detour, one.used + distance, travel, vehicle)
        done = 0
        while done < self.station_count and not only_nearest:  # on from one station to another
            one, done = self.at_stations[done], done + 1
            if one.detour == math.inf:  # dominated, or with no arc to the stop
                continue
            so_far = one.detour - self.onward[j, one.station, DISTANCE]
            for station in range(count):
                distance = self.between[one.station, station, DISTANCE]
                detour = so_far + distance + self.onward[j, station, DISTANCE]
                if detour <= longest and 0 < distance <= self.ranges[vehicle]:
                    travel = self.paces[vehicle] * self.between[one.station, station, DURATION]
                    self._charge(one, station, gap, detour, distance, travel, vehicle)

    @compiled
    def _charge(
        self,
        one: Label,
        station: int,
        gap: int,
        detour: float,
        used: float,
        travel: float,
        vehicle: int,
    ) -> None:
        timing = one.timing
        if self.is_timed:
            spent = self.station_service[station] + self.charging[vehicle] * used
            stay = Timing(
                spent, 0.0, self.station_windows[station, 0], self.station_windows[station, 1]
            )
            timing = followed(timing, stay, travel)
        new = Label(detour, 0.0, timing, self.visit_count, int(station))
        if timing.lateness > 0 or self.visit_count == len(self.visited):
            return
        for k in range(self.station_count):
            other = self.at_stations[k]
            if other.station == station and self._dominates(other, new):
                return
        place = self.station_count
        for k in range(self.station_count):  # the list keeps its order, since it is also a queue
            other = self.at_stations[k]
            if other.station == station and self._dominates(new, other):
                self.at_stations[k] = Label(math.inf, 0.0, timing, -1, int(station))
        if place < _MOST_AT_STATIONS:
            visit = self.visited[self.visit_count]
            visit[0], visit[1], visit[2] = gap, station, one.visit
            self.at_stations[place], self.station_count = new, place + 1
            self.visit_count += 1

    @compiled
    def _leave_stations(self, there: int, leg: Leg, stay: Timing, vehicle: int) -> None:
        for k in range(self.station_count):
            one = self.at_stations[k]
            distance = self.onward[leg.target, one.station, DISTANCE]
            if one.visit >= 0 and distance <= self.ranges[vehicle]:
                travel = self.paces[vehicle] * self.onward[leg.target, one.station, DURATION]
                timing = followed(one.timing, stay, travel) if self.is_timed else stay
                self._offer(there, Label(one.detour, distance, timing, one.visit, -1))

    @compiled
    def _offer(self, there: int, new: Label) -> None:
        if new.timing.lateness > 0:
            return
        first, kept = there * _MOST_LABELS, 0
        for k in range(self.counts[there]):
            if self._dominates(self.labels[first + k], new):
                return
        for k in range(self.counts[there]):
            other = self.labels[first + k]
            if not self._dominates(new, other):
                self.labels[first + kept], kept = other, kept + 1
        if kept < _MOST_LABELS:
            self.labels[first + kept], kept = new, kept + 1
        self.counts[there] = kept

    @compiled(inline=True)
    def _dominates(self, one: Label, other: Label) -> bool:
        if one.detour > other.detour or one.used > other.used:
            return False
        if not self.is_timed:
            return True
        a, b = one.timing, other.timing
        is_as_short = not self.duration_counts or (
            a.duration <= b.duration and a.latest >= b.latest
        )
        return is_as_short and a.earliest + a.duration <= b.earliest + b.duration


def range_of(problem: Problem) -> Array:
    """How far each vehicle type drives on a full battery."""
    return np.array([(kind.battery or np.inf) / kind.consumption for kind in problem.vehicle_types])


def charging_rule(problem: Problem, network: Network) -> Charging:
    chargers: Chargers = problem.chargers
    count, ways = len(chargers.between), (chargers.outward, chargers.onward)
    prices, limits = by_type(problem, "duration_cost"), by_type(problem, "max_duration")
    nearest = [way[:, :, DISTANCE].argmin(axis=1) for way in ways] if count else [[0], [0]]
    example = Label(0.0, 0.0, Timing(0.0, 0.0, 0.0, 0.0), 0, 0)
    return Charging(
        **walk_fields(problem, network),
        is_timed=has_times(problem) or prices.any() or np.isfinite(limits).any(),
        outward=chargers.outward,
        onward=chargers.onward,
        between=chargers.between,
        station_windows=chargers.windows * (1, for_search(1)),
        station_service=chargers.service,
        nearest=np.column_stack(nearest),
        ranges=for_search(range_of(problem)),
        charging=by_type(problem, "charging_time") * by_type(problem, "consumption"),
        paces=by_type(problem, "pace"),
        is_open=by_type(problem, "open") > 0,
        distance_cost=by_type(problem, "distance_cost"),
        duration_cost=prices,
        max_distance=for_search(by_type(problem, "max_distance")),
        max_duration=for_search(limits),
        labels=Table(example, 2 * _MOST_LABELS),
        at_stations=Table(example, _MOST_AT_STATIONS),
        counts=np.zeros(2, np.int64),
        station_count=0,
        visited=np.zeros((min(_MOST_VISITS, (problem.size + 50) * (8 * count + 2)), 3), np.int32),
        visit_count=0,
        last_visit=-1,
        duration_counts=False,
        keys=np.zeros(_REMEMBERED, np.int64),
        verdicts=np.zeros(_REMEMBERED),
    )
