"""Checks a problem's fleet, and the groups and shipments that tie its stops together."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any

from antloom.errors import ProblemError
from antloom.model.fields import field_named
from antloom.model.fleet import Shipment, Vehicle, VehicleType
from antloom.model.values import Value

MAX_VEHICLE_TYPES = 10_000


def clean_fleet(given: Any, size: int, dimensions: int) -> tuple[VehicleType, ...] | None:
    if given is None:
        return None
    items = (fleet := Value(given, "fleet", "fleet")).items()
    if not 1 <= len(items) <= MAX_VEHICLE_TYPES:
        raise fleet.fault(f"a list of 1 to {MAX_VEHICLE_TYPES:,} vehicle types")
    types = tuple(_clean_type(item, size, dimensions) for item in items)
    if all(one.count == 0 for one in types):
        raise ProblemError("The fleet has no vehicle: every count is 0.", "fleet")
    for id_, count in Counter(id_ for one in types for id_ in one.ids).most_common(1):
        if count > 1:
            raise ProblemError(f"{count} vehicles have the id {id_!r}. Give each its own.", "fleet")
    return types


def _clean_type(item: Value, size: int, dimensions: int) -> VehicleType:
    given = item.record(VehicleType)
    owner = f"vehicle type {given.name!r:.60}" if given.name else item.title

    def value(key: str) -> Value:
        return Value(getattr(given, key), f"{key} of {owner}", "fleet")

    def price(key: str, otherwise: float | None) -> Any:
        return otherwise if getattr(given, key) is None else value(key).number(may_be_zero=True)

    has_capacity = given.capacity is not None
    ends_at_stop = not (given.end is None or given.end == "start")
    reloads = [] if given.reloads is None else value("reloads").items()
    count = value("count").count(may_be_zero=True)
    ids = () if given.ids is None else tuple(str(one.given) for one in value("ids").items())
    if ids and count not in (None, len(ids)):
        raise value("ids").fault(f"a list with a name for each of its {count} vehicles")
    return VehicleType(
        name=str(given.name or ""),
        count=len(ids) or count,
        capacity=value("capacity").amounts(dimensions, are_limits=True) if has_capacity else None,
        start=None if given.start is None else value("start").stop(size),
        end=value("end").stop(size) if ends_at_stop else given.end,
        fixed_cost=price("fixed_cost", None),
        distance_cost=price("distance_cost", 1.0),
        duration_cost=price("duration_cost", 0.0),
        shift=None if given.shift is None else _clean_shift(value("shift")),
        max_distance=value("max_distance").limit(),
        max_duration=value("max_duration").limit(),
        max_stops=value("max_stops").count(),
        speed=None if given.speed is None else value("speed").number(),
        skills=tuple(sorted(value("skills").names())),
        reloads=tuple(dict.fromkeys(one.stop(size) for one in reloads)),
        max_reloads=value("max_reloads").count(may_be_zero=True),
        ids=ids,
        declared=tuple(map(partial(_clean_declared, owner), given.declared)),
    )


def _clean_declared(owner: str, item: tuple[str, Any]) -> tuple[str, Any]:
    field = field_named(item[0])
    assert field
    try:
        return field.name, field.checked(item[1], f"{field.name} of {owner}")
    except ProblemError as error:
        raise ProblemError(str(error), "fleet") from None


def _clean_shift(shift: Value) -> tuple[float, float]:
    if len(ends := shift.items()) != 2:
        raise shift.fault("two times: the earliest departure and the latest end")
    begins, closes = ends[0].number(may_be_zero=True), ends[1].limit(may_be_zero=True)
    if closes is not None and closes < begins:
        raise shift.fault("in order: it ends before it begins")
    return begins, math.inf if closes is None else closes


def resolved_fleet(fields: Mapping[str, Any], dimensions: int) -> tuple[Vehicle, ...]:
    """From a problem's clean fields. Its own keys fill in what a type leaves out."""

    def limit(own: Any, key: str) -> Any:
        return next(one for one in (own, fields[key], math.inf) if one is not None)

    def resolved(number: int, one: VehicleType) -> Vehicle:
        start = fields["depot"] if one.start is None else one.start
        capacity = limit(one.capacity, "capacity")
        return Vehicle(
            name=one.name or f"type {number}",
            count=one.count,
            capacity=capacity if isinstance(capacity, tuple) else (capacity,) * dimensions,
            start=start,
            end=one.end if isinstance(one.end, int) else start,
            open=one.end is None or (one.end == "start" and fields["open_routes"]),
            fixed_cost=limit(one.fixed_cost, "vehicle_cost"),
            distance_cost=one.distance_cost,
            duration_cost=one.duration_cost,
            shift=one.shift or (0.0, math.inf),
            max_distance=limit(one.max_distance, "max_distance"),
            max_duration=limit(one.max_duration, "max_duration"),
            max_stops=one.max_stops or math.inf,
            pace=_pace(one.speed, fields),
            skills=frozenset(one.skills),
            reloads=tuple(one.reloads),
            max_reloads=math.inf if one.max_reloads is None else one.max_reloads,
            ids=tuple(one.ids),
            declared=tuple((for_all | dict(one.declared)).items()),
        )

    for_all = {
        k: x
        for k, x in fields["declared"].items()
        if getattr(field_named(k), "of", "") == "vehicle"
    }
    fleet = fields["fleet"] or [VehicleType(count=fields["vehicles"])]
    return tuple(resolved(number, one) for number, one in enumerate(fleet, 1))


