"""The base of the built-in constraints and cost terms."""

from collections.abc import Iterator, Mapping

import numpy as np

from antloom import Array, Component, Problem, ProblemError, Route
from antloom.plugins.features import EVERYTHING


class _Rule(Component):
    """Each states its own check, so that none falls back on the search's arithmetic."""

    handles = EVERYTHING

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        return iter(())

    def route_cost(self, problem: Problem, route: Route) -> float | None:
        return None


Rule = _Rule


def by_type(problem: Problem, key: str) -> Array:
    """One attribute of every vehicle type."""
    return np.array([getattr(kind, key) for kind in problem.vehicle_types], float)


def depot_mask(problem: Problem) -> Array:
    return np.isin(np.arange(problem.size), problem.depots)


def refuse_mixes(field: str, others: Mapping[str, object], reason: str) -> None:
    """`others` says whether the problem has each rule that the variant cannot be solved with."""
    for other in (name for name, is_there in others.items() if is_there):
        raise ProblemError(f"{field} cannot be combined with {other}: {reason}.", field)


def has_reloads(problem: Problem) -> bool:
    return "reloads" in problem.features
