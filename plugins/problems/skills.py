"""Customers that only some vehicles may serve."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from antloom import Array, Constraint, Leg, Problem, Route, compiled
from antloom.plugins.problems.bounds import lacks_skills, likewise
from antloom.plugins.problems.rule import Rule

_BITS = 62
# A set does not tell how many customers would have to leave, so it is never worth breaking.
_BREACH = 100.0


class _Barred(Constraint):
    """A summary has a bit for each set of skills in the fleet: does some customer rule it out?"""

    order_free = True
    rules_out: Array
    bit: Array

    @compiled
    def stop(self, stop: int) -> Any:
        return self.rules_out[stop]

    @compiled
    def join(self, left: int, right: int, leg: Leg) -> int:
        return left | right

    @compiled
    def violation(self, route: int, vehicle: int) -> float:
        return _BREACH if route & self.bit[vehicle] else -np.inf


class Skills(Rule):
    """A vehicle has every skill that its customers need. Active when a customer needs one."""

    def feasibility(self, problem: Problem) -> list[Constraint]:
        if problem.skills is None:
            return []
        offers = list({kind.skills: kind for kind in problem.vehicle_types}.values())
        rules: list[Constraint] = []
        for first in range(0, len(offers), _BITS):
            some = offers[first : first + _BITS]
            bits = {kind.skills: 1 << k for k, kind in enumerate(some)}
            rules_out = sum(lacks_skills(problem, kind) * bits[kind.skills] for kind in some)
            own = [bits.get(kind.skills, 0) for kind in problem.vehicle_types]
            rules.append(_Barred(rules_out=rules_out, bit=np.array(own)))
        return rules

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        kind = problem.vehicle_types[route.vehicle_type]
        for stop in route if problem.skills else ():
            if problem.skills and (lacking := sorted(problem.skills[stop] - kind.skills)):
                name = problem.names[stop]
                yield f"lacks the skill {', '.join(lacking)}, which stop {name} needs"

    def impossible(self, problem: Problem) -> str | None:
        if problem.skills is None:
            return None
        lacks = [lacks_skills(problem, kind) for kind in problem.vehicle_types if kind.count != 0]
        if not len(found := np.flatnonzero(problem.required & np.all(lacks, axis=0))):
            return None
        needs = ", ".join(sorted(problem.skills[found[0]]))
        return (
            f"Customer {problem.names[found[0]]} needs {needs}, "
            f"and no vehicle has all of that.{likewise(problem, found)} Check the spelling."
        )
