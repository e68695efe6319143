"""The rest of a day as a problem of its own.

A vehicle that is under way becomes a type of its own, which starts where it will next be free, with
what is left of its limits. A stop at that place stands for the vehicle's being there, so that it is
used whether or not it gets more to do.
"""

import dataclasses
import math
from collections.abc import Collection, Iterator, Mapping
from itertools import takewhile
from typing import Any, NamedTuple

from antloom.errors import ProblemError
from antloom.formats.solutions.vehicles import StoredRoute
from antloom.model.fleet import Shipment, VehicleType
from antloom.model.plan import Route
from antloom.model.problem import Problem
from antloom.model.subsets import fields_at
from antloom.model.vehicles import stops_name_vehicles, vehicle_name
from antloom.replanning.past import Position
from antloom.text.wording import listed

_LEAST_LIMIT = 1e-9


class _Stop(NamedTuple):
    """A stop that the remainder adds, at the place of one of the problem's."""

    source: int
    state: str | None
    window: tuple[float, float] = (0.0, math.inf)
    skill: str = ""
    pickup: Any = 0.0


class Remainder:
    """What is left to plan at a time.

    Attributes:
        problem: It as a problem; None if no stop or no vehicle is left.
        initial: What remains of the planned routes, for that problem.
    """

    def __init__(
        self,
        day: Problem,
        positions: Mapping[int, Position],
        now: float,
        out_of_service: Collection[int],
    ) -> None:
        if day.max_length is not None:
            raise ProblemError("A day with max_length cannot be planned again.", "max_length")
        self._day, self._positions, self._now = day, positions, now
        self._stops = [
            *day.depots,
            *day.waypoints,
            *_open_customers(day, positions, out_of_service),
        ]
        self._number = {stop: k for k, stop in enumerate(self._stops)}
        self._added: list[_Stop] = []
        self._on_board: dict[int, str] = {}  # the skill of the vehicle that has a stop's goods
        self._shipments = [
            Shipment(self._number[one.pickup], self._number[one.delivery], one.amount)
            for one in day.shipments
            if one.pickup in self._number
        ]
        self._fleet: list[VehicleType] = []
        self._vehicles: list[list[int]] = []  # for each of those types, their places in the day's
        self._firsts: dict[
            int, list[int]
        ] = {}  # the added stops that a vehicle's route begins with
        self._add_fleet(out_of_service)
        has_work = len(self._stops) > len(day.depots) + len(day.waypoints)
        has_vehicle = any(kind.count != 0 for kind in self._fleet)
        self.problem = self._problem() if has_work and has_vehicle else None
        self.initial = list(self._initial(self.problem)) if self.problem else []

    def restored(self, routes: Collection[Route]) -> dict[int, list[int]]:
        """By vehicle, the day's stops that follow its settled ones."""
        return {
            vehicle: [self._stops[stop] for stop in route if stop < len(self._stops)]
            for route, vehicle in zip(routes, self.vehicles_of(routes), strict=True)
        }

    def vehicles_of(self, routes: Collection[Route]) -> list[int]:
        """Their places in the day's fleet. Of like vehicles, each keeps most of its stops."""
        assert self.problem
        firsts = self.problem.first_vehicles
        places = [
            self._vehicles[x.vehicle_type][x.vehicle - firsts[x.vehicle_type]] for x in routes
        ]
        if stops_name_vehicles(self._day):
            return places
        planned = {s: vehicle for vehicle, one in self._positions.items() for s in one.route}
        stops = [[self._stops[s] for s in route if s < len(self._stops)] for route in routes]
        chosen: list[int] = []
        for route, own in zip(routes, stops, strict=True):
            before = [planned.get(stop) for stop in own]
            free = [x for x in self._vehicles[route.vehicle_type] if x not in chosen]
            chosen.append(
                max(
                    free,
                    key=lambda x: (before.count(x), x not in self._positions),
                    default=places[len(chosen)],
                )
            )
        return chosen

    def _add_fleet(self, out_of_service: Collection[int]) -> None:
        day, number = self._day, self._number
        gone = {*out_of_service, *(k for k, one in self._positions.items() if one.kept)}
        for k, given in enumerate(day.fleet or [VehicleType(count=day.vehicles)]):
            kind, places = day.vehicle_types[k], range(*day.first_vehicles[k : k + 2])
            own = dataclasses.replace(
                given,
                name=kind.name,
                start=number[kind.start],
                end=None if kind.open else number[kind.end],
                reloads=[number[depot] for depot in kind.reloads if self._is_open(depot)],
                ids=(),
            )
            for vehicle in sorted(place for place in gone if place in places):
                can_go_on = vehicle not in out_of_service and self._can_go_on(
                    self._positions[vehicle]
                )
                idle = dataclasses.replace(own, name=vehicle_name(day, vehicle), count=0)
                self._add(
                    self._under_way(own, self._positions[vehicle]) if can_go_on else idle, [vehicle]
                )
            can_start = self._is_open(kind.start) and self._now < kind.shift[1]
            others = [place for place in places if can_start and place not in gone]
            is_unlimited = kind.count is None and can_start
            self._add(dataclasses.replace(own, count=None if is_unlimited else len(others)), others)
        # A depot at which nobody may reload any more would become a customer.
        for depot in day.depots:
            if not self._is_open(depot):
                self._add(VehicleType(count=0, start=number[depot]), [])

    def _add(self, kind: VehicleType, vehicles: list[int]) -> None:
        if kind.count and stops_name_vehicles(self._day):
            kind = dataclasses.replace(kind, ids=[vehicle_name(self._day, k) for k in vehicles])
        self._fleet.append(kind)
        self._vehicles.append(vehicles)

    def _is_open(self, depot: int) -> bool:
        return self._day.time_windows is None or self._now < self._day.time_windows[depot, 1]

    def _can_go_on(self, position: Position) -> bool:
        """A vehicle that has left for its end can, if it may reload there."""
        route, day = position.route, self._day
        kind = day.vehicle_types[route.vehicle_type]
        if not position.is_homeward:
            return True
        reloads = sum(stop in day.depots for stop in route)
        may_reload = kind.end in kind.reloads and not kind.open and reloads < kind.max_reloads
        has_time = position.free_at < min(kind.shift[1], route.departure + kind.max_duration)
        has_room = len(route) - reloads < kind.max_stops and route.distance < kind.max_distance
        return may_reload and has_time and has_room and self._is_open(kind.end)

    def _under_way(self, own: VehicleType, position: Position) -> VehicleType:
        day, route, free_at = self._day, position.route, position.free_at
        kind = day.vehicle_types[route.vehicle_type]
        path = [kind.start, *position.stops] + [kind.end] * position.is_homeward
        skill = f"the goods on {vehicle_name(day, route.vehicle)}"
        if (here := path[-1]) in day.depots:
            ready, due = (0.0, math.inf) if day.time_windows is None else day.time_windows[here]
            free_at = max(free_at, ready)
            start = self._new(_Stop(here, None, (free_at, max(free_at, due))))
        else:
            start = self._new(_Stop(here, "loaded", (free_at, free_at)))
        firsts = self._firsts[route.vehicle] = self._cargo(position, skill)
        reloads = sum(stop in day.depots for stop in path[1:])
        served = len(path) - 1 - reloads

        def left(limit: float, used: float, least: float = _LEAST_LIMIT) -> Any:
            return None if limit == math.inf else max(least, limit * (1 + 1e-12) - used)

        def count_left(limit: float, used: int) -> int | None:
            return None if limit == math.inf else max(len(firsts), int(limit) - used)

        so_far = dataclasses.replace(route, stops=tuple(path[1:]), breaks=position.breaks)
        declared = [variant.rest_of_day(day, so_far, free_at) for variant in day.variants]
        return dataclasses.replace(
            own,
            count=1,
            start=start,
            fixed_cost=0.0,
            skills=[*own.skills, skill],
            shift=(free_at, max(free_at, kind.shift[1])),
            max_distance=left(kind.max_distance, day.distance(path[:-1], path[1:], kind).sum()),
            max_duration=left(kind.max_duration, free_at - route.departure),
            max_stops=count_left(kind.max_stops, served - len(firsts)),
            max_reloads=None
            if kind.max_reloads == math.inf
            else max(0, int(kind.max_reloads) - reloads),
            **{key: value for changes in declared for key, value in changes.items()},
        )

    def _cargo(self, position: Position, skill: str) -> list[int]:
        """Note what the vehicle holds. Return the stops that it is picked up at once more."""
        day, done = self._day, position.stops
        if position.is_homeward:
            return []

        def trip(stops: Any) -> list[int]:
            return list(takewhile(lambda stop: stop not in day.depots, stops))

        collected = day.pickups[trip(reversed(done))].sum(axis=0)
        firsts = [self._new(_Stop(done[-1], "here", skill=skill, pickup=collected))]
        for one in day.shipments:
            if one.pickup in done and one.delivery not in done:
                firsts.append(self._new(_Stop(done[-1], "here", skill=skill)))
                self._shipments.append(Shipment(firsts[-1], self._number[one.delivery], one.amount))
        for stop in trip(position.route[position.kept - 1 :])[1:]:
            if day.demands[stop].any() and stop in self._number:
                self._on_board[stop] = skill
        return firsts

    def _new(self, stop: _Stop) -> int:
        self._added.append(stop)
        return len(self._stops) + len(self._added) - 1

    def _problem(self) -> Problem:
        day, added, own = self._day, self._added, len(self._stops)
        self._require_loader()
        fields = fields_at(day, [*self._stops, *(one.source for one in added)])
        for key in ("demands", "pickups", "service_times"):
            fields[key][own:] = 0
        for stop, one in enumerate(added, own):
            fields["pickups"][stop] = one.pickup
            if "loading_times" in fields and one.state:
                fields["loading_times"][stop] = 0
        if "prizes" in fields:
            fields["prizes"][own:] = math.inf
            fields["prizes"][[x.delivery for x in self._shipments if x.pickup >= own]] = math.inf
        skills = [
            {*(day.skills[s] if day.skills else ()), self._on_board.get(s, "")} for s in self._stops
        ]
        fields["skills"] = [one - {""} for one in [*skills, *({one.skill} for one in added)]]
        states = ["on board" if stop in self._on_board else None for stop in self._stops]
        if added:
            fields["declared"]["on_board"] = [*states, *(one.state for one in added)]
        self._reset_declared(fields)
        groups = [
            [self._number[s] for s in group] for group in day.groups if group[0] in self._number
        ]
        closed = sum(
            bool(one.kept) and not self._firsts.get(k) for k, one in self._positions.items()
        )
        fields |= {"fleet": self._fleet, "vehicles": None, "name": day.name, "groups": groups}
        fields |= {"shipments": self._shipments, "min_vehicles": max(0, day.min_vehicles - closed)}
        remainder = day.replace(**fields | {"time_windows": self._windows(fields["declared"])})
        vars(remainder)["square_data"] = day.square_data
        return remainder

    def _reset_declared(self, fields: dict[str, Any]) -> None:
        """An added stop has only what says where it is."""
        for field in self._day.declared_fields:
            if field.of == "stop" and not field.at_depots:
                rows = fields["declared"][field.name]
                rows[len(self._stops) :] = [field.default] * len(self._added)

    def _windows(self, declared: dict[str, Any]) -> list[Any]:
        day = self._day
        rows: list[Any] = [(0.0, math.inf)] * day.size
        rows = rows if day.time_windows is None else day.time_windows.tolist()
        for field in (one for one in day.declared_fields if one.extends == "time_windows"):
            rows = [
                day.declared[field.name][k] if k not in day.depots else x
                for k, x in enumerate(rows)
            ]
            del declared[field.name]
        for depot in day.depots:
            rows[depot] = [max(self._now, time) for time in rows[depot]]
        return [*(rows[stop] for stop in self._stops), *(one.window for one in self._added)]

    def _require_loader(self) -> None:
        day = self._day
        starts = {
            len(self._stops) + k for k, one in enumerate(self._added) if one.state == "loaded"
        }
        if any(k.count != 0 and (k.start not in starts or k.reloads) for k in self._fleet):
            return
        waiting = [s for s in self._stops if day.required[s] and s not in self._on_board]
        if names := [day.names[stop] for stop in waiting if day.demands[stop].any()]:
            raise ProblemError(
                f"No vehicle can load the goods for {listed(names)}: all have left, and none may "
                "reload. Add a vehicle or a reload, or give --allow-unserved."
            )

    def _initial(self, problem: Problem) -> Iterator[StoredRoute]:
        for kind, vehicles, first in zip(
            self._fleet, self._vehicles, problem.first_vehicles, strict=False
        ):
            planned = [
                (k, x) for k, x in enumerate(vehicles) if x in self._positions and kind.count != 0
            ]
            for order, (k, vehicle) in enumerate(planned):
                position = self._positions[vehicle]
                rest = [
                    self._number[s] for s in position.route[position.kept :] if s in self._number
                ]
                rest = [s for s in rest if s not in problem.depots or s in kind.reloads]
                stops = [*self._firsts.get(vehicle, ()), *rest]
                yield StoredRoute(stops, first + (k if kind.count else order))


def stranded(
    day: Problem, positions: Mapping[int, Position], vehicles: Collection[int]
) -> dict[Shipment, int]:
    """The shipments that are on board one of these vehicles, each with its vehicle."""
    done = {stop: k for k in vehicles if k in positions for stop in positions[k].stops}
    return {x: done[x.pickup] for x in day.shipments if x.pickup in done and x.delivery not in done}


def _open_customers(
    day: Problem, positions: Mapping[int, Position], out_of_service: Collection[int]
) -> list[int]:
    done = {stop for one in positions.values() for stop in one.stops}
    done |= {stop for group in day.groups if done.intersection(group) for stop in group}
    done |= {one.delivery for one in stranded(day, positions, out_of_service)}
    return [stop for stop in day.customers if stop not in done]
