"""Writes what a problem has beyond one plain vehicle type in VRPLIB's sections, or says why not."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from antloom.model.fleet import Vehicle
from antloom.model.problem import Problem
from antloom.text.files import plain_number

# Every vehicle takes a row of each section.
_MOST_VEHICLES = 100_000


def obstacles(problem: Problem) -> dict[str, bool]:
    """What the format lacks, and whether the problem has it."""
    types, prizes = problem.vehicle_types, problem.prizes
    is_open = any(one.open for one in types)
    has_loads = bool(problem.demands.any() or problem.pickups.any())
    return {
        "shipments with several dimensions": problem.dimensions > 1 and bool(problem.shipments),
        "allow_unserved": problem.allow_unserved,
        "lateness_cost": problem.lateness_cost is not None,
        "load_cost": problem.load_cost > 0,
        "plugins' parameters": bool(problem.parameters),
        "min_vehicles that differs from vehicles": problem.min_vehicles > 0
        and (problem.min_vehicles != problem.vehicles or problem.vehicles == 1),
        "a prize of 0": prizes is not None and bool((prizes == 0).any()),
        "prizes on open routes": prizes is not None and is_open,
        "shipments beside demands, prizes or open routes": bool(problem.shipments)
        and (has_loads or is_open or prizes is not None),
        "a vehicle that ends at another depot": any(one.end != one.start for one in types),
        "open routes beside closed ones": len({one.open for one in types}) > 1,
        "duration_cost": any(one.duration_cost for one in types),
        "shifts": any(one.shift != (0, np.inf) for one in types),
        "max_stops": any(one.max_stops < np.inf for one in types),
        "a vehicle's own speed": any(one.pace != 1 for one in types),
        "a type with a count of 0": any(one.count == 0 for one in types),
        f"over {_MOST_VEHICLES:,} vehicles that differ": _has_rows(problem)
        and problem.first_vehicles[-1] > _MOST_VEHICLES,
    }


def fleet_sections(problem: Problem) -> Iterator[str]:
    """A type without a limit gets a vehicle for each customer, as in `first_vehicles`."""
    if not _has_rows(problem):
        return
    counts = np.diff(problem.first_vehicles).tolist()
    fleet = [one for one, n in zip(problem.vehicle_types, counts, strict=True) for _ in range(n)]
    for name, usual, values in (
        ("CAPACITY", (np.inf,) * problem.dimensions, [one.capacity for one in fleet]),
        ("VEHICLES_FIXED_COST", 0, [one.fixed_cost for one in fleet]),
        ("VEHICLES_UNIT_DISTANCE_COST", 1, [one.distance_cost for one in fleet]),
        ("VEHICLES_MAX_DISTANCE", np.inf, [one.max_distance for one in fleet]),
        ("VEHICLES_MAX_DURATION", np.inf, [one.max_duration for one in fleet]),
        ("VEHICLES_MAX_RELOADS", np.inf, [one.max_reloads for one in fleet]),
    ):
        if set(values) != {usual}:
            yield f"{name}_SECTION"
            for k, row in enumerate(np.reshape(values, (len(fleet), -1)).tolist(), 1):
                yield " ".join([str(k), *map(plain_number, row)])
    yield from stop_lists("VEHICLES_DEPOT", [[one.start] for one in fleet])
    if any(one.reloads for one in fleet):
        yield from stop_lists("VEHICLES_RELOAD_DEPOT", [one.reloads for one in fleet])
    if problem.skills:
        allowed = {one: _allowed(problem, one) for one in problem.vehicle_types}
        yield from stop_lists("VEHICLES_ALLOWED_CLIENTS", [allowed[one] for one in fleet])


def fleet_keywords(problem: Problem) -> dict[str, float | None]:
    """The values of the keywords that hold for all vehicles, by field."""
    if _has_rows(problem):
        return {"vehicles": problem.first_vehicles[-1], "max_length": problem.max_length}
    keys = ("capacity", "vehicles", "max_length", "max_distance", "max_duration", "vehicle_cost")
    return {key: getattr(problem, key) for key in keys}


def stop_lists(name: str, rows: Iterable[Sequence[int]]) -> Iterator[str]:
    yield f"{name}_SECTION"
    for k, stops in enumerate(rows, 1):
        yield " ".join(map(str, [k, *(stop + 1 for stop in stops)]))


def _has_rows(problem: Problem) -> bool:
    return bool(problem.fleet or problem.skills or problem.dimensions > 1)


def _allowed(problem: Problem, kind: Vehicle) -> list[int]:
    assert problem.skills
    return [stop for stop in problem.customers if problem.skills[stop] <= kind.skills]
