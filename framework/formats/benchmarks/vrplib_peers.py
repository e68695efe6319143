"""What PyVRP makes of a VRPLIB file that antloom writes."""

import math
import re

import numpy as np

from antloom.model.problem import Problem

_INFINITY = re.compile(r"No limit is written as (\d+)\.")


def stand_in_for_infinity(problem: Problem) -> int:
    """PyVRP reads whole numbers, and `inf` becomes a negative one. No route reaches this one."""
    limits = [(*k.capacity, k.max_distance, k.max_duration) for k in problem.vehicle_types]
    known = (problem.coordinates, problem.distances, problem.time_windows, problem.release_times)
    amounts = (problem.demands, problem.pickups, problem.shipped, problem.service_times, limits)
    arrays = [np.abs(np.ravel(one)) for one in (*known, *amounts) if one is not None]
    largest = max(one[np.isfinite(one)].max(initial=1) for one in arrays)
    return int(10 ** max(9, math.ceil(math.log10(10 * largest * problem.size))))


def infinity_comment(number: int) -> str:
    return f"No limit is written as {number}."


def infinity_in(comment: str) -> str | None:
    """The number that stands for infinity in a file with this COMMENT, as it is written."""
    return found[1] if (found := _INFINITY.search(comment)) else None


def misread_by_pyvrp(problem: Problem, weight_type: str) -> list[str]:
    """What the file states in a way that `pyvrp.read` ignores or refuses."""
    types, depots = problem.vehicle_types, sorted(problem.depots)
    has_others = 2 * len(problem.shipments) < problem.customer_count or len(depots) > 1
    has_rules = problem.skills or problem.release_times is not None
    found = {
        "open routes": any(one.open for one in types),
        "a distance_cost that is not whole": any(one.distance_cost % 1 for one in types),
        "max_length": problem.max_length is not None,
        "min_vehicles": problem.min_vehicles > 0,
        "depots that are not the first stops": list(problem.depots) != [*range(len(depots))],
        f"{weight_type} distances": weight_type not in ("EXPLICIT", "EUC_2D", "CEIL_2D"),
        "shipments beside other customers, depots or rules": bool(problem.shipments)
        and bool(has_others or has_rules),
        "shipments with no number of vehicles": bool(problem.shipments)
        and not (problem.vehicles or problem.fleet),
    }
    return [what for what, is_there in found.items() if is_there]
