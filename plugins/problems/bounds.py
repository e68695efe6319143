"""Tolerances, and lower bounds that hold without the triangle inequality."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from antloom import Array, Problem, Vehicle

# Proving a bound takes O(n^2) time, so a larger problem is left to the search.
_MAX_STOPS_FOR_PROOF = 6000
_MOST_NAMED = 1000


class Hopeless(NamedTuple):
    """Customers that no route can serve, and one type's shortest ways to and from every stop."""

    customers: Array
    out: Array
    back: Array
    kind: Vehicle


def for_search(limit: Any) -> Any:
    """A limit with room for rounding, so that 0.1 + 0.2 + 0.3 fits 0.6."""
    return limit * (1 + 1e-12)


def exceeds(value: Any, limit: Any, magnitude: Any = 0.0) -> Any:
    """The check is a little more lenient than the search, which sums in another order."""
    return value > limit + 1e-11 * np.maximum(limit, magnitude)


def likewise(problem: Problem, customers: Sequence[int] | Array) -> str:
    """A sentence to follow one about the first of these customers, which names the others."""
    if not (others := [problem.names[stop] for stop in customers[1:]]):
        return ""
    names = ", ".join(others[:_MOST_NAMED]) + (" and others" if len(others) > _MOST_NAMED else "")
    return f" The same goes for {len(others):,} more: {names}."


def lacks_skills(problem: Problem, kind: Vehicle) -> Array:
    """For each stop, whether it needs a skill that this type does not have."""
    return np.array([not needs <= kind.skills for needs in problem.skills or [frozenset()]])


def hopeless_customers(
    problem: Problem,
    measure: Callable[..., Array],
    is_hopeless: Callable[[Vehicle, Array, Array], Array],
) -> Hopeless | None:
    """The required customers that fail a test with every type, even by the shortest ways."""
    is_exact = problem.rounding == "exact" and problem.metric != "tsplib_geo"
    is_metric = is_exact and not problem.has_matrix
    found = _failing(problem, measure, is_hopeless, shortest=False)
    if not found or is_metric:
        return found
    is_small = problem.size <= _MAX_STOPS_FOR_PROOF
    return _failing(problem, measure, is_hopeless, shortest=True) if is_small else None


def _failing(
    problem: Problem,
    measure: Callable[..., Array],
    is_hopeless: Callable[[Vehicle, Array, Array], Array],
    *,
    shortest: bool,
) -> Hopeless | None:
    stops, failing, tried = np.arange(problem.size), problem.required, []
    for kind in (kind for kind in problem.vehicle_types if kind.count != 0):
        out, back = measure(kind, kind.start, stops), measure(kind, stops, kind.end)
        if shortest:
            out = _shortest(problem, kind.start, partial(measure, kind, j=stops))
            back = _shortest(problem, kind.end, partial(measure, kind, stops))
        back = np.zeros(problem.size) if kind.open else back
        is_unskilled = np.broadcast_to(lacks_skills(problem, kind), problem.size)
        failing = failing & (is_hopeless(kind, out, back) | is_unskilled)
        if not failing.any():
            return None
        tried.append((out, back, kind, is_unskilled))
    # One that no type has the skills for is left to that rule.
    customers = np.flatnonzero(failing & ~np.all([one[3] for one in tried], axis=0))
    return next(
        (Hopeless(customers, *one[:3]) for one in tried if not one[3][customers[:1]].all()), None
    )


def for_example(problem: Problem, kind: Vehicle) -> str:
    """To follow figures that hold for one of several types."""
    return f" That is for {kind.name}; no other type can either." * (len(problem.vehicle_types) > 1)


def _shortest(problem: Problem, depot: int, arcs_of: Callable[[int], Array]) -> Array:
    """Dijkstra from a depot, a row at a time: SciPy's would need the whole matrix."""
    lengths = np.full(problem.size, np.inf)
    lengths[depot] = 0
    settled = np.zeros(problem.size, bool)
    while np.isfinite((open_lengths := np.where(settled, np.inf, lengths)).min()):
        stop = int(open_lengths.argmin())
        settled[stop] = True
        lengths = np.minimum(lengths, lengths[stop] + arcs_of(stop))
    return lengths
