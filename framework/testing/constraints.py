"""The contract of a constraint: the search and the check give every route the same verdict."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from antloom.checking import phrases, price
from antloom.engine.constraints import Constraint, Verdict, gives
from antloom.engine.network import Leg, Network
from antloom.engine.verdicts import route_verdict
from antloom.extension.assembly import Assembly
from antloom.extension.component import Component
from antloom.extension.handling import refuse_unhandled, rule_needs
from antloom.extension.registry import Registry
from antloom.extension.variant import Variant
from antloom.jit.function import uncompiled
from antloom.model.plan import walk
from antloom.model.problem import Problem
from antloom.search.numbering import Numbering
from antloom.testing.watch import ContractError

_ROUTES_TRIED = 40


def judge_routes(
    component: Component, problem: Problem, registry: Registry, count: int = _ROUTES_TRIED
) -> set[bool]:
    """Try random routes, and return whether each was found feasible; both, for a cost term."""
    problem = Numbering(problem).problem.replace(name=problem.name)
    if (active := _Active.of(component, problem, registry)) is None:
        return set()
    others = [
        cls() for cls in registry.of_hook("feasibility").values() if cls is not type(component)
    ]
    rng, verdicts = np.random.default_rng(0), set()
    for _ in range(count):
        stops, active.vehicle = _random_route(problem, rng)
        route = walk(problem, stops, active.vehicle)
        active.check_summaries(stops, rng)
        if np.isfinite(route.distance + route.duration):
            active.check_part(stops, registry)
        holds, faults = active.violation(stops) <= 0, phrases(component, problem, route)
        is_sound = not faults and not any(phrases(other, problem, route) for other in others)
        if is_sound and active.check_cost(stops, price(component, problem, route)):
            verdicts |= {True, False}
        # Once a route is late or cannot be driven, its other figures are a matter of convention.
        if holds == (not faults):
            verdicts.add(holds)
        elif not any(phrases(other, problem, route) for other in others):
            said = f"says that it {faults[0]}" if faults else "finds none"
            raise active.fault(
                stops, f"its violation is {active.violation(stops):g}, but faults() {said}."
            )
    return verdicts


def _random_route(problem: Problem, rng: np.random.Generator) -> tuple[list[int], int]:
    stops = rng.permutation(problem.customers)[: rng.integers(problem.customer_count) + 1].tolist()
    for one in problem.shipments:
        if one.pickup in stops or one.delivery in stops:
            stops = [stop for stop in stops if stop not in (one.pickup, one.delivery)]
            first, second = sorted(rng.integers(len(stops) + 1, size=2))
            stops[second:second], stops[first:first] = [one.delivery], [one.pickup]
    vehicle = int(rng.integers(len(problem.vehicle_types)))
    for reload in problem.vehicle_types[vehicle].reloads[: rng.integers(3)]:
        stops.insert(rng.integers(len(stops)) + 1, reload)
    for waypoint in (stop for stop in problem.waypoints if rng.integers(2)):
        stops.insert(rng.integers(len(stops) + 1), waypoint)
    return stops, vehicle


class _Active:
    """A constraint as handed over for one problem."""

    def __init__(self, component: Component, problem: Problem, network: Network, rule: Any) -> None:
        self.component, self.problem, self.network, self.rule = component, problem, network, rule
        self.rules, self.vehicle = rule if isinstance(rule, list) else [rule], 0

    @classmethod
    def of(cls, component: Component, problem: Problem, registry: Registry) -> "_Active | None":
        network, assembly = Network.of(problem), Assembly(registry, verify=True, debug=True)
        with uncompiled():
            rule = assembly.call(component, "feasibility", problem=problem, network=network)
        for one in rule if isinstance(rule, list) else filter(None, [rule]):
            refuse_unhandled(component, rule_needs(one, problem), registry, "a constraint")
        return cls(component, problem, network, rule) if rule else None

    def violation(self, stops: Sequence[int]) -> float:
        return route_verdict(self.rule, self.network, stops, self.vehicle).violation

    def check_cost(self, stops: Sequence[int], checked: float | None) -> bool:
        """Say whether it is a term of the objective."""
        cost = route_verdict(self.rule, self.network, stops, self.vehicle).cost
        cost += self._driving_cost(stops)
        if not np.isclose(cost, checked or 0, rtol=1e-7):
            raise self.fault(stops, f"its cost is {cost:g}, but route_cost() gives {checked}.")
        return any(gives(rule, name) for rule in self.rules for name in ("cost", "span"))

    def _driving_cost(self, stops: Sequence[int]) -> float:
        """The search has this part of a variant's cost in its arcs."""
        kind, variant = self.problem.vehicle_types[self.vehicle], self.component
        rate = variant.driving_price(self.problem, kind) if isinstance(variant, Variant) else 0.0
        path = [kind.start, *stops] + [kind.end] * (not kind.open)
        return rate and rate * float(self.problem.duration(path[:-1], path[1:], kind).sum())

    def fault(self, stops: Sequence[int], complaint: str) -> ContractError:
        return ContractError(
            f"Constraint '{self.component.name}', on the route {stops}: {complaint}"
        )

    def check_summaries(self, stops: list[int], rng: np.random.Generator) -> None:
        if np.isnan(self.violation(stops)):
            raise self.fault(stops, "its violation is NaN.")
        for rule in (rule for rule in self.rules if isinstance(rule, Constraint)):
            own = [s for s in stops if s <= self.network.customers or not rule.order_free]
            grouping = "join() must give the same in any grouping: (a+b)+c = a+(b+c)."
            self._require_same(rule, stops, self._summary(rule, [0, *own, 0], rng), grouping)
            if rule.order_free:
                summary = self._summary(rule, rng.permutation(own).tolist(), rng, legs=False)
                complaint = "it is `order_free`, but order, legs or the depot matter."
                self._require_same(rule, stops, summary, complaint)
            if rule.reversible and self.network.symmetric:
                summary = self._summary(rule, [0, *own[::-1], 0], rng)
                complaint = "it is `reversible`, but the direction matters."
                self._require_same(rule, stops, summary, complaint)

    def _require_same(self, rule: Any, stops: list[int], summary: Any, complaint: str) -> None:
        verdict = route_verdict(rule, self.network, stops, self.vehicle)
        for name, expected in zip(Verdict._fields, verdict, strict=True):
            with uncompiled():
                found = getattr(rule, name)(summary, self.vehicle) if gives(rule, name) else 0
            if not np.isclose(max(found, 0), expected, rtol=1e-7):
                raise self.fault(stops, f"{complaint} The {name} is {expected:g} or {found:g}.")

    def check_part(self, stops: list[int], registry: Registry) -> None:
        """Large problems are renumbered, and `decompose` makes problems of a few routes."""
        part = _Active.of(
            self.component,
            self.problem.subset(sorted(stops, key=self.network.customers.__lt__)),
            registry,
        )
        holds = True
        if part is not None:
            order = np.argsort(np.argsort(np.array(stops) > self.network.customers, kind="stable"))
            part.vehicle = self.vehicle
            holds = part.violation((order + 1).tolist()) <= 0
        if holds != (self.violation(stops) <= 0):
            raise self.fault(
                stops,
                "the verdict changes in a problem of these customers alone. It must not depend on "
                "stops' numbers, or on customers outside the route.",
            )

    def _summary(
        self, rule: Constraint, path: list[int], rng: np.random.Generator, legs: bool = True
    ) -> Any:
        """Joined in a random grouping."""
        with uncompiled():
            arcs = [self.network.leg_of(self.vehicle, i, j) for i, j in pairwise(path)]
            if not rule.order_free:
                path = [arcs[0].origin, *(arc.target for arc in arcs)]
            summaries = list(map(rule.stop, path))
            while arcs:
                k = int(rng.integers(len(arcs)))
                leg = arcs.pop(k)
                joined = rule.join(
                    summaries[k], summaries[k + 1], leg if legs else Leg(0, 0, 0.0, 0.0)
                )
                summaries[k : k + 2] = [joined]
        return summaries[0]
