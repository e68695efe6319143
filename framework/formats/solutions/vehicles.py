"""Ties the routes in a file to the vehicles of a mixed fleet."""

from collections.abc import Iterable, Sequence

from antloom.model.plan import Route
from antloom.model.problem import Problem
from antloom.model.timing import Break
from antloom.model.vehicles import are_told_apart

# Of a larger fleet, only the vehicles in use are listed.
MOST_VEHICLES_LISTED = 200_000


class StoredRoute(list[int]):
    """Stops, with whatever else a file says of them. An attribute that it does not state is absent.

    `check` obeys the vehicle and the amounts, and `replan` the times too.
    """

    vehicle: int
    vehicle_type: int
    amounts: Sequence[float]
    departure: float
    starts: Sequence[float]
    breaks: Sequence[Break]  # only where all its times are exact, and it has all its stops
    break_starts: Sequence[float]  # of the breaks between its start and its end
    precision: float = 0.0  # the step to which its times are rounded

    def __init__(self, stops: Iterable[int] = (), vehicle: int | None = None) -> None:
        super().__init__(stops)
        if vehicle is not None:
            self.vehicle = vehicle


def numbered(problem: Problem, routes: Sequence[Route]) -> list[tuple[int, Route]]:
    """Each with the number that every view gives it: that of its vehicle, counted from 1."""
    has_vehicles = are_told_apart(problem) or len({route.vehicle for route in routes}) == len(
        routes
    )
    return [(one.vehicle + 1 if has_vehicles else k, one) for k, one in enumerate(routes, 1)]


def in_fleet_order(routes: Sequence[StoredRoute]) -> list[StoredRoute]:
    """Each route at its vehicle's place, with idle ones empty. A second one for it goes last."""
    size = min(max((route.vehicle for route in routes), default=-1) + 1, MOST_VEHICLES_LISTED)
    placed = [StoredRoute() for _ in range(size)]
    for route in filter(None, routes):
        if route.vehicle < size and not placed[route.vehicle]:
            placed[route.vehicle] = route
        else:
            placed.append(route)
    return placed
