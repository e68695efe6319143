"""Vehicle types and shipments, as users state them."""

import dataclasses
import math
from collections.abc import Collection, Sequence
from typing import Literal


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
        max_distance, max_duration, max_stops, max_reloads: As in `VehicleType`.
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
