"""What a vehicle can hold."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from antloom import Array, Constraint, Leg, Problem, Route, compiled
from antloom.plugins.problems.bounds import exceeds, for_search, lacks_skills, likewise
from antloom.plugins.problems.cargo import Peak, TripPeaks
from antloom.plugins.problems.rule import Rule, by_type, depot_mask, has_reloads


class _Total(Constraint):
    order_free = True
    amounts: Array
    limit: float
    per_unit: float

    @compiled
    def stop(self, stop: int) -> Any:
        return self.amounts[stop]

    @compiled
    def join(self, left: float, right: float, leg: Leg) -> float:
        return left + right

    @compiled
    def violation(self, route: float, vehicle: int) -> float:
        return (route - self.limit) * self.per_unit


class _TotalByType(_Total):
    limits: Array

    @compiled
    def violation(self, route: float, vehicle: int) -> float:
        return float(route - self.limits[vehicle]) * self.per_unit


def total_within(amounts: Array, limits: Array) -> Constraint:
    """The sum of the customers' amounts is at most their vehicle type's limit."""
    limits, per_unit = for_search(limits), _per_unit(amounts)
    if (limits == limits[0]).all():
        return _Total(amounts=amounts, limit=limits[0], per_unit=per_unit)
    return _TotalByType(amounts=amounts, limits=limits, per_unit=per_unit)


class Capacity(Rule):
    """A route's demands fit the vehicle: sum of demand <= capacity, in each dimension.

    Active when the problem has a capacity. With reloads it holds for each trip.
    """

    def feasibility(self, problem: Problem) -> list[Constraint]:
        demands, limits = _columns(problem.demands), by_type(problem, "capacity").T
        if has_reloads(problem):
            return [_trip_peaks(problem, d) for d in _limited(problem)]
        # With shipments alone there is nothing to sum.
        limited = [d for d in _limited(problem) if demands[d].any() or not problem.shipments]
        return [total_within(demands[d], limits[d]) for d in limited]

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        for d, capacity in enumerate(problem.vehicle_types[route.vehicle_type].capacity):
            if exceeds(load := np.atleast_1d(route.load)[d], capacity):
                yield f"carries {load:.12g}{_in(problem, d)}, over the capacity of {capacity:.12g}"

    def impossible(self, problem: Problem) -> str | None:
        return _too_much(problem, problem.demands, "demand")


class PickupAndDelivery(Rule):
    """The load fits after every stop, as deliveries leave the vehicle and pickups join it.

    peak(a + b) = max(peak(a) + delivered(b), peak(b) + picked up(a)) (Vidal et al. 2014).
    Active when the problem has a capacity, and pickups or shipments.
    """

    def feasibility(self, problem: Problem) -> list[Constraint]:
        if has_reloads(problem):
            return []  # the summary of `capacity` covers every point of every trip
        demands, pickups = _columns(problem.demands), _columns(problem.pickups + problem.shipped)
        if _delivers_first(problem):  # the load then peaks at one end of the route
            limits = by_type(problem, "capacity").T
            return [total_within(pickups[d], limits[d]) for d in _limited(problem)]
        return [
            Peak(
                demands=demands[d],
                pickups=pickups[d],
                limits=for_search(by_type(problem, "capacity")[:, d]),
                per_unit=_per_unit((demands[d] + abs(pickups[d])) / 2),
            )
            for d in _limited(problem)
            if pickups[d].any()
        ]

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        if problem.dimensions == 1 and max(route.loads) <= route.load:
            return
        loads, first = _columns(np.array(route.loads)), np.atleast_1d(route.load)
        for d, capacity in enumerate(problem.vehicle_types[route.vehicle_type].capacity):
            load, stop = max(zip(loads[d], route.stops, strict=True))
            if exceeds(load, max(capacity, first[d])):
                where = f"{_in(problem, d)} after stop {problem.names[stop]}"
                yield f"carries {load:.12g}{where}, over the capacity of {capacity:.12g}"

    def impossible(self, problem: Problem) -> str | None:
        shipped = np.maximum(problem.shipped, 0)
        found = _too_much(problem, problem.pickups, "pickup")
        return found or _too_large(problem, shipped, "shipment")


def _delivers_first(problem: Problem) -> bool:
    """Whether forbidden arcs keep every pickup behind every delivery, as with backhauls."""
    if problem.distances is None or problem.shipments or not problem.pickups.any():
        return False
    if any(map(problem.roads_of, problem.vehicle_types)):
        return False
    collects, delivers = (_columns(one).any(axis=0) for one in (problem.pickups, problem.demands))
    later = ~delivers & ~depot_mask(problem)  # a stop with neither could lead back
    is_closed = np.isinf(problem.distances[np.ix_(later, delivers)]).all()
    return bool(is_closed and not (collects & delivers).any())


def _columns(amounts: Array) -> Array:
    """A row for each dimension."""
    return amounts.reshape(len(amounts), -1).T


def _limited(problem: Problem) -> list[int]:
    return list(np.flatnonzero(np.isfinite(by_type(problem, "capacity")).any(axis=0)))


def _in(problem: Problem, dimension: int) -> str:
    return f" in dimension {dimension + 1}" if problem.dimensions > 1 else ""


def _trip_peaks(problem: Problem, dimension: int) -> Constraint:
    demands, pickups, shipped = (
        _columns(one)[dimension] for one in (problem.demands, problem.pickups, problem.shipped)
    )
    limits = for_search(by_type(problem, "capacity")[:, dimension])
    reloading = limits[[bool(kind.reloads) for kind in problem.vehicle_types]]
    return TripPeaks(
        demands=demands,
        pickups=pickups,
        shipped=shipped,
        is_depot=depot_mask(problem),
        limits=limits,
        summed_above=np.inf if shipped.any() else reloading.max(),
        per_unit=_per_unit(np.maximum(demands, pickups + abs(shipped))),
    )


def _per_unit(amounts: Array) -> float:
    return 1 / float(amounts[amounts > 0].mean()) if amounts.any() else 1.0


def _too_large(problem: Problem, amounts: Array, noun: str) -> str | None:
    """Of customers that fit no vehicle which has their skills."""
    loads, types = _columns(amounts).T, [k for k in problem.vehicle_types if k.count != 0]
    unskilled = np.array([np.broadcast_to(lacks_skills(problem, k), problem.size) for k in types])
    over = np.array([exceeds(loads, np.array(kind.capacity)).any(axis=1) for kind in types])
    is_heavy = problem.required & (over | unskilled).all(axis=0) & ~unskilled.all(axis=0)
    if not len(heavy := np.flatnonzero(is_heavy)):
        return None
    heavy = heavy[np.argsort(-loads[heavy, 0], kind="stable")]
    able = [kind for kind, lacks in zip(types, unskilled[:, heavy[0]], strict=True) if not lacks]
    largest = max(able, key=lambda kind: kind.capacity)
    whose = f" of {largest.name}, the largest that may serve it" * (len(types) > 1)
    return (
        f"Customer {problem.names[heavy[0]]} has a {noun} of {_text(loads[heavy[0]])}, over the "
        f"capacity of {_text(largest.capacity)}{whose}.{likewise(problem, heavy)} Raise the "
        "capacity, or split the order."
    )


def _too_much(problem: Problem, amounts: Array, noun: str) -> str | None:
    if found := _too_large(problem, amounts, noun):
        return found
    types = [kind for kind in problem.vehicle_types if kind.count != 0]
    if has_reloads(problem) or any(kind.count is None for kind in types):
        return None
    total = _columns(amounts)[:, problem.required].sum(axis=1)
    room = sum(np.multiply(kind.capacity, kind.count or 0) for kind in types)
    if not exceeds(total, room).any():
        return None
    each = f" of capacity {_text(types[0].capacity)}" * (len(types) == 1)
    return (
        f"The total {noun} is {_text(total)}, but {problem.first_vehicles[-1]} vehicle(s){each} "
        f"hold {_text(room)}. Add vehicles or capacity, or give --allow-unserved."
    )


def _text(amounts: Any) -> str:
    numbers = [f"{amount:.12g}" for amount in amounts]
    return numbers[0] if len(numbers) == 1 else f"({', '.join(numbers)})"
