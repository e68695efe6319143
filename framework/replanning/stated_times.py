"""A stored route with the times that its file states, which may be rounded or incomplete."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from antloom.model.plan import Assigned, Route, walk_all
from antloom.model.problem import Problem
from antloom.model.timing import Break, Journey, Past


def as_stated(problem: Problem, route: Assigned, stated: Any) -> Route:
    """The route at the times of `stated`. If that has none, at those that `check` gives."""
    starts = getattr(stated, "starts", ()) or getattr(stated, "arrivals", ())
    if len(starts) != len(route.stops) or not np.isfinite(starts).all():
        past = None
    elif hasattr(stated, "breaks"):
        past = Past(0.0, stated.departure, tuple(starts), tuple(stated.breaks))
    else:
        past = _nearest_schedule(problem, route, starts, stated)
    return walk_all(problem, [dataclasses.replace(route, past=past)])[0]


def _nearest_schedule(
    problem: Problem, route: Assigned, starts: Sequence[float], stated: Any
) -> Past:
    """Exact times that round to the stated ones. A rounded time itself could make a stop late."""
    journey = Journey(problem, route.stops, problem.vehicle_types[route.vehicle_type])
    times = [getattr(stated, "departure", None), *starts]
    margin = 0.499 * getattr(stated, "precision", 0.0)
    stays, breaks = journey.best()
    if not all(x is None or _agree(x, y.start, margin) for x, y in zip(times, stays, strict=False)):
        for window, time in zip(journey.windows, times, strict=False):
            if time is not None:
                window[0] = max(window[0], time - margin)
                window[1] = max(window[0], min(window[1], time + margin))
        stays, breaks = journey.best()
    exact = tuple(stay.start for stay in stays[1:-1])
    breaks = _moved(breaks, sorted(getattr(stated, "break_starts", ())), starts, margin)
    return Past(0.0, stays[0].arrival, exact, breaks)


def _moved(
    breaks: Sequence[Break], times: Sequence[float], starts: Sequence[float], margin: float
) -> tuple[Break, ...]:
    """The breaks, with those on the route at these times. A file lists no others."""
    first = max(0, min(sum(one.after < 0 for one in breaks), len(breaks) - len(times)))
    moved = list(breaks[:first])
    for one, time in zip(breaks[first:], times, strict=False):
        own = Break(sum(start <= time for start in starts), time, time + one.end - one.start)
        is_kept = one.after == own.after and _agree(one.start, time, margin)
        moved.append(one if is_kept else dataclasses.replace(own, name=one.name))
    return tuple(moved)


def _agree(stated: float, exact: float, margin: float) -> bool:
    return abs(stated - exact) <= 1.003 * margin + 1e-9 * abs(exact)
