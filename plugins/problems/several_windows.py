"""Stops that are open at several times."""

import itertools
import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from antloom import Array, Moment, Problem, ProblemField, Timetable, Variant, compiled
from antloom.plugins.features import EVERYTHING

# A sum of times may pass the end of a window in its last digits.
_LENIENCE = 1 + 1e-10

Windows = tuple[tuple[float, float], ...]


def _listed(given: Any) -> Any:
    """One pair stands for a list of one, and None for no end."""
    if not isinstance(given, list):
        return given
    pairs = given if not given or any(isinstance(one, list) for one in given) else [given]
    return [[x[0], math.inf] if isinstance(x, list) and x[1:] == [None] else x for x in pairs]


def _in_order(windows: Windows) -> Windows:
    """Those that overlap become one."""
    merged: list[tuple[float, float]] = []
    for ready, due in sorted(windows):
        if not due >= ready:
            raise ValueError(f"the window closes before it opens at {ready:.12g}")
        if merged and ready <= merged[-1][1]:
            ready, due = merged[-1][0], max(due, merged.pop()[1])
        merged.append((ready, due))
    return tuple(merged)


GivenWindows = Annotated[
    tuple[tuple[Annotated[float, Field(ge=0, le=1e100)], float], ...],
    Field(min_length=1),
    BeforeValidator(_listed),
    AfterValidator(_in_order),
]


def windows_by_stop(problem: Problem) -> Sequence[Windows]:
    if problem.time_windows is None:
        return [((0.0, math.inf),)] * problem.size
    return problem.several_windows or [(tuple(one),) for one in problem.time_windows.tolist()]


def _hulls(rows: tuple[Windows, ...]) -> list[tuple[float, float]]:
    return [(windows[0][0], windows[-1][1]) for windows in rows]


class _Closures(Timetable):
    closes: Array  # the gaps between the windows of all stops
    opens: Array
    first: Array  # for each stop, the place of its first gap

    @compiled(inline=True)
    def begin(self, stop: int, arrival: float) -> Moment:
        for k in range(self.first[stop], self.first[stop + 1]):
            closes, opens = self.closes[k], self.opens[k]
            if arrival <= closes * _LENIENCE:
                limit = closes if arrival < closes else closes * _LENIENCE
                return Moment(arrival, 1.0, limit - arrival)
            if arrival < opens:
                return Moment(opens, 0.0, opens - arrival)
        return Moment(arrival, 1.0, math.inf)


class SeveralWindows(Variant):
    """Service starts in one of a stop's windows. A vehicle that comes between two waits.

    `problem.time_windows` then has the span from a stop's first window to its last.
    """

    handles = EVERYTHING
    fields = (
        ProblemField(
            "several_windows",
            GivenWindows,
            "Give it as `time_windows`, with a list of (ready, due) pairs for a stop.",
            of="stop",
            unit="time",
            label="Windows",
            extends="time_windows",
            simplify=_hulls,
        ),
    )

    def timetable(self, problem: Problem) -> Timetable | None:
        rows: tuple[Windows, ...] = problem.several_windows
        gaps = [(a[1], b[0]) for row in rows for a, b in itertools.pairwise(row)]
        if not gaps:
            return None
        closes, opens = np.array(gaps).T
        first = np.cumsum([0, *(len(row) - 1 for row in rows)])
        return _Closures(closes=closes, opens=opens, first=first)

    def sample(self, problem: Problem) -> Problem | None:
        if problem.time_windows is None:
            return None
        rows: list[Any] = problem.time_windows.tolist()
        for stop in problem.customers:  # a gap in the first half
            ready, due = rows[stop]
            width = min(due - ready, 100)
            rows[stop] = [(ready, ready + 0.1 * width), (ready + 0.4 * width, due)]
        return problem.replace(time_windows=rows)
