"""The rest of a day as a problem of its own.

A vehicle that is under way becomes a type of its own, which starts where it will next be free, with
what is left of its limits. A stop at that place stands for the vehicle's being there, so that it is
used whether or not it gets more to do.
"""

import dataclasses
import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from antloom.errors import ProblemError
from antloom.formats.solutions.vehicles import StoredRoute
from antloom.model.fleet import Shipment, VehicleType
from antloom.model.plan import Route
from antloom.model.problem import Problem
from antloom.model.subsets import fields_at
from antloom.model.vehicles import stops_name_vehicles, vehicle_name
from antloom.replanning.past import Position, stranded
from antloom.replanning.under_way import UnderWay, hours_of
from antloom.text.wording import listed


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
        problem: The stops and vehicles that are left; None if there are no stops or no vehicles.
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
        self._firsts: dict[int, list[int]] = {}  # by vehicle, the added stops that it begins with
        self._add_fleet(out_of_service)
        has_work = len(self._stops) > len(day.depots) + len(day.waypoints)
        has_vehicle = any(kind.count != 0 for kind in self._fleet)
        self.problem = self._problem() if has_work and has_vehicle else None
        self.initial = list(self._initial(self.problem)) if self.problem else []

    def restored(self, routes: Collection[Route]) -> dict[int, list[int]]:
        """By vehicle, the day's stops that follow its settled ones."""
        return dict(zip(self.vehicles_of(routes), map(self._in_day, routes), strict=True))

    def vehicles_of(self, routes: Collection[Route]) -> list[int]:
        """Their places in the day's fleet. Of like vehicles, each keeps most of its stops."""
        assert self.problem
        planned = {s: vehicle for vehicle, one in self._positions.items() for s in one.route}
        chosen: list[int] = []
        for route in routes:
            alike = self._vehicles[route.vehicle_type]
            own = alike[route.vehicle - self.problem.first_vehicles[route.vehicle_type]]
            free = [] if stops_name_vehicles(self._day) else [x for x in alike if x not in chosen]
            shared = Counter(map(planned.get, self._in_day(route)))
            merits = {x: (shared[x], x not in self._positions) for x in free}
            chosen.append(max(merits, key=merits.__getitem__, default=own))
        return chosen

    def _in_day(self, route: Route) -> list[int]:
        return [self._stops[stop] for stop in route if stop < len(self._stops)]

    def _add_fleet(self, out_of_service: Collection[int]) -> None:
        day, number = self._day, self._number
        gone = {*out_of_service, *(k for k, one in self._positions.items() if one.kept)}
        closed = [depot for depot in day.depots if hours_of(day, depot)[1] <= self._now]
        for k, given in enumerate(day.fleet or [VehicleType(count=day.vehicles)]):
            kind, places = day.vehicle_types[k], range(*day.first_vehicles[k : k + 2])
            own = dataclasses.replace(
                given,
                name=kind.name,
                start=number[kind.start],
                end=None if kind.open else number[kind.end],
                reloads=[number[depot] for depot in kind.reloads if depot not in closed],
                ids=(),
            )
            for vehicle in sorted(place for place in gone if place in places):
                state = (
                    None if vehicle in out_of_service else UnderWay(day, self._positions[vehicle])
                )
                if state and state.can_go_on:
                    self._add(self._going_on(own, vehicle, state), [vehicle])
                else:  # a stop may still be assigned to it
                    self._add(
                        dataclasses.replace(own, name=vehicle_name(day, vehicle), count=0), []
                    )
            can_start = kind.start not in closed and self._now < kind.shift[1]
            others = [place for place in places if can_start and place not in gone]
            is_unlimited = kind.count is None and can_start and not stops_name_vehicles(day)
            self._add(dataclasses.replace(own, count=None if is_unlimited else len(others)), others)
        for depot in closed:  # one at which nobody may reload any more would become a customer
            self._add(VehicleType(count=0, start=number[depot]), [])

    def _add(self, kind: VehicleType, vehicles: list[int]) -> None:
        if stops_name_vehicles(self._day):
            kind = dataclasses.replace(kind, ids=[vehicle_name(self._day, k) for k in vehicles])
        self._fleet.append(kind)
        self._vehicles.append(vehicles)

    def _going_on(self, own: VehicleType, vehicle: int, state: UnderWay) -> VehicleType:
        skill = f"the goods on {vehicle_name(self._day, vehicle)}"
        is_at_depot = state.place in self._day.depots
        start = self._new(_Stop(state.place, None if is_at_depot else "loaded", state.start_window))
        firsts = self._firsts[vehicle] = []
        if not self._positions[vehicle].is_homeward:
            here = _Stop(
                state.place, "here", (0.0, math.inf if is_at_depot else state.free_at), skill
            )
            firsts.append(self._new(here._replace(pickup=state.collected())))
            for one in state.shipments():  # they are picked up here once more
                firsts.append(self._new(here))
                self._shipments.append(Shipment(firsts[-1], self._number[one.delivery], one.amount))
            self._on_board |= dict.fromkeys(state.deliveries(), skill)
        keys: dict[str, Any] = {"count": 1, "start": start, "skills": [*own.skills, skill]}
        return dataclasses.replace(own, **keys | state.limits(len(firsts)))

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
        fields |= {"fleet": self._fleet, "vehicles": None, "name": day.name, "groups": groups}
        fields |= {"shipments": self._shipments, "min_vehicles": self._fewest_routes()}
        remainder = day.replace(**fields | {"time_windows": self._windows(fields["declared"])})
        vars(remainder)["square_data"] = day.square_data
        return remainder

    def _fewest_routes(self) -> int:
        """Routes that have ended count towards the day's."""
        ended = [k for k, one in self._positions.items() if one.kept and not self._firsts.get(k)]
        return max(0, self._day.min_vehicles - len(ended))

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
        for k, (kind, vehicles) in enumerate(zip(self._fleet, self._vehicles, strict=True)):
            planned = [vehicle for vehicle in vehicles if vehicle in self._positions]
            for order, vehicle in enumerate(planned):
                position = self._positions[vehicle]
                left = (s for s in position.route[position.kept :] if s in self._number)
                rest = [self._number[stop] for stop in left]
                rest = [s for s in rest if s not in problem.depots or s in kind.reloads]
                place = problem.first_vehicles[k] + (
                    vehicles.index(vehicle) if kind.count else order
                )
                yield StoredRoute([*self._firsts.get(vehicle, ()), *rest], place)


def _open_customers(
    day: Problem, positions: Mapping[int, Position], out_of_service: Collection[int]
) -> list[int]:
    done = {stop for one in positions.values() for stop in one.stops}
    done |= {stop for group in day.groups if done.intersection(group) for stop in group}
    done |= {one.delivery for one in stranded(day, positions, out_of_service)}
    return [stop for stop in day.customers if stop not in done]
