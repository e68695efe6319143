"""A routing problem, in the user's own units and order of stops."""

import dataclasses
import itertools
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property, reduce
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antloom.model.features import FEATURES
from antloom.model.fields import ProblemField, configured, declared_value, field_named, owner_of
from antloom.model.fleet import Shipment, Vehicle, VehicleType
from antloom.model.fleet_validation import depots_of, resolved_fleet
from antloom.model.metrics import METRICS, ROUNDINGS, Metric, Rounding
from antloom.model.subsets import subset_fields, subset_stops
from antloom.model.validation import validated

Floats = NDArray[np.float64]
Objective = Literal["cost", "vehicles", "longest"]

# What a problem that release 1 pickled lacks.
_SINCE_RELEASE_1: dict[str, Any] = {
    **dict.fromkeys(("fleet", "skills", "prizes", "lateness_cost")),
    "allow_unserved": False,
    "groups": (),
    "shipments": (),
    "min_vehicles": 0,
    "load_cost": 0.0,
    "parameters": {},
}
_SINCE_RELEASE_2: dict[str, Any] = {"loading_times": None, "ids": None, "units": {}, "details": {}}
_OF_PLUGINS = ("declared_fields", "variants", "timetable")
_MINUTES = {"s": 1 / 60, "min": 1.0, "h": 60.0}


