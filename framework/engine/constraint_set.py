"""Combines a problem's active constraints and cost terms into one rule for each kind of check."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np

from antloom.engine.arrays import Array
from antloom.engine.constraints import Constraint, WholeRoute, example_summary, gives
from antloom.engine.network import Leg, Network
from antloom.engine.rules import has_scratch, own_copy
from antloom.engine.verdicts import judge_of, together
from antloom.jit.function import compiled, uncompiled
from antloom.jit.struct import Bound, Struct
from antloom.model.problem import Problem


class _Absent(Constraint):
    """A placeholder for an empty group of rules. It compiles to nothing."""

    present = False

    @compiled
    def stop(self, stop: int) -> Any:
        return ()

    @compiled
    def join(self, left: Any, right: Any, leg: Leg) -> Any:
        return ()

    @compiled
    def violation(self, route: Any, vehicle: int) -> float:
        return 0.0

    @compiled
    def __call__(self, stops: Array) -> float:
        return 0.0


class _Pair(Constraint):
    first: Any
    second: Any

    @compiled(inline=True)
    def stop(self, stop: int) -> Any:
        return self.first.stop(stop), self.second.stop(stop)

    @compiled(inline=True)
    def join(self, left: Any, right: Any, leg: Leg) -> Any:
        return self.first.join(left[0], right[0], leg), self.second.join(left[1], right[1], leg)

    @compiled(inline=True)
    def violation(self, route: Any, vehicle: int) -> Any:
        first = self.first.violation(route[0], vehicle)
        return together(first, self.second.violation(route[1], vehicle))

    @compiled
    def __call__(self, stops: Array) -> Any:
        return max(self.first(stops), 0.0) + max(self.second(stops), 0.0)


class _RouteFunction(Struct):
    present = True
    rule: Bound

    @compiled
    def __call__(self, stops: Array) -> float:
        return float(self.rule(stops))


class ConstraintSet:
    """A problem's active rules (constraints and cost terms), grouped by how they are checked.

    Attributes:
        loads: The order-free rules, combined into one.
        paths: The ordered rules (every other `Constraint`), combined into one.
        unpriced_paths: The ordered rules that are not `priced`, combined into one.
        whole: The rules given as functions of a whole route, combined into one.
        groups, judges: For the order-free, ordered and whole-route rules, in that order: the list
            of rules, and the function that gives their `Verdict`.
        is_ordered: Whether any rule in `unpriced_paths` is a constraint, not only a cost term.
        room: About how many customers the largest vehicle holds, according to the order-free rules.
        has_terms: Whether any rule has a cost or a span.
        general: Whether the problem has a fleet feature, a cost term or a `WholeRoute`.
        reversible: Whether every route is as good as its reverse.
        rising: Whether no cost term can fall when a customer is added.
        pressure: The parameters of a penalty on long routes, which a plugin sets to steer the
            search: the span above which it applies, its price per unit of excess, and how fast that
            price grows with the excess.
    """

    def __init__(
        self,
        problem: Problem,
        network: Network,
        active: Sequence[Any],
        *,
        is_threaded: bool = False,
    ) -> None:
        self._given = (
            (problem, network, active) if is_threaded and any(map(has_scratch, active)) else None
        )
        # Subproblems are searched in parallel, and their rules may all hold the same array.
        if self._given:
            active = list(map(own_copy, active))
        summarised = [rule for rule in active if isinstance(rule, Constraint)]
        whole = [rule for rule in active if not isinstance(rule, Constraint)]
        loads = [rule for rule in summarised if rule.order_free]
        paths = [rule for rule in summarised if not rule.order_free]
        self.groups = loads, paths, whole
        self.loads, self.paths = _all_of(loads), _all_of(paths)
        self.whole = _all_of([_RouteFunction(rule=f) for f in whole if isinstance(f, Bound)])
        unpriced = [rule for rule in paths if not rule.priced]
        self.unpriced_paths = _all_of(unpriced)
        self.load_example = example_summary(self.loads, network)
        self.path_example = example_summary(self.paths, network)
        self.unpriced_example = example_summary(self.unpriced_paths, network)
        *self.judges, self.unpriced_judge = map(judge_of, (*self.groups, unpriced))
        self.is_ordered = any(gives(rule, "violation") for rule in unpriced)
        with uncompiled():
            vehicles = range(len(problem.vehicle_types))
            self.room = -min(self.judges[0](self.loads.stop(0), k).violation for k in vehicles)

        terms = [rule for rule in active if gives(rule, "cost") or gives(rule, "span")]
        has_fleet = bool(problem.features - {"dimensions"} or problem.min_vehicles)
        self.has_terms = bool(terms)
        self.general = has_fleet or bool(terms) or any(isinstance(f, WholeRoute) for f in whole)
        either_way = all(rule.reversible for rule in paths) and not problem.shipments
        self.reversible = network.symmetric and either_way and not whole
        self.rising = all(rule.rising for rule in terms)
        self.pressure = np.array([np.inf, 0.0, 0.0])

    def unshared(self) -> "ConstraintSet":
        # Each `Routes` belongs to one thread, so it needs its own copy of any rule that writes to
        # its data.
        if self._given is None:
            return self
        problem, network, active = self._given
        own = ConstraintSet(problem, network, list(map(own_copy, active)))
        own.pressure = self.pressure
        return own


def _all_of(rules: Sequence[Any]) -> Any:
    return reduce(lambda a, b: _Pair(first=a, second=b), rules) if rules else _Absent()
