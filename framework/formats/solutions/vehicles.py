"""Ties the routes in a file to the vehicles of a mixed fleet."""

from collections.abc import Iterable, Sequence

from antloom.model.plan import Route
from antloom.model.problem import Problem

# Of a larger fleet, only the vehicles in use are listed.
MOST_VEHICLES_LISTED = 200_000


class VehicleRoute(list[int]):
    """Stops that know their vehicle, wherever they stand among the routes. `check` obeys it."""

    def __init__(self, stops: Iterable[int], vehicle: int) -> None:
        super().__init__(stops)
        self.vehicle = vehicle


class Deliveries(list[int]):
    """Stops that know what each of them receives. `check` obeys it."""

    def __init__(self, stops: Iterable[int], amounts: Sequence[float]) -> None:
        super().__init__(stops)
        self.amounts = amounts


def is_mixed(problem: Problem) -> bool:
    return len(problem.vehicle_types) > 1


def numbered(problem: Problem, routes: Sequence[Route]) -> list[tuple[int, Route]]:
    """Each with the number that every view gives it: that of its vehicle, counted from 1."""
    has_vehicles = is_mixed(problem) or len({route.vehicle for route in routes}) == len(routes)
    return [(one.vehicle + 1 if has_vehicles else k, one) for k, one in enumerate(routes, 1)]


def in_fleet_order(routes: Sequence[list[int]], vehicles: Sequence[int]) -> list[list[int]]:
    """Each route at its vehicle's place, with idle ones empty. A second one for it goes last."""
    size = min(max(vehicles, default=-1) + 1, MOST_VEHICLES_LISTED)
    placed: list[list[int]] = [[] for _ in range(size)]
    for stops, vehicle in zip(routes, vehicles, strict=True):
        if vehicle < size and not placed[vehicle]:
            placed[vehicle] = stops
        elif stops:
            placed.append(VehicleRoute(stops, vehicle))
    return placed
