"""Prices of driving and of service, and a limit on driving."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from antloom import (
    Array,
    Constraint,
    Leg,
    Network,
    Problem,
    ProblemField,
    Route,
    Variant,
    Vehicle,
    compiled,
)
from antloom.plugins.features import EVERYTHING
from antloom.plugins.problems.bounds import exceeds, for_search
from antloom.plugins.problems.rule import by_type, refuse_timetables
from antloom.plugins.problems.setups import place_numbers, setups_along

_Price = Annotated[float, Field(ge=0, le=1e100)]


class _Work(Constraint):
    """A weighted sum of a segment's times."""

    rising = True
    travel: float
    service: Array
    loading: Array  # a leg's duration includes it, so this is its weight less that of travel
    setup: Array
    place: Array

    @compiled(inline=True)
    def stop(self, stop: int) -> Any:
        return self.service[stop]

    @compiled(inline=True)
    def join(self, left: float, right: float, leg: Leg) -> float:
        setup = self.setup[leg.target] if self.place[leg.origin] != self.place[leg.target] else 0.0
        return float(left + right + self.travel * leg.duration + self.loading[leg.origin] + setup)


class WorkLimit(_Work):
    limits: Array
    per_unit: float

    @compiled(inline=True)
    def violation(self, route: float, vehicle: int) -> float:
        return float(route - self.limits[vehicle]) * self.per_unit


class _WorkCost(_Work):
    prices: Array

    @compiled(inline=True)
    def cost(self, route: float, vehicle: int) -> float:
        return float(self.prices[vehicle] * route)


def work_fields(
    problem: Problem, *, travel: float = 0.0, service: float = 0.0, loading: float = 0.0
) -> dict[str, Any]:
    none, has_setups = np.zeros(problem.size), problem.setup_times is not None
    return {
        "travel": travel,
        "service": service * problem.service_times,
        "loading": none
        if problem.loading_times is None
        else (loading - travel) * problem.loading_times,
        "setup": service * problem.setup_times if has_setups else none,
        "place": place_numbers(problem) if has_setups else none.astype(np.int64),
    }


def _driving(problem: Problem, route: Route, *, to_end: bool = True) -> float:
    kind = problem.vehicle_types[route.vehicle_type]
    path = [kind.start, *route] + [kind.end] * (to_end and not kind.open)
    return float(problem.duration(path[:-1], path[1:], kind).sum())


class Driving(Variant):
    """A route's travel time costs `driving_cost` per unit, and is at most `max_driving`."""

    handles = EVERYTHING
    fields = (
        ProblemField(
            "driving_cost",
            _Price,
            "The cost of a unit of travel time. It adds to `distance_cost`, which is 1 by default.",
            of="vehicle",
            default=0.0,
            unit="per duration",
            headings=("driving_cost", "cost per driving hour", "driving cost per hour"),
        ),
        ProblemField(
            "max_driving",
            _Price,
            "Limit on a route's travel time.",
            of="vehicle",
            unit="duration",
            headings=("max_driving", "max driving time", "max travel time", "driving limit"),
        ),
    )

    def require_valid(self, problem: Problem) -> None:
        refuse_timetables(problem, "driving_cost or max_driving")

    def driving_price(self, problem: Problem, vehicle: Vehicle) -> float:
        return float(vehicle.driving_cost)

    def feasibility(self, problem: Problem, network: Network) -> Any:  # type: ignore[override]
        limits = [kind.max_driving for kind in problem.vehicle_types]
        if all(limit is None for limit in limits):
            return None
        most = for_search(np.array([math.inf if limit is None else limit for limit in limits]))
        per_unit = 1 / (network.scale * network.pace)
        return WorkLimit(**work_fields(problem, travel=1.0), limits=most, per_unit=per_unit)

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        limit = problem.vehicle_types[route.vehicle_type].max_driving
        if limit is not None and exceeds(time := _driving(problem, route), limit):
            yield f"drives for {time:.12g}, over the limit of {limit:.12g}"

    def route_cost(self, problem: Problem, route: Route) -> float | None:
        if price := problem.vehicle_types[route.vehicle_type].driving_cost:
            return float(price * _driving(problem, route))
        return None

    def rest_of_day(self, problem: Problem, route: Route) -> Mapping[str, Any]:
        if (limit := problem.vehicle_types[route.vehicle_type].max_driving) is None:
            return {}
        return {"max_driving": max(0.0, for_search(limit) - _driving(problem, route, to_end=False))}

    def sample(self, problem: Problem) -> Problem:
        stops = np.arange(problem.size)
        times = problem.duration(stops[:, None], stops)
        return problem.replace(driving_cost=0.7, max_driving=8 * times[np.isfinite(times)].max())


class ServiceCost(Variant):
    """cost = service_cost * the time of setup and service at a route's customers."""

    handles = EVERYTHING
    fields = (
        ProblemField(
            "service_cost",
            _Price,
            "The cost of a unit of time for setup and service.",
            of="vehicle",
            default=0.0,
            unit="per duration",
            headings=("service_cost", "cost per service hour", "service cost per hour"),
        ),
    )

    def feasibility(self, problem: Problem) -> Any:  # type: ignore[override]
        prices = by_type(problem, "service_cost")
        return (
            _WorkCost(**work_fields(problem, service=1.0), prices=prices) if prices.any() else None
        )

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        return iter(())

    def route_cost(self, problem: Problem, route: Route) -> float | None:
        if not (price := problem.vehicle_types[route.vehicle_type].service_cost):
            return None
        path = np.array([route.depot, *route])
        return float(price * (problem.service_times[path] + setups_along(problem, path)).sum())

    def sample(self, problem: Problem) -> Problem:
        return problem.replace(service_cost=0.5)