def _pace(speed: float | None, fields: Mapping[str, Any]) -> float:
    usual: float = fields["speed"] if fields["durations"] is None else 1.0
    return usual / speed if speed else 1.0


def depots_of(fleet: Sequence[VehicleType] | None, depot: int) -> tuple[int, ...]:
    """The problem's own depot comes first, unless no vehicle starts or ends there."""
    types = fleet or [VehicleType()]
    starts = [depot if one.start is None else one.start for one in types]
    ends = [one.end for one in types if isinstance(one.end, int)]
    reloads = [stop for one in types for stop in one.reloads]
    first = depot if depot in starts + ends else starts[0]
    return tuple(dict.fromkeys([first, *starts, *ends, *reloads]))


class Ties:
    """Cleans groups and shipments. A customer may be in one of them at most."""

    def __init__(self, names: Sequence[str], depots: Collection[int]) -> None:
        self._names, self._depots = names, depots
        self._tied_by: dict[int, str] = {}

    def has(self, stop: int) -> bool:
        return stop in self._tied_by

    def groups(self, given: Any) -> tuple[tuple[int, ...], ...]:
        groups = []
        for group in Value(() if given is None else given, "groups", "groups").items():
            if not (members := group.items()):
                raise group.fault("a list of one or more customers")
            groups.append(tuple(self._customer(member, group.title) for member in members))
        return tuple(groups)

    def shipments(self, given: Any, dimensions: int) -> tuple[Shipment, ...]:
        items = Value(() if given is None else given, "shipments", "shipments").items()
        return tuple(self._shipment(item, dimensions) for item in items)

    def _shipment(self, item: Value, dimensions: int) -> Shipment:
        given = item.record(Shipment)
        pickup, delivery, amount = (
            Value(value, f"{key} of {item.title}", item.field) for key, value in vars(given).items()
        )
        if not amount.is_list and amount.given == 0:
            amount = Value([0] * dimensions, amount.title, amount.field)
        return Shipment(
            self._customer(pickup, item.title),
            self._customer(delivery, item.title),
            amount.amounts(dimensions, are_limits=False),
        )

    def _customer(self, value: Value, tie: str) -> int:
        stop = value.stop(len(self._names))
        if stop in self._depots:
            message = f"{tie} has stop {self._names[stop]}, which is a depot; it takes customers."
            raise ProblemError(message, value.field, stop)
        if stop in self._tied_by:
            found = f"Stop {self._names[stop]} is in {self._tied_by[stop]}, and again in {tie}"
            advice = "Give it once; a second visit to the same place needs a stop of its own."
            raise ProblemError(f"{found}. {advice}", value.field, stop)
        self._tied_by[stop] = tie
        return stop
