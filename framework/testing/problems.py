"""Tiny problems of every variant. Each is built around a solution, so none is impossible."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from antloom.model.plan import Route, walk
from antloom.model.problem import Problem
from antloom.testing.fleets import fleet_problems

# It has every constraint, so that one compilation covers them all.
RICHEST = "everything"

_VARIANTS = {
    "capacity": "capacity",
    "distance limit": "max_distance",
    "length limit": "capacity service max_length",
    "duration limit": "service max_duration",
    "time windows": "capacity service windows",
    "pickup and delivery": "capacity pickups",
    "open routes": "capacity open",
    "tight fleet": "capacity fleet",
    "asymmetric, non-metric": "capacity matrix",
    "separate durations": "durations service windows max_duration",
    "undrivable arcs": "capacity matrix blocked",
    "tour": "tour",
    "asymmetric tour": "tour matrix",
    "vehicle cost, depot last": "capacity vehicle_cost depot_last",
    "fewest vehicles, shared places": "capacity fewest shared",
    "open mix": "capacity pickups open fleet service windows",
    RICHEST: "capacity pickups fleet service windows matrix durations blocked "
    "max_distance max_length max_duration",
}


def sample_problems(
    customers: int = 8, *, data: Mapping[str, Any] | None = None, fleets: bool = False
) -> dict[str, Problem]:
    """Return small, reproducible test problems by name: one per problem variant, and some mixes.

    Args:
        customers: The number of customers in each problem.
        data: Entries of `Problem.data`, for plugins' constraints. A list is repeated until every
            stop has a value. A single value is used as it is.
        fleets: Return a different set of problems, which have vehicle types, several depots,
            optional stops, groups, shipments and cost terms.
    """
    made = (
        fleet_problems(customers)
        if fleets
        else {
            name: _problem(set(features.split()), customers, seed)
            for seed, (name, features) in enumerate(_VARIANTS.items())
        }
    )
    return {
        name: one.replace(
            name=name, data={k: _spread(v, one.size) for k, v in (data or {}).items()}
        )
        for name, one in made.items()
    }


def all_problems(customers: int, data: Mapping[str, Any] | None) -> dict[str, Problem]:
    return sample_problems(customers, data=data) | sample_problems(
        customers, data=data, fleets=True
    )


def _spread(value: Any, size: int) -> Any:
    values = np.asarray(value)
    if not values.ndim:
        return value
    return values[np.arange(size) % len(values)]


def _problem(features: set[str], customers: int, seed: int) -> Problem:
    rng, size = np.random.default_rng(seed), customers + 1
    depot = customers if "depot_last" in features else 0
    is_customer = np.arange(size) != depot
    order = rng.permutation(np.flatnonzero(is_customer)).tolist()
    length = size if "tour" in features else 3
    planted = [order[start : start + length] for start in range(0, customers, length)]

    def amounts(feature: str) -> Any:
        return rng.integers(1, 10, size) * is_customer if feature in features else None

    problem = Problem(
        **_arcs(features, [[depot, *route, depot] for route in planted], size, rng),
        depot=depot,
        demands=amounts("capacity"),
        pickups=amounts("pickups"),
        service_times=amounts("service"),
        open_routes="open" in features,
        vehicles=max(1, len(planted)) if features & {"fleet", "tour"} else None,
        vehicle_cost=40 if "vehicle_cost" in features else 0,
        objective="vehicles" if "fewest" in features else "cost",
    )
    routes = [walk(problem, stops) for stops in planted]
    if "windows" in features:
        problem = problem.replace(time_windows=_windows(problem, routes, rng))
    return problem.replace(**_limits(features, problem, routes))


def _arcs(
    features: set[str], paths: list[list[int]], size: int, rng: np.random.Generator
) -> dict[str, Any]:
    arcs = {"coordinates": rng.uniform(0, 100, (size, 2))}
    if "shared" in features:
        arcs["coordinates"][1::2] = arcs["coordinates"][: size - 1 : 2]
    if "matrix" in features:
        arcs = {"distances": rng.uniform(1, 100, (size, size)) * (1 - np.eye(size))}
    if "durations" in features:
        arcs["durations"] = rng.uniform(1, 100, (size, size)) * (1 - np.eye(size))
    if "blocked" in features:
        blocked = (rng.random((size, size)) < 0.2) & ~np.eye(size, dtype=bool)
        for path in paths:
            blocked[path[:-1], path[1:]] = False
        arcs["distances"][blocked] = np.inf
    return arcs


def _windows(problem: Problem, routes: list[Route], rng: np.random.Generator) -> Any:
    windows = np.zeros((problem.size, 2))
    for route in routes:
        for stop, arrival in zip(route, route.arrivals, strict=True):
            windows[stop] = max(0, arrival - rng.uniform(0, 80)), arrival + rng.uniform(10, 120)
    windows[problem.depot, 1] = max((route.duration for route in routes), default=0) + 100
    return windows


def _limits(features: set[str], problem: Problem, routes: list[Route]) -> dict[str, float]:
    """Those that the planted routes just meet, so that many others break them."""
    service = problem.service_times
    needs = {
        "capacity": [max(route.load, *route.loads) for route in routes],
        "max_distance": [route.distance for route in routes],
        "max_length": [route.distance + service[list(route)].sum() for route in routes],
        "max_duration": [route.duration for route in routes],
    }
    return {key: 1.01 * max(need, default=1) for key, need in needs.items() if key in features}
