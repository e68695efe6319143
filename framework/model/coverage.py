"""The rules that every problem has: who is served, by which vehicles, and in which order."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from antloom.model.fleet import Vehicle
from antloom.model.plan import Route
from antloom.model.problem import Problem
from antloom.model.vehicles import are_told_apart

_MOST_NAMED = 10


def splitter(problem: Problem) -> Any:
    """The variant that lets several visits share a customer's demand, or None."""
    return next((one for one in problem.variants if one.deliveries(problem, []) is not None), None)


def coverage_faults(
    problem: Problem,
    routes: Sequence[Sequence[int]],
    *,
    numbers: Sequence[int] | None = None,
    with_ties: bool = True,
    may_lack: bool = False,
) -> Iterator[str]:
    """Every customer that must be served is served, none twice, and nothing else is.

    `numbers` are what the messages call the routes; by default 1, 2 and so on. With `may_lack`, a
    customer that is in no route is no fault.
    """
    visits = Counter(stop for route in routes for stop in route)
    customers, names = problem.customers, problem.names
    if strangers := sorted(set(visits) - {*customers, *problem.repeatable}):
        yield (
            f"Not customers: {_listed(strangers)}. Stops count from 0 to {problem.size - 1}, "
            f"and routes leave out the depot, {_listed(problem.depots)}."
        )
    required = problem.required.tolist()
    missing = [names[stop] for stop in customers if required[stop] and not visits[stop]]
    if missing and not may_lack:
        yield f"Customers that are not served: {_listed(missing)}."
    repeated = [names[stop] for stop in customers if visits[stop] > 1]
    if repeated and not splitter(problem):
        yield f"Customers that are served more than once: {_listed(repeated)}."
    if with_ties:
        yield from _tie_faults(problem, routes, numbers or range(1, len(routes) + 1), may_lack)


def _tie_faults(
    problem: Problem, routes: Sequence[Sequence[int]], numbers: Sequence[int], may_lack: bool
) -> Iterator[str]:
    if not (problem.groups or problem.shipments):
        return
    names = problem.names
    place = {stop: (r, k) for r, route in enumerate(routes) for k, stop in enumerate(route)}
    for group in (group for group in problem.groups if len(group) > 1):
        count = sum(stop in place for stop in group)
        if count > 1 or (count == 0 and not (problem.allow_unserved or may_lack)):
            members = _listed([names[stop] for stop in group])
            yield f"Of the group {members}, {count} are served, and not exactly one."
    for one in problem.shipments:
        pickup, delivery = place.get(one.pickup), place.get(one.delivery)
        shipment = f"The shipment from {names[one.pickup]} to {names[one.delivery]}"
        if (pickup is None) != (delivery is None) and not may_lack:
            yield f"{shipment} is {'picked up' if pickup else 'delivered'}, but only that."
        elif pickup and delivery and pickup[0] != delivery[0]:
            yield f"{shipment} is on two routes, {numbers[pickup[0]]} and {numbers[delivery[0]]}."
        elif pickup and delivery and pickup > delivery:
            yield f"{shipment} is delivered before it is picked up."


def route_faults(problem: Problem, stops: Sequence[int], kind: Vehicle) -> Iterator[str]:
    if "reloads" in problem.features:
        for stop in sorted(set(stops) & set(problem.depots) - set(kind.reloads)):
            yield f"reloads at {problem.names[stop]}, where {kind.name} may not"


def fleet_faults(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    types, faults = problem.vehicle_types, []
    for k, used in sorted(Counter(route.vehicle_type for route in routes).items()):
        if (count := types[k].count) is not None and used > count:
            fleet = f"{count} vehicle{'s' * (count != 1)}" + f" of {types[k].name}" * (
                len(types) > 1
            )
            faults.append(f"There are {used} routes for a fleet of {fleet}.")
    yield from faults
    if are_told_apart(problem) and not faults:
        for vehicle, used in Counter(route.vehicle for route in routes).items():
            if used > 1 or vehicle >= problem.first_vehicles[-1]:
                rule = f"vehicles 1 to {problem.first_vehicles[-1]} may have one each"
                yield f"Vehicle {vehicle + 1} has {used} route{'s' * (used != 1)}; {rule}."
    if len(routes) < problem.min_vehicles:
        yield f"There are {len(routes)} routes, but at least {problem.min_vehicles} are required."


def _listed(items: Sequence[Any]) -> str:
    more = f" and {len(items) - _MOST_NAMED} more" if len(items) > _MOST_NAMED else ""
    return ", ".join(map(str, items[:_MOST_NAMED])) + more
