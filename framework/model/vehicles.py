"""The single vehicles of a fleet: their places in it, and what plans and users call them."""

import bisect
import re

from antloom.model.problem import Problem


def are_told_apart(problem: Problem) -> bool:
    """Whether it matters which vehicle drives a route."""
    first, *others = problem.vehicle_types
    return bool(others or first.ids or stops_name_vehicles(problem))


def stops_name_vehicles(problem: Problem) -> bool:
    return any(field.unit == "vehicle" for field in problem.declared_fields)


def type_of(problem: Problem, vehicle: int) -> int:
    return bisect.bisect_right(problem.first_vehicles[:-1], vehicle) - 1


def vehicle_name(problem: Problem, vehicle: int) -> str:
    """Its id; or its type, and which of that type if there are several, as in "van #2"."""
    kind = problem.vehicle_types[k := type_of(problem, vehicle)]
    if (place := vehicle - problem.first_vehicles[k]) < len(kind.ids):
        return kind.ids[place]
    return kind.name if kind.count == 1 else f"{kind.name} #{place + 1}"


def vehicles_named(problem: Problem, name: str) -> list[range] | None:
    """The places in the fleet of a vehicle, or of the types, with this name. None if there is none.

    A vehicle's name is its id, or like "van #2". Capitals and spaces count only if they have to.
    """
    firsts = problem.first_vehicles
    types = [(x, range(*firsts[k : k + 2])) for k, x in enumerate(problem.vehicle_types)]
    for key in (str, lambda text: "".join(text.casefold().split())):
        wanted = key(name)
        for kind, places in types:
            if wanted in (ids := list(map(key, kind.ids))):
                return [places[ids.index(wanted) :][:1]]
        if found := [places for kind, places in types if key(kind.name) == wanted]:
            return found
        if parts := re.fullmatch(r"(.*?) ?#([1-9][0-9]{0,8})", wanted, re.DOTALL):
            own = (
                places[int(parts[2]) - 1 :][:1] for x, places in types if key(x.name) == parts[1]
            )
            if found := list(filter(None, own)):
                return found
    return None
