"""The base of the built-in constraints and cost terms."""

from collections.abc import Iterator, Mapping
from typing import Annotated

import numpy as np
from pydantic import Field

from antloom import Array, Component, Problem, ProblemError, Route
from antloom.plugins.features import EVERYTHING

# The type of a field that holds a name, which may be given as a number.
Label = Annotated[str, Field(coerce_numbers_to_str=True)]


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


def refuse_timetables(problem: Problem, field: str) -> None:
    """All but that of several windows."""
    others = (one for one in problem.variants if one.name != "several_windows")
    has_one = {one.name: one.timetable(problem) for one in others}
    refuse_mixes(field, has_one, "travel times must not depend on the time of day")


def has_reloads(problem: Problem) -> bool:
    return "reloads" in problem.features
