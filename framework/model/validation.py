"""Turns the arguments of `Problem` into clean, read-only fields, or says what is wrong."""

import operator
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antloom.errors import ProblemError, suggestion
from antloom.model.fields import ProblemField, as_lists, declared_fields, field_named
from antloom.model.fleet import Shipment, VehicleType
from antloom.model.fleet_validation import Ties, clean_fleet, depots_of
from antloom.model.metrics import METRICS, ROUNDINGS, SPHERICAL
from antloom.model.values import MAX_MAGNITUDE, Value

MAX_STOPS = 1_000_000


class UnknownFieldError(ProblemError, TypeError):
    """As for any unexpected keyword, it is a TypeError too."""


def validated(given: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """`given` has the arguments of `Problem` itself, and `new` those that variants declare."""
    try:
        return ProblemValidator(given, new).fields()
    except ProblemError as error:
        key = error.field or ""
        if not (key and (richer := richer_form(key, given.get(key)))) or richer.name in new:
            raise
    validator = ProblemValidator(given, new)
    value = richer.cleaned(given[key], validator.names, validator.depots)
    assert richer.simplify
    return validated(given | {key: richer.simplify(value)}, new | {richer.name: value})


def richer_form(key: str, rows: Any) -> ProblemField | None:
    """The declared field that may take a value whose rows hold lists, where numbers are usual."""
    richer = next((one for one in declared_fields().values() if one.extends == key), None)
    rows = as_lists(rows) if richer else None
    items = (x for row in rows if isinstance(row, list) for x in row) if type(rows) is list else ()
    return richer if any(isinstance(item, list) for item in items) else None


class ProblemValidator:
    def __init__(self, given: dict[str, Any], new: dict[str, Any]) -> None:
        self.given, self.new = given, new
        self.size = self._count_stops()
        self.names = self._names()
        self.dimensions = self._count_dimensions()
        self.fleet = clean_fleet(given["fleet"], self.size, self.dimensions)
        self.depots = depots_of(self.fleet, self._value("depot").stop(self.size))

    def fields(self) -> dict[str, Any]:
        ties = Ties(self.names, self.depots)
        groups = ties.groups(self.given["groups"])
        return {
            "coordinates": self._coordinates(),
            "distances": self._matrix("distances"),
            "durations": self._matrix("durations"),
            "demands": self._load("demands"),
            "pickups": self._load("pickups"),
            "service_times": self._service_times(),
            "time_windows": self._time_windows(),
            "capacity": self._capacity(),
            "vehicles": self._vehicles(),
            "max_distance": self._value("max_distance").limit(),
            "max_length": self._value("max_length").limit(),
            "max_duration": self._value("max_duration").limit(),
            "open_routes": self._flag("open_routes"),
            "depot": self.depots[0],
            "metric": self._choice("metric", METRICS),
            "rounding": self._choice("rounding", ROUNDINGS),
            "speed": self._value("speed").number(),
            "vehicle_cost": self._value("vehicle_cost").number(may_be_zero=True),
            "objective": self._choice("objective", ("cost", "vehicles", "longest")),
            "clock_times": self._flag("clock_times"),
            "names": self.names,
            "name": str(self.given["name"]),
            "data": self._data(),
            "best_known": self._value("best_known").limit(),
            "fleet": self.fleet,
            "skills": self._skills(),
            "prizes": self._prizes(groups),
            "allow_unserved": self._flag("allow_unserved"),
            "groups": groups,
            "shipments": ties.shipments(self.given["shipments"], self.dimensions),
            "min_vehicles": self._value("min_vehicles").count(may_be_zero=True) or 0,
            "lateness_cost": self._lateness_cost(),
            "load_cost": self._value("load_cost").number(may_be_zero=True),
            "parameters": self._parameters(),
            "loading_times": self._loading_times(),
            "ids": self._ids(),
            "units": self._units(),
            "details": self._details(),
            "declared": self._declared(ties),
        }

    def _count_stops(self) -> int:
        for field in ("coordinates", "distances"):
            if (values := self.given[field]) is not None:
                size = operator.length_hint(values)
                if not 1 <= size <= MAX_STOPS:
                    rule = f"from 1 to {MAX_STOPS:,} rows, one for each stop"
                    raise ProblemError(f"{field} must have {rule}; it has {size:,}.", field)
                return size
        raise ProblemError("A problem needs coordinates or distances.")

    def _names(self) -> tuple[str, ...]:
        names = self.given["names"]
        names = tuple(map(str, range(self.size) if names is None else names))
        if len(names) != self.size:
            raise ProblemError(f"There are {len(names)} names for {self.size} stops.", "names")
        return names

    def _count_dimensions(self) -> int:
        """By the first load that is given, or else by the first capacity."""
        for field in ("demands", "pickups"):
            if (rows := self._value(field)).is_list and operator.length_hint(rows.given):
                first = Value(next(iter(rows.given)), field, field)
                return max(1, len(first.items())) if first.is_list else 1
        for field, cls, key in (
            ("shipments", Shipment, "amount"),
            ("fleet", VehicleType, "capacity"),
        ):
            for item in [] if self.given[field] is None else self._value(field).items():
                if (amount := Value(getattr(item.record(cls), key), key, field)).is_list:
                    return max(1, len(amount.items()))
        capacity = self._value("capacity")
        return max(1, len(capacity.items())) if capacity.is_list else 1

    def _array(self, field: str, *shapes: tuple[int, ...]) -> NDArray[np.float64]:
        try:
            values = np.array(self.given[field], np.float64, order="C")
        except (TypeError, ValueError, OverflowError) as error:
            raise ProblemError(f"{field} must be an array of numbers: {error}", field) from None
        if values.shape == (self.size, 1) and field in ("demands", "pickups"):
            values = values[:, 0].copy()
        if values.shape not in shapes:
            wanted = " or ".join(map(str, shapes))
            raise ProblemError(f"{field} has shape {values.shape}; it must be {wanted}.", field)
        return values

    def _refuse(self, field: str, values: NDArray[Any], bad: NDArray[Any], rule: str) -> None:
        if not bad.any():
            return
        where = tuple(np.argwhere(bad)[0])
        place = f"of stop {self.names[where[0]]}"
        if field in ("distances", "durations"):
            place = f"from stop {self.names[where[0]]} to stop {self.names[where[1]]}"
        message = f"{field} {place}: {values[where]:.12g} is not allowed; {rule}."
        raise ProblemError(message, field, int(where[0]))

    def _require_finite(self, field: str, values: NDArray[Any], *, or_inf: bool = False) -> None:
        allowed = (np.abs(values) <= MAX_MAGNITUDE) | (or_inf & (values == np.inf))
        self._refuse(field, values, ~allowed, f"give a number no larger than {MAX_MAGNITUDE:g}")

    def _amounts(self, field: str, *more: int) -> NDArray[np.float64]:
        if self.given[field] is None:
            return np.zeros((self.size, *more))
        values = self._array(field, (self.size, *more))
        self._require_finite(field, values)
        self._refuse(field, values, values < 0, "it must not be negative")
        return values

    def _load(self, field: str) -> NDArray[np.float64]:
        values = self._amounts(field, *[self.dimensions] * (self.dimensions > 1))
        at_depot = (np.isin(np.arange(self.size), self.depots) & (values.T != 0)).T
        self._refuse(field, values, at_depot, "this stop is the depot, so it must be 0")
        return _frozen(values)

    def _service_times(self) -> NDArray[np.float64]:
        values = self._amounts("service_times")
        values[list(self.depots)] = 0
        return _frozen(values)

    def _coordinates(self) -> NDArray[np.float64] | None:
        if self.given["coordinates"] is None:
            return None
        points = self._array("coordinates", (self.size, 2), (self.size, 3))
        self._require_finite("coordinates", points)
        if self.given["metric"] in SPHERICAL:
            rule = "latitude lies within 90 degrees of 0, and longitude within 360"
            self._refuse("coordinates", points, np.abs(points[:, :2]) > (90, 360), rule)
        return _frozen(points)

    def _matrix(self, field: str) -> NDArray[np.float64] | None:
        if self.given[field] is None:
            return None
        matrix = self._array(field, (self.size, self.size))
        np.fill_diagonal(matrix, 0)  # never driven, and files fill it with anything
        self._require_finite(field, matrix, or_inf=True)
        self._refuse(field, matrix, matrix < 0, "it must not be negative")
        return _frozen(matrix)

    def _time_windows(self) -> NDArray[np.float64] | None:
        if self.given["time_windows"] is None:
            return None
        windows = self._array("time_windows", (self.size, 2))
        ready, due = windows.T
        self._require_finite("time_windows", ready)
        self._require_finite("time_windows", due, or_inf=True)
        self._refuse("time_windows", windows, windows < 0, "it must not be negative")
        if (due < ready).any():
            rule = f"the window closes before it opens at {ready[due < ready][0]:.12g}"
            self._refuse("time_windows", due, due < ready, rule)
        return _frozen(windows)

    def _value(self, field: str) -> Value:
        return Value(self.given[field], field, field)

    def _vehicles(self) -> int | None:
        vehicles = self._value("vehicles").count()
        if vehicles is not None and self.fleet:
            message = "There are both a fleet and a number of vehicles. Give each type its count."
            raise ProblemError(message, "vehicles")
        return vehicles

    def _capacity(self) -> Any:
        if self.given["capacity"] is None:
            return None
        return self._value("capacity").amounts(self.dimensions, are_limits=True)

    def _lateness_cost(self) -> float | None:
        if self.given["lateness_cost"] is None:
            return None
        return self._value("lateness_cost").number(may_be_zero=True)

    def _skills(self) -> tuple[frozenset[str], ...] | None:
        if self.given["skills"] is None:
            return None
        if len(rows := self._value("skills").items()) != self.size:
            raise ProblemError(f"skills has {len(rows)} rows for {self.size} stops.", "skills")
        needs = [frozenset() if k in self.depots else row.names() for k, row in enumerate(rows)]
        return tuple(needs) if any(needs) else None

    def _prizes(self, groups: tuple[tuple[int, ...], ...]) -> NDArray[np.float64] | None:
        if self.given["prizes"] is None:
            return None
        values = self._array("prizes", (self.size,))
        values[np.isnan(values)] = np.inf  # that is what None becomes
        values[list(self.depots)] = np.inf
        self._require_finite("prizes", values, or_inf=True)
        self._refuse("prizes", values, values < 0, "it must not be negative")
        is_grouped = np.isin(np.arange(self.size), [stop for group in groups for stop in group])
        rule = "this stop is in a group, of which one is always served, so leave its prize empty"
        self._refuse("prizes", values, is_grouped & np.isfinite(values), rule)
        return _frozen(values) if np.isfinite(values).any() else None

    def _declared(self, ties: Ties) -> dict[str, Any]:
        """Values that are only handed on are not checked again, unless they depend on the stops."""
        values = {}
        for name, value in {**(self.given["declared"] or {}), **self.new}.items():
            if (field := field_named(name)) is None:
                advice = suggestion(name, [*self.given, *declared_fields()])
                raise UnknownFieldError(f"A problem has no field {name!r}. {advice}", name)
            if value is not None and (name in self.new or field.of in ("stop", "waypoints")):
                value = field.cleaned(value, self.names, self.depots)
            if value is not None:
                values[name] = value
                for stop in value if field.of == "waypoints" else ():
                    self._require_waypoint(Value(stop, f"A stop in {name}", name), ties)
        return values

    def _require_waypoint(self, value: Value, ties: Ties) -> None:
        stop = value.stop(self.size)
        if stop in self.depots or ties.has(stop) or self._has_orders[stop]:
            found = "is a depot" if stop in self.depots else "has an order"
            advice = "Give it a stop of its own, at the same place."
            message = f"Stop {self.names[stop]} is in {value.field}, but it {found}. {advice}"
            raise ProblemError(message, value.field, stop)

    @cached_property
    def _has_orders(self) -> NDArray[np.bool_]:
        loads = (self._load("demands") + self._load("pickups")).reshape(self.size, -1)
        return np.asarray(np.logical_or(loads.any(axis=1), list(map(bool, self._skills() or [0]))))

    def _loading_times(self) -> NDArray[np.float64] | None:
        values = self._amounts("loading_times")
        values[~np.isin(np.arange(self.size), self.depots)] = 0
        return _frozen(values) if values.any() else None

    def _ids(self) -> tuple[str, ...] | None:
        if self.given["ids"] is None:
            return None
        ids = tuple(str(one.given) for one in self._value("ids").items())
        if not len(ids) == len(set(ids)) == self.size:
            found = f"There are {len(set(ids))} different ids for {self.size} stops"
            raise ProblemError(f"{found}. Give each stop its own.", "ids")
        return None if ids == self.names else ids

    def _units(self) -> dict[str, Any]:
        given = {} if self.given["units"] is None else self.given["units"]
        if isinstance(given, Mapping) and given.keys() <= {"distance", "time", "load"}:
            loads = given.get("load", [""] * self.dimensions)
            loads = tuple(loads) if isinstance(loads, list | tuple) else (loads,)
            names = (given.get("distance", ""), given.get("time", ""), *loads)
            if len(loads) == self.dimensions and all(isinstance(one, str) for one in names):
                return {key: unit for key, unit in {**given, "load": loads}.items() if any(unit)}
        rule = (
            "like {'distance': 'km', 'time': 'min', 'load': ['kg']}, with a load's every dimension"
        )
        raise self._value("units").fault(rule)

    def _details(self) -> dict[str, tuple[str, ...]]:
        if not isinstance(given := self.given["details"] or {}, Mapping):
            raise self._value("details").fault("like {'phone': ['', '555 0100']}")
        details = {}
        for heading, cells in given.items():
            column = Value(cells, f"details {heading!r:.60}", "details")
            if len(items := column.items()) != self.size:
                raise column.fault(f"a list with a text for each of the {self.size} stops")
            details[str(heading)] = tuple("" if x.given is None else str(x.given) for x in items)
        return details

    def _parameters(self) -> dict[str, dict[str, Any]]:
        given = self.given["parameters"] or {}
        if not (isinstance(given, Mapping) and all(isinstance(x, Mapping) for x in given.values())):
            raise self._value("parameters").fault("like {'mylab.fridge': {'size': 3}}")
        return {str(name): dict(values) for name, values in given.items()}

    def _flag(self, field: str) -> bool:
        if not isinstance(value := self.given[field], bool | np.bool_):
            raise ProblemError(f"{field} is {value!r}; it must be true or false.", field)
        return bool(value)

    def _choice(self, field: str, choices: Iterable[str]) -> str:
        if not isinstance(value := self.given[field], str) or value not in choices:
            raise ProblemError(f"Unknown {field} {value!r}. {suggestion(value, choices)}", field)
        return value

    def _data(self) -> dict[str, Any]:
        data = {}
        for key, value in (self.given["data"] or {}).items():
            try:
                values = np.array(value)
            except ValueError:
                raise ProblemError(f"data '{key}' has rows of unequal length.", "data") from None
            if values.ndim and len(values) != self.size:
                message = f"data '{key}' has {len(values)} rows for {self.size} stops."
                raise ProblemError(message, "data")
            data[key] = _frozen(values) if values.ndim else values.item()
        return data


def _frozen(values: NDArray[Any]) -> NDArray[Any]:
    values.flags.writeable = False
    return values
