"""How VROOM's ids stand in a problem's. A job, a pickup and a delivery may share a number."""

import re
from typing import Any

from antloom.model.problem import Problem
from antloom.model.vehicles import type_of

ANYWHERE = "anywhere"  # the name of the start of vehicles that have none
UNNAMED = "vehicle"  # and of a type without a description


def is_vroom_problem(document: dict[str, Any]) -> bool:
    return "jobs" in document or isinstance(document.get("vehicles"), list)


def stop_id(kind: str, number: object) -> str:
    return str(number) if kind == "job" else f"{kind} {number}"


def task_labels(problem: Problem) -> dict[int, tuple[str, int]]:
    """Each customer's type and id. Unless all have a number for an id, it is their position."""
    kinds = dict.fromkeys(problem.customers, "job")
    for one in problem.shipments:
        kinds |= {one.pickup: "pickup", one.delivery: "delivery"}
    ids = problem.ids or problem.names
    numbers = {s: _number(ids[s].removeprefix(f"{kind} ")) for s, kind in kinds.items()}
    is_numbered = None not in numbers.values() and len(
        {(kinds[s], x) for s, x in numbers.items()}
    ) == len(kinds)
    return {s: (kind, numbers[s] or 0 if is_numbered else s) for s, kind in kinds.items()}


def vehicle_id(problem: Problem, vehicle: int) -> int:
    """Its own, if all have a number for an id; otherwise the number that plans give it."""
    kinds = problem.vehicle_types
    if all(kind.count == 0 or (kind.ids and None not in map(_number, kind.ids)) for kind in kinds):
        k = type_of(problem, vehicle)
        return int(kinds[k].ids[min(vehicle - problem.first_vehicles[k], len(kinds[k].ids) - 1)])
    return vehicle + 1


def _number(text: str) -> int | None:
    return int(text) if re.fullmatch(r"0|[1-9][0-9]{0,19}", text) else None
