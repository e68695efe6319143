"""Tiny problems with fleets, ties and cost terms, in any mix. Each has a solution."""

from collections.abc import Collection
from typing import Any

import numpy as np

from antloom.model.problem import Problem

_VARIANTS = {
    "mixed fleet": "types skills dimensions limits",
    "several depots": "depots windows shifts hourly",
    "optional stops": "prizes unserved depots min_vehicles",
    "cost terms": "windows lateness load_cost pickups",
    "longest route": "longest types",
    "shipments and groups": "shipments groups windows",
    "reloads": "reloads once release windows pickups",
}


def fleet_problems(customers: int) -> dict[str, Problem]:
    return {
        name: fleet_problem(features.split(), customers, seed)
        for seed, (name, features) in enumerate(_VARIANTS.items())
    }


def fleet_problem(features: Collection[str], customers: int, seed: int) -> Problem:
    """The last type has no limit on its count, and can serve any one request alone.

    With "unserved" or "longest" it has a count after all, which may leave customers out.
    """
    rng = np.random.default_rng(seed)
    depots = 3 if "depots" in features else 1
    size = depots + customers
    is_customer = np.arange(size) >= depots
    shape = (size, 2) if "dimensions" in features else (size,)

    def amounts() -> Any:
        return (rng.integers(1, 9, shape).T * is_customer).T

    fields: dict[str, Any] = {
        "coordinates": rng.uniform(0, 100, (size, 2)),
        "demands": amounts(),
        "pickups": amounts() if "pickups" in features else None,
        "service_times": rng.integers(0, 10, size),
        "fleet": _fleet(features, depots, customers, rng),
        "allow_unserved": "unserved" in features,
        "load_cost": 0.1 if "load_cost" in features else 0,
        "lateness_cost": 0.7 if "lateness" in features else None,
        "min_vehicles": min(2, customers // 2) if "min_vehicles" in features else 0,
        "objective": "longest" if "longest" in features else "cost",
    }
    if {"windows", "lateness"} & set(features):
        ready = rng.uniform(0, 250, size) * is_customer
        least = 0 if "lateness" in features else 420 if "shipments" in features else 260
        due = np.maximum(ready, least) + rng.uniform(10, 120, size)
        fields["time_windows"] = np.c_[ready, np.where(is_customer, due, 800)]
    if "release" in features:
        fields["release_times"] = rng.choice([0, 40, 110], size)
    if "loading" in features:
        fields["loading_times"] = np.linspace(12, 4, size)
    if "skills" in features:
        fields["skills"] = [
            [s for s in ("cold", "lift") if rng.random() < 0.25] for _ in range(size)
        ]
    return Problem(**fields, **_ties(features, depots, size, rng))


def _fleet(
    features: Collection[str], depots: int, customers: int, rng: np.random.Generator
) -> list[dict[str, Any]]:
    def holds(amount: int) -> Any:
        return [amount, amount + 2] if "dimensions" in features else amount

    count = max(1, customers) if "longest" in features else None
    if "unserved" in features:
        count = 2 if "min_vehicles" in features else 1
    fleet: list[dict[str, Any]] = [{"capacity": holds(20), "count": count}]
    if {"types", "depots", "skills", "shifts", "hourly", "limits"} & set(features):
        fleet[0] |= {"fixed_cost": 40, "distance_cost": 1.5, "skills": ["cold", "lift"]}
        fleet[:0] = [{"capacity": holds(int(rng.integers(9, 25))), "count": 1} for _ in range(2)]
        fleet[0] |= {"fixed_cost": 10, "distance_cost": 0.8, "skills": ["lift"]}
    if depots > 1:
        fleet[0] |= {"start": 1, "end": 2}
        fleet[1] |= {"start": 2, "end": None}
    if "shifts" in features:
        fleet[0] |= {"shift": (60, 330), "speed": 1.5}
    if "hourly" in features:
        fleet[1] |= {"duration_cost": 0.4}
    if "limits" in features:
        fleet[0] |= {"max_stops": 2, "max_duration": 170}
        fleet[1] |= {"max_distance": 160}
    if "reloads" in features:
        fleet.insert(0, {"capacity": holds(11), "count": 1, "reloads": [depots - 1]})
        fleet[-1] |= {"fixed_cost": 90}
        fleet[0] |= {"max_reloads": 1} if {"limits", "once"} & set(features) else {}
    return fleet


def _ties(
    features: Collection[str], depots: int, size: int, rng: np.random.Generator
) -> dict[str, Any]:
    free = rng.permutation(np.arange(depots, size)).tolist()
    ties: dict[str, Any] = {"groups": [], "shipments": []}
    prizes = np.where(rng.random(size) < 0.6, rng.integers(5, 90, size), np.inf)
    if "groups" in features and len(free) >= 3:
        ties["groups"].append([free.pop(), free.pop()])
        prizes[ties["groups"][0]] = np.inf
    while "shipments" in features and len(free) >= 2 and len(ties["shipments"]) < size // 3:
        amount = rng.integers(1, 4, 2 if "dimensions" in features else 1).tolist()
        ties["shipments"].append({"pickup": free.pop(), "delivery": free.pop(), "amount": amount})
    return ties | ({"prizes": prizes} if "prizes" in features else {})
