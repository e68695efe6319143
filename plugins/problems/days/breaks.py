"""Drivers' breaks."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from antloom import Break, Journey, Network, Problem, ProblemError, ProblemField, Route, Variant
from antloom.plugins.features import EVERYTHING
from antloom.plugins.problems.bounds import exceeds, for_search
from antloom.plugins.problems.break_rules import BreakRules, earliest_ends, latest_starts
from antloom.plugins.problems.days.break_planning import best_schedule
from antloom.plugins.problems.days.driving import WorkLimit, work_fields
from antloom.plugins.problems.rule import refuse_timetables
from antloom.plugins.problems.schedules import per_unit_of_time
from antloom.plugins.problems.windows import time_text


class Breaks(Variant):
    """A vehicle that is used takes its breaks in order, each after a stop or on the way.

    A break may also come before the route or after it, within the shift. It then does not count in
    the route's duration. The search enforces breaks through the time constraints.
    """

    handles = EVERYTHING
    fields = (
        ProblemField(
            "breaks",
            BreakRules,
            "Each break has `time_windows` for its start, a `duration` and an optional `name`.",
            of="vehicle",
            unit="time",
        ),
    )

    def require_valid(self, problem: Problem) -> None:
        for kind in (kind for kind in problem.vehicle_types if kind.breaks):
            if exceeds(kind.shift[0], latest_starts(kind)[0]) or latest_starts(kind)[0] < 0:
                ends = time_text(problem, earliest_ends(kind)[-1])
                found = f"The breaks of {kind.name} do not fit into their windows and its shift"
                raise ProblemError(f"{found}; they cannot be over before {ends}.", "fleet")
        refuse_timetables(problem, "breaks")

    def feasibility(self, problem: Problem, network: Network) -> Any:  # type: ignore[override]
        """A quick bound: travel, service and breaks fit into the shift."""
        kinds = problem.vehicle_types
        room = [k.shift[1] - k.shift[0] - sum(x.duration for x in k.breaks or ()) for k in kinds]
        if all(kind.breaks is None for kind in kinds) or min(room) == math.inf:
            return None
        limits = for_search(np.array(room)) + 1e-12 * np.array([k.shift[0] for k in kinds])
        fields = work_fields(problem, travel=1.0, service=1.0, loading=1.0)
        return WorkLimit(**fields, limits=limits, per_unit=per_unit_of_time(network))

    def schedule(self, problem: Problem, journey: Journey) -> tuple[float, Sequence[Break]] | None:
        return best_schedule(problem, journey) if journey.vehicle.breaks else None

    def rest_of_day(self, problem: Problem, route: Route) -> Mapping[str, Any]:
        rules = problem.vehicle_types[route.vehicle_type].breaks
        return {} if rules is None else {"breaks": rules[len(route.breaks) :]}

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        kind, told = problem.vehicle_types[route.vehicle_type], partial(time_text, problem)
        for rule, taken in zip(kind.breaks or (), route.breaks, strict=False):
            name = f"its break {rule.name!r}" if rule.name else "a break"
            if exceeds(taken.start, due := rule.time_windows[-1][1]):
                yield f"begins {name} at {told(taken.start)}, but must by {told(due)}"
            elif exceeds(taken.end, kind.shift[1]):
                yield f"ends {name} at {told(taken.end)}, after its shift ends"

    def route_cost(self, problem: Problem, route: Route) -> float | None:
        return None

    def sample(self, problem: Problem) -> Problem:
        first = {"time_windows": [(10, 20), (40, 90)], "duration": 3}
        return problem.replace(breaks=[first, {"time_windows": (60, 150), "duration": 1}])
