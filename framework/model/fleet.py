"""Vehicle types and shipments, as users state them."""

import dataclasses
import functools
import math
from collections.abc import Callable, Collection, Sequence
from typing import Any, Literal

from antloom.errors import suggestion
from antloom.model.fields import declared_fields, declared_value, field_named


@dataclasses.dataclass(frozen=True, kw_only=True)
class VehicleType:
    """Vehicles that are alike. What it leaves out is taken from the problem's own keys.

    Attributes:
        name: What plans call it.
        count: How many there are; None for no limit.
        capacity: The most it holds: a number, or one for each dimension of the loads.
        start: The stop where its route begins; by default the problem's depot.
        end: The stop where its route ends; by default its start. None ends at the last customer.
        fixed_cost: Added to the cost if it is used.
        distance_cost: The cost of a unit of distance.
        duration_cost: The cost of a unit of time: travel, service and waiting.
        shift: Its earliest departure and its latest end.
        max_distance: Limit on its route's distance.
        max_duration: Limit on its route's travel, service and unavoidable waiting.
        max_stops: The most customers that it serves.
        speed: Distance per unit of time. With a matrix of durations, those are divided by it.
        skills: What it offers to customers that need skills.
        reloads: The depots at which it may load again.
        max_reloads: How often it may do so; None for any number of times.
        ids: A name for each of its vehicles. Plans otherwise call them "van #1" and so on.
        declared: The [fields that variants add](variants.md), as pairs of name and value. Each may
            also be given as a keyword, and read as an attribute.
    """

    name: str = ""
    count: int | None = None
    capacity: float | Sequence[float] | None = None
    start: int | None = None
    end: int | Literal["start"] | None = "start"
    fixed_cost: float | None = None
    distance_cost: float = 1.0
    duration_cost: float = 0.0
    shift: tuple[float, float] | None = None
    max_distance: float | None = None
    max_duration: float | None = None
    max_stops: int | None = None
    speed: float | None = None
    skills: Collection[str] = ()
    reloads: Sequence[int] = ()
    max_reloads: int | None = None
    ids: Sequence[str] = ()
    declared: tuple[tuple[str, Any], ...] = ()

    def __getattr__(self, name: str) -> Any:
        return declared_value(dict(self.declared), name, "VehicleType")


def _with_declared_keys(initialise: Callable[..., None]) -> Callable[..., None]:
    own = {field.name for field in dataclasses.fields(VehicleType)}

    @functools.wraps(initialise)
    def with_declared(self: VehicleType, **keys: Any) -> None:
        more = dict(keys.pop("declared", ())) | {k: keys.pop(k) for k in list(keys) if k not in own}
        for key in more:
            if (field := field_named(key)) is None or field.of != "vehicle":
                advice = suggestion(key, vehicle_keys())
                raise TypeError(f"A vehicle type has no key {key!r:.60}. {advice}")
        initialise(self, **keys, declared=tuple((k, x) for k, x in more.items() if x is not None))

    return with_declared


VehicleType.__init__ = _with_declared_keys(VehicleType.__init__)  # type: ignore[method-assign]


def vehicle_keys() -> list[str]:
    own = [field.name for field in dataclasses.fields(VehicleType) if field.name != "declared"]
    return own + [name for name, field in declared_fields().items() if field.of == "vehicle"]


@dataclasses.dataclass(frozen=True)
class Vehicle:
    """A vehicle type with nothing left to default. A limit that it lacks is infinite.

    Attributes:
        name: Its type's name, or else "type 1" and so on.
        count: How many there are; None for no limit.
        capacity: One for each dimension of the loads.
        start, end: Its depots. On an open route `end` is the start, whose closing time holds.
        open: Whether its route ends at the last customer.
        pace: The factor on the problem's travel times.
        fixed_cost, distance_cost, duration_cost, shift, skills, reloads: As in `VehicleType`.
        max_distance, max_duration, max_stops, max_reloads, ids, declared: As in `VehicleType`.
    """

    name: str
    count: int | None
    capacity: tuple[float, ...]
    start: int
    end: int
    open: bool
    fixed_cost: float
    distance_cost: float
    duration_cost: float
    shift: tuple[float, float]
    max_distance: float
    max_duration: float
    max_stops: float
    pace: float
    skills: frozenset[str]
    reloads: tuple[int, ...]
    max_reloads: float = math.inf
    ids: tuple[str, ...] = ()
    declared: tuple[tuple[str, Any], ...] = ()

    def __getattr__(self, name: str) -> Any:
        return declared_value(dict(self.declared), name, "Vehicle")


@dataclasses.dataclass(frozen=True)
class Shipment:
    """Goods that one vehicle takes from one customer to another.

    Attributes:
        pickup, delivery: The two stops, which it visits in this order.
        amount: What it carries in between: a number, or one for each dimension of the loads.
    """

    pickup: int
    delivery: int
    amount: float | Sequence[float] = 0.0
