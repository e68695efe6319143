"""Arcs that cannot be driven."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from antloom import Array, Constraint, Leg, Network, Problem, Route, Vehicle, compiled
from antloom.plugins.problems.bounds import hopeless_customers, likewise
from antloom.plugins.problems.rule import Rule


class _BlockedArcs(Constraint):
    reversible = priced = True
    blocked: float

    @compiled
    def stop(self, stop: int) -> float:
        return 0.0

    @compiled
    def join(self, left: float, right: float, leg: Leg) -> float:
        return left + right + (1.0 if leg.distance >= self.blocked else 0.0)

    @compiled
    def violation(self, route: float, vehicle: int) -> float:
        return route


class DrivableArcs(Rule):
    """No route takes an arc of infinite distance or duration. Active when there is such an arc."""

    def feasibility(self, problem: Problem, network: Network) -> Constraint | None:
        return _BlockedArcs(blocked=network.blocked) if _has_blocked_arcs(problem) else None

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        if np.isfinite(route.distance + route.duration):
            return
        kind = problem.vehicle_types[route.vehicle_type]
        path = [kind.start, *route] + [kind.end] * (not kind.open)
        for k in np.flatnonzero(np.isinf(_effort(problem, kind, path[:-1], path[1:]))):
            origin, target = problem.names[path[k]], problem.names[path[k + 1]]
            yield f"goes from stop {origin} to stop {target}, which cannot be driven"

    def impossible(self, problem: Problem) -> str | None:
        if not _has_blocked_arcs(problem):
            return None
        found = hopeless_customers(
            problem,
            partial(_effort, problem),
            lambda _, out, back: np.isinf(out + back),
        )
        if not found:
            return None
        unreachable = np.isinf(found.out[found.customers])
        groups = {
            "from the depot to": found.customers[unreachable],
            "back to the depot from": found.customers[~unreachable],
        }
        return " ".join(
            f"No arcs that can be driven lead {way} customer {problem.names[group[0]]}."
            + likewise(problem, group)
            for way, group in groups.items()
            if len(group)
        )


def _has_blocked_arcs(problem: Problem) -> bool:
    own = {id(x): x for kind in problem.vehicle_types for x in problem.roads_of(kind) or ()}
    matrices = (problem.distances, problem.durations, *own.values())
    return any(matrix is not None and np.isinf(matrix).any() for matrix in matrices)


def _effort(problem: Problem, kind: Vehicle, i: Any, j: Any) -> Array:
    return problem.distance(i, j, kind) + problem.duration(i, j, kind)
