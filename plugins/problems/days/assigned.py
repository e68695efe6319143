"""Stops that a given vehicle, or type of vehicle, must serve."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from antloom import (
    Problem,
    ProblemError,
    ProblemField,
    Restatement,
    Route,
    Variant,
    VehicleType,
    vehicle_name,
    vehicles_named,
)
from antloom.plugins.features import EVERYTHING
from antloom.plugins.problems.rule import Label


class _AsSkills(Restatement):
    """A vehicle that is named becomes a type of its own, and each name a skill."""

    def __init__(self, problem: Problem) -> None:
        names = dict.fromkeys(filter(None, problem.assigned))
        owners = {name: vehicles_named(problem, name) or [] for name in names}
        spans = [span for own in owners.values() for span in own]
        cuts = {end for span in spans for end in (span.start, span.stop)}
        fleet, firsts = [], problem.first_vehicles
        for k, kind in enumerate(problem.fleet or [VehicleType(count=problem.vehicles)]):
            first, end = firsts[k : k + 2]
            inner = sorted(cut for cut in cuts if first < cut < end)
            for a, b in itertools.pairwise([first, *inner, end]):
                own = (name for name in names if any(a in span for span in owners[name]))
                skills = [*kind.skills, *map(_skill, own)]
                count, name = b - a if inner else kind.count, problem.vehicle_types[k].name
                fleet.append(replace(kind, name=name, count=count, ids=(), skills=skills))
        needs = zip(problem.skills or [()] * problem.size, problem.assigned, strict=True)
        skills_needed = [[*own, *([_skill(name)] if name else [])] for own, name in needs]
        self.problem = problem.replace(
            assigned=None, fleet=fleet, vehicles=None, skills=skills_needed
        )

    def restored(self, stops: list[int], vehicle_type: int) -> tuple[list[int], None]:
        return stops, None

    def restated(self, routes: Sequence[Route]) -> list[list[int]]:
        return [list(route) for route in routes]


def _skill(name: str) -> str:
    return f"the vehicle {name}"


class AssignedStops(Variant):
    """A stop that names a vehicle or a vehicle type is served by no other."""

    handles = EVERYTHING
    fields = (
        ProblemField(
            "assigned",
            Label | None,
            'The type that must serve it, or the vehicle: its id, or a name like "van #2".',
            of="stop",
            unit="vehicle",
            headings=("assigned", "assigned to", "assigned vehicle", "required vehicle"),
            lenient=True,
            label="Assigned to",
        ),
    )

    def require_valid(self, problem: Problem) -> None:
        for name in dict.fromkeys(filter(None, problem.assigned)):
            if vehicles_named(problem, name) is None:
                stop, kinds = problem.assigned.index(name), problem.vehicle_types
                known = ", ".join([x for kind in kinds for x in kind.ids or [kind.name]][:20])
                found = f"Stop {problem.names[stop]} is assigned to {name!r:.60}"
                raise ProblemError(f"{found}, but the fleet has only {known}.", "assigned", stop)

    def restate(self, problem: Problem) -> Restatement:
        return _AsSkills(problem)

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        for stop in route if problem.assigned else ():
            owners = vehicles_named(problem, name) if (name := problem.assigned[stop]) else None
            if owners is not None and not any(route.vehicle in span for span in owners):
                own = vehicle_name(problem, route.vehicle)
                yield f"is driven by {own}, but stop {problem.names[stop]} is assigned to {name}"

    def route_cost(self, problem: Problem, route: Route) -> float | None:
        return None

    def sample(self, problem: Problem) -> Problem | None:
        if problem.skills or problem.shipments:
            return None
        assigned: list[str | None] = [None] * problem.size
        assigned[problem.customers[0]] = vehicle_name(problem, 0)
        return problem.replace(assigned=assigned)