@dataclasses.dataclass(frozen=True, init=False, eq=False, repr=False)
class Problem:
    """Stops, the ways between them, and the rules for a route. Immutable.

    A stop is its position in the arrays, counted from 0. Give `coordinates`, `distances` or both;
    all else is optional, and the data given decides which constraints are active.

    Args:
        coordinates: A row of (x, y) or (x, y, z) a stop; (latitude, longitude) on a sphere.
        distances: `distances[i, j]` from i to j. An infinite arc cannot be driven.
        durations: Travel times. Without them an arc takes its distance divided by `speed`.
        demands: What each stop receives from the depot: a number, or one for each dimension of
            the loads, such as weight and volume.
        pickups: What each stop sends back to the depot.
        service_times: Time spent at each stop. A depot's is ignored; see `loading_times`.
        time_windows: A row of (ready, due) a stop, for the start of service. A depot's row
            bounds departure and return.
        capacity: The most a vehicle holds at any point.
        vehicles: The most routes allowed. 1 makes the problem a tour.
        max_distance: Limit on a route's distance.
        max_length: Limit on a route's distance plus service times (VRPLIB's `DISTANCE`).
        max_duration: Limit on a route's travel, service and unavoidable waiting.
        open_routes: Routes end at their last customer: the way back is free and takes no time.
        depot: The depot's position.
        metric: How distances follow from coordinates.
        rounding: How each distance is rounded.
        speed: Distance per unit of time.
        vehicle_cost: Added to the cost once for every route.
        objective: "cost"; or first "vehicles", the fewest routes, or "longest", the least
            duration of the longest route, and then cost.
        clock_times: Times count from midnight, and are shown as clock times. They are minutes,
            unless `units` says "s" or "h".
        names: The user's own name or id for each stop.
        name: The problem's name, for reports.
        data: Data for plugins' constraints: a single value, an array with a row a stop, or a
            square array with a row and a column a stop.
        best_known: The best cost known, for reports. The search never sees it.
        fleet: Vehicle types, in place of `vehicles`. A stop that one names is a depot.
        skills: For each stop, the names of which its vehicle needs all.
        prizes: For each stop, what is added to the cost if it is left out; None if it must be
            served.
        allow_unserved: Serve as many of the stops without a prize as can be, then at least cost.
        groups: Lists of stops, of which exactly one each is served.
        shipments: Goods that one vehicle takes from one customer to another.
        min_vehicles: At least so many routes have a customer.
        lateness_cost: Makes customers' due times soft, at this price for a unit of time.
        load_cost: The price of carrying a unit of load, in its first dimension, a unit of distance.
        parameters: Of plugins' constraints and terms: `{"mylab.fridge": {"size": 3}}`.
        loading_times: For each depot, the time spent there before every trip; 0 at other stops.
        ids: A unique id for each stop, beside its name. Plans are matched to stops by it.
        units: What plans call the units, as in `{"distance": "km", "time": "min", "load": ["kg"]}`.
            Nothing is converted.
        details: Text that plans carry along, by heading, as in `{"phone": [...]}`.
        declared: The checked values of the fields below, by name, as another problem has them.
        fields: The [fields that variants add](variants.md). Each is also an attribute.
    """

    coordinates: Floats | None
    distances: Floats | None
    durations: Floats | None
    demands: Floats
    pickups: Floats
    service_times: Floats
    time_windows: Floats | None
    capacity: Any
    vehicles: int | None
    max_distance: float | None
    max_length: float | None
    max_duration: float | None
    open_routes: bool
    depot: int
    metric: Metric
    rounding: Rounding
    speed: float
    vehicle_cost: float
    objective: Objective
    clock_times: bool
    names: tuple[str, ...]
    name: str
    data: Mapping[str, Any]
    best_known: float | None
    fleet: tuple[VehicleType, ...] | None
    skills: tuple[frozenset[str], ...] | None
    prizes: Floats | None
    allow_unserved: bool
    groups: tuple[tuple[int, ...], ...]
    shipments: tuple[Shipment, ...]
    min_vehicles: int
    lateness_cost: float | None
    load_cost: float
    parameters: Mapping[str, Mapping[str, Any]]
    loading_times: Floats | None
    ids: tuple[str, ...] | None
    units: Mapping[str, Any]
    details: Mapping[str, tuple[str, ...]]
    declared: Mapping[str, Any]

    def __init__(
        self,
        *,
        coordinates: ArrayLike | None = None,
        distances: ArrayLike | None = None,
        durations: ArrayLike | None = None,
        demands: ArrayLike | None = None,
        pickups: ArrayLike | None = None,
        service_times: ArrayLike | None = None,
        time_windows: ArrayLike | None = None,
        capacity: float | Sequence[float] | None = None,
        vehicles: int | None = None,
        max_distance: float | None = None,
        max_length: float | None = None,
        max_duration: float | None = None,
        open_routes: bool = False,
        depot: int = 0,
        metric: Metric = "euclidean",
        rounding: Rounding = "exact",
        speed: float = 1.0,
        vehicle_cost: float = 0.0,
        objective: Objective = "cost",
        clock_times: bool = False,
        names: Sequence[object] | None = None,
        name: str = "",
        data: Mapping[str, Any] | None = None,
        best_known: float | None = None,
        fleet: Sequence[VehicleType | Mapping[str, Any]] | None = None,
        skills: Sequence[Collection[str]] | None = None,
        prizes: Sequence[float | None] | ArrayLike | None = None,
        allow_unserved: bool = False,
        groups: Sequence[Sequence[int]] | None = None,
        shipments: Sequence[Shipment | Mapping[str, Any]] | None = None,
        min_vehicles: int | None = 0,
        lateness_cost: float | None = None,
        load_cost: float = 0.0,
        parameters: Mapping[str, Mapping[str, Any]] | None = None,
        loading_times: ArrayLike | None = None,
        ids: Sequence[object] | None = None,
        units: Mapping[str, Any] | None = None,
        details: Mapping[str, Sequence[object]] | None = None,
        declared: Mapping[str, Any] | None = None,
        **fields: Any,
    ) -> None:
        given = {key: value for key, value in locals().items() if key not in ("self", "fields")}
        self.__dict__.update(validated(given, fields))
        for variant in self.variants:
            variant.require_valid(self)

    def __getattr__(self, name: str) -> Any:
        return declared_value(vars(self).get("declared", {}), name, "Problem")

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in _OF_PLUGINS}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "declared" not in state:
            times = state.pop(key := "release_times", None)
            state["declared"] = {} if times is None else {key: times}
        self.__dict__.update(_SINCE_RELEASE_1 | _SINCE_RELEASE_2 | state)

    def __repr__(self) -> str:
        return f"<Problem {self.name or 'without a name'}: {self.customer_count} customers>"

    def _repr_html_(self) -> str:
        from antloom.plots.notebook import problem_html

        return problem_html(self)

    @property
    def size(self) -> int:
        """The number of stops, depots included."""
        return len(self.names)

    @property
    def customers(self) -> list[int]:
        """Every stop but the depots and the waypoints."""
        others = {*self.depots, *self.waypoints}
        return [stop for stop in range(self.size) if stop not in others]

    @property
    def customer_count(self) -> int:
        """The number of customers."""
        return self.size - len(self.depots) - len(self.waypoints)

    @cached_property
    def depots(self) -> tuple[int, ...]:
        """`depot`, and every other stop at which a vehicle starts, ends or reloads."""
        return depots_of(self.fleet, self.depot)

    @cached_property
    def waypoints(self) -> tuple[int, ...]:
        """The stops, other than depots, that routes may visit any number of times."""
        lists = (self.declared[one.name] for one in self.declared_fields if one.of == "waypoints")
        return tuple(dict.fromkeys(stop for stops in lists for stop in stops))

    @cached_property
    def repeatable(self) -> tuple[int, ...]:
        """The stops that a route may visit any number of times: reloads, then waypoints."""
        reloads = (stop for kind in self.vehicle_types for stop in kind.reloads)
        return (*dict.fromkeys(reloads), *self.waypoints)

    @cached_property
    def declared_fields(self) -> tuple[ProblemField, ...]:
        # Those that it uses, or one of its vehicle types does.
        names = [*self.declared, *(key for one in self.fleet or () for key, _ in one.declared)]
        return tuple(field for name in dict.fromkeys(names) if (field := field_named(name)))

    @cached_property
    def variants(self) -> tuple[Any, ...]:
        # A component for each variant whose fields it uses.
        names = [*self.declared, *(one.name for one in self.declared_fields)]
        return tuple(
            configured(cls, self.parameters) for cls in dict.fromkeys(map(owner_of, names))
        )

    @cached_property
    def timetable(self) -> Any:
        """The `Timetable` of its variants, or None."""
        own = [one for variant in self.variants if (one := variant.timetable(self)) is not None]
        return reduce(lambda first, second: first.then(second), own) if own else None

    @property
    def has_matrix(self) -> bool:
        """Whether some arcs come from a matrix, so that a way by other stops may be the shorter."""
        own = map(self.roads_of, self.vehicle_types)
        return self.distances is not None or self.durations is not None or any(own)

    def roads_of(self, vehicle: Vehicle | None) -> tuple[Floats, Floats] | None:
        """A vehicle type's own distances and durations, if a variant gives it such."""
        answers = (variant.roads(self, vehicle) for variant in self.variants if vehicle)
        return next(filter(None, answers), None)

    def driving_price(self, vehicle: Vehicle) -> float:
        # The cost of a unit of its travel time.
        return float(sum(variant.driving_price(self, vehicle) for variant in self.variants))

    @cached_property
    def importance(self) -> NDArray[np.int64]:
        """For each stop, as how many stops it counts if `allow_unserved` leaves it out."""
        more = (variant.importance(self) for variant in self.variants if self.allow_unserved)
        return np.ones(self.size, np.int64) + sum(np.asarray(x) for x in more if x is not None)

    @property
    def unit_minutes(self) -> float | None:
        # The minutes in its unit of time, if that is known.
        return _MINUTES.get(self.units.get("time", ""), 1.0 if self.clock_times else None)

    @property
    def dimensions(self) -> int:
        """How many numbers a load has."""
        return self.demands.size // self.size

    @cached_property
    def vehicle_types(self) -> tuple[Vehicle, ...]:
        """The fleet with every default filled in. A problem without a `fleet` has one type."""
        return resolved_fleet(vars(self), self.dimensions)

    @cached_property
    def first_vehicles(self) -> tuple[int, ...]:
        """Each type's first place in the fleet, and last the fleet's size.

        The types' counts are laid end to end. One without a limit has a place for each customer.
        """
        most = max(1, self.customer_count)
        counts = (most if one.count is None else one.count for one in self.vehicle_types)
        return (0, *itertools.accumulate(counts))

    @cached_property
    def features(self) -> frozenset[str]:
        """What it has beyond one depot and one plain type of vehicle, as in `Component.handles`."""
        has = {
            "vehicle_types": self.short_keys() is None,
            "depots": len(self.depots) > 1,
            "dimensions": self.dimensions > 1,
            "optional": self.prizes is not None or self.allow_unserved,
            "groups": bool(self.groups),
            "shipments": bool(self.shipments),
            "reloads": any(one.reloads for one in self.vehicle_types),
            "waypoints": bool(self.waypoints),
        }
        return frozenset(name for name in FEATURES if has[name])

    @cached_property
    def shipped(self) -> Floats:
        """How shipments change the load at each stop: up at a pickup, and down at a delivery."""
        change = np.zeros(self.demands.shape)
        for one in self.shipments:
            change[one.pickup], change[one.delivery] = one.amount, np.negative(one.amount)
        return change

    @cached_property
    def required(self) -> NDArray[np.bool_]:
        """For each stop, whether every feasible plan serves it."""
        required = np.full(self.size, True) if self.prizes is None else np.isinf(self.prizes)
        for one in self.shipments:
            required[[one.pickup, one.delivery]] = required[one.pickup] or required[one.delivery]
        alternatives = [stop for group in self.groups if len(group) > 1 for stop in group]
        required[[*self.depots, *self.waypoints, *alternatives]] = False
        return required & (not self.allow_unserved)

    def short_keys(self) -> dict[str, Any] | None:
        # The keys that say the same as its fleet, if there are such.
        one, *others = self.vehicle_types
        is_plain = (one.distance_cost, one.duration_cost, one.pace) == (1, 0, 1)
        is_limited = one.shift != (0, np.inf) or one.max_stops < np.inf
        has_more = one.skills or one.reloads or self.roads_of(one) or self.driving_price(one)
        if others or len(self.depots) > 1 or not is_plain or is_limited or has_more:
            return None
        return {
            "fleet": None,
            "vehicles": one.count,
            "capacity": one.capacity,
            "open_routes": one.open,
            "vehicle_cost": one.fixed_cost,
            "max_distance": one.max_distance,
            "max_duration": one.max_duration,
            **dict(one.declared),
        }

    def distance(
        self, origins: ArrayLike, targets: ArrayLike, vehicle: Vehicle | None = None
    ) -> Floats:
        """The rounded distances of arcs, on a vehicle type's own roads if one is given.

        The stops broadcast, as in numpy's indexing.
        """
        i, j = np.asarray(origins, np.intp), np.asarray(targets, np.intp)
        if roads := self.roads_of(vehicle):
            measured = roads[0][i, j]
        elif self.distances is not None:
            measured = self.distances[i, j]
        else:
            assert self.coordinates is not None
            axes = self.coordinates.T
            flat = () if len(axes) == 3 else (0.0,)
            measured = METRICS[self.metric]((*axes[:, i], *flat), (*axes[:, j], *flat))
        return self._without_free_arcs(ROUNDINGS[self.rounding](measured), i, j)

    def duration(
        self, origins: ArrayLike, targets: ArrayLike, vehicle: Vehicle | None = None
    ) -> Floats:
        """The travel times of arcs, as for `distance`. A vehicle type drives at its own speed."""
        i, j = np.asarray(origins, np.intp), np.asarray(targets, np.intp)
        matrix = roads[1] if (roads := self.roads_of(vehicle)) else self.durations
        if matrix is None:
            usual = self.distance(i, j) / self.speed
        else:
            usual = self._without_free_arcs(matrix[i, j], i, j)
        return usual * vehicle.pace if vehicle else usual

    def _without_free_arcs(self, values: Floats, i: NDArray[Any], j: NDArray[Any]) -> Floats:
        return np.where(
            (i == j) | ((self.open_routes and not self.fleet) & (j == self.depot)), 0.0, values
        )

    def replace(self, **changes: Any) -> "Problem":
        """A copy with some fields changed. It has no `best_known` unless given one."""
        fields = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        replaced = [one.name for one in self.declared_fields if one.extends in changes]
        fields["declared"] = {k: value for k, value in self.declared.items() if k not in replaced}
        changed = Problem(**{**fields, "best_known": None, **changes})
        if "data" not in changes:
            vars(changed)["square_data"] = self.square_data
        return changed

    def subset(self, customers: Sequence[int], **changes: Any) -> "Problem":
        """The problem of serving these customers alone.

        The depot is stop 0, they follow, and any waypoints and other depots come last. Each
        `repeatable` stop among them becomes a stop of its own, for one visit.
        """
        subset = self.replace(**{**subset_fields(self, customers), **changes})
        if "data" not in changes:
            vars(subset)["square_data"] = self.square_data
        return subset

    def subset_stops(self, customers: Sequence[int]) -> list[int]:
        """For each stop of `subset(customers)`, its position in this problem."""
        return subset_stops(self, customers)

    @cached_property
    def square_data(self) -> frozenset[str]:
        # The data with a row and a column a stop. A subset inherits the verdict, since it may
        # have as many stops as some other array has columns.
        shapes = {key: np.shape(value)[:2] for key, value in self.data.items()}
        return frozenset(key for key, shape in shapes.items() if shape == (self.size, self.size))
