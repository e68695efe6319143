"""Writes a problem as JSON, which holds any, or as VRPLIB, which holds most."""

import re
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antloom.formats.benchmarks.vrplib_fleet import FLEET_KEYWORDS
from antloom.formats.benchmarks.vrplib_fleet_writing import (
    fleet_keywords,
    fleet_sections,
    obstacles,
    stop_lists,
)
from antloom.formats.benchmarks.vrplib_peers import (
    infinity_comment,
    misread_by_pyvrp,
    stand_in_for_infinity,
)
from antloom.formats.benchmarks.vrplib_weights import ROUNDING_COMMENTS, WEIGHT_TYPES
from antloom.formats.problem_json import to_json
from antloom.model.metrics import ROUNDINGS
from antloom.model.problem import Problem
from antloom.text.atomic import require_suffix, write_atomically
from antloom.text.files import FilePath, fault, plain_number, printable


def write_problem(path: FilePath, problem: Problem) -> None:
    """Write a `.json` or `.vrp` file, as the path's suffix says.

    VRPLIB numbers the stops from 1 in place of their names, and skills become lists of allowed
    customers. A problem that it cannot express, such as one with shifts, raises InputError. If
    PyVRP would read the file as another problem, there is a warning.
    """
    if require_suffix(path, (".json", ".vrp")) == ".json":
        write_atomically(path, to_json(problem))
    elif lacking := _beyond_vrplib(problem):
        raise fault(path, None, f"VRPLIB cannot express {lacking}. Write a .json file.")
    else:
        write_atomically(path, _vrplib_text(problem))
        if misread := misread_by_pyvrp(problem, str(_weight_type(problem))):
            found = f"{path} has {' and '.join(misread)}"
            message = f"{found}. antloom reads that back, but PyVRP ignores or refuses it."
            warnings.warn(message, stacklevel=2)


def _beyond_vrplib(problem: Problem) -> str:
    has_loads = problem.demands.any() or problem.pickups.any() or problem.shipped.any()
    is_unlimited = all(min(one.capacity) == np.inf for one in problem.vehicle_types)
    lacking = obstacles(problem) | {
        "travel times that differ from distances": problem.durations is not None
        or problem.speed != 1,
        "the objective of fewest vehicles": problem.objective == "vehicles",
        "the objective of the longest route": problem.objective == "longest",
        "loading times": problem.loading_times is not None,
        **{one.name: one.name != "release_times" for one in problem.declared_fields},
        "plugins' data": bool(problem.data),
        "loads without a capacity": has_loads and is_unlimited,
        f"{problem.metric} distances with {problem.rounding} rounding": not _weight_type(problem),
    }
    return " or ".join(what for what, stands in lacking.items() if stands)


def _weight_type(problem: Problem) -> str | None:
    if problem.distances is not None:
        return "EXPLICIT"
    assert problem.coordinates is not None
    axes = problem.coordinates.shape[1]
    # Not EXACT_2D, whose distances `vrplib` multiplies by 1,000.
    if problem.metric == "euclidean" and problem.rounding in ROUNDING_COMMENTS:
        return f"EUC_{axes}D"
    for kind, reads_as in WEIGHT_TYPES.items():
        if reads_as == (problem.metric, problem.rounding) and axes == (3 if "3D" in kind else 2):
            return kind
    return None


def _type(problem: Problem) -> str:
    windows = "" if problem.time_windows is None else "TW"
    if problem.shipments:
        return "PDPTW"
    if problem.prizes is not None:
        return f"PCVRP{windows}"
    if problem.vehicle_types[0].open:
        return f"OVRP{windows}"
    if problem.pickups.any():
        return f"VRPSPD{windows}"
    return f"VRP{windows}" if windows or problem.capacity is None else "CVRP"


def _vrplib_text(problem: Problem) -> str:
    is_euclidean = str(_weight_type(problem)).startswith("EUC")
    comments = [ROUNDING_COMMENTS[problem.rounding]] if is_euclidean else []
    infinity = stand_in_for_infinity(problem)
    body, count = re.subn(r"\binf\b", str(infinity), "\n".join(_vrplib_lines(problem)))
    comments += [infinity_comment(infinity)] * bool(count)
    # Other readers look for these words anywhere in a line.
    name = re.sub("EOF|_SECTION", lambda word: word[0].lower(), printable(problem.name))
    head = [f"NAME : {name}", *[f"COMMENT : {' '.join(comments)}"] * bool(comments)]
    return "\n".join([*head, body, ""])


def _vrplib_lines(problem: Problem) -> Iterator[str]:
    yield f"TYPE : {_type(problem)}"
    yield f"DIMENSION : {problem.size}"
    for keyword, field in FLEET_KEYWORDS.items():
        if value := fleet_keywords(problem).get(field):
            keyword = "SALESMEN" if field == "vehicles" and problem.min_vehicles else keyword
            yield f"{keyword} : {plain_number(value)}"
    yield f"EDGE_WEIGHT_TYPE : {_weight_type(problem)}"
    if problem.distances is not None:
        yield "EDGE_WEIGHT_FORMAT : FULL_MATRIX"
        yield "EDGE_WEIGHT_SECTION"
        for row in ROUNDINGS[problem.rounding](problem.distances).tolist():
            yield " ".join(map(plain_number, row))
    if (points := problem.coordinates) is not None:
        yield from _section("NODE_COORD", points if problem.distances is None else points[:, :2])
    yield from _paired_section(problem) if problem.shipments else _load_sections(problem)
    if problem.release_times is not None:
        yield from _section("RELEASE_TIME", problem.release_times)
    if problem.prizes is not None:
        yield from _section("PRIZE", np.where(np.isinf(problem.prizes), 0, problem.prizes))
    if problem.groups:
        yield from stop_lists("MUTUALLY_EXCLUSIVE_GROUP", problem.groups)
    yield from fleet_sections(problem)
    yield from ("DEPOT_SECTION", *(str(depot + 1) for depot in problem.depots), "-1", "EOF")


def _load_sections(problem: Problem) -> Iterator[str]:
    yield from _section("DEMAND", problem.demands)
    for name, values in (("BACKHAUL", problem.pickups), ("SERVICE_TIME", problem.service_times)):
        if values.any():
            yield from _section(name, values)
    if problem.time_windows is not None:
        yield from _section("TIME_WINDOW", problem.time_windows)


def _paired_section(problem: Problem) -> Iterator[str]:
    partners = np.zeros((problem.size, 2))
    for one in problem.shipments:
        partners[one.delivery, 0], partners[one.pickup, 1] = one.pickup + 1, one.delivery + 1
    windows = problem.time_windows
    windows = np.tile([0, np.inf], (problem.size, 1)) if windows is None else windows
    columns = [problem.shipped + 0.0, windows, problem.service_times, partners]
    return _section("PICKUP_AND_DELIVERY", np.column_stack(columns))


def _section(name: str, values: NDArray[Any]) -> Iterator[str]:
    yield f"{name}_SECTION"
    for id_, row in enumerate(np.reshape(values, (len(values), -1)).tolist(), 1):
        yield f"{id_} {' '.join(map(plain_number, row))}"
