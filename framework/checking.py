"""Judges routes by plain code that shares nothing with the search's incremental arithmetic."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from antloom.errors import InputError, PluginError, ProblemError
from antloom.extension.component import Component, checks_itself
from antloom.extension.registry import Plugins, Registry
from antloom.extension.rulebook import rulebook
from antloom.extension.variant import Restatement
from antloom.model.coverage import coverage_faults, fleet_faults, route_faults, splitter
from antloom.model.plan import Assigned, Plan, Route, walk, walk_all
from antloom.model.problem import Problem
from antloom.model.vehicles import are_told_apart, stops_name_vehicles, type_of

if TYPE_CHECKING:
    from antloom.engine.solution import Solution

# Finding why a customer is left out takes a route for each vehicle type.
_MOST_ROUTES_FOR_REASONS = 3000


def check(problem: Problem, routes: Iterable[Iterable[int]], *, plugins: Plugins = ()) -> Plan:
    """Work out the cost of anyone's routes, and explain every rule that they break.

    Args:
        problem: The problem that they claim to solve.
        routes: Each a list of stops, by position in the problem, without its start and end. With
            several vehicle types, list the vehicles in the fleet's order, idle ones as `[]`; or
            give a plan's own routes, which know their vehicles.
        plugins: A `Registry`, or plugins to add to the installed ones.
    """
    judge = Judge(problem, Registry.of(plugins))
    plan = judge.plan(as_routes(problem, routes))
    return dataclasses.replace(plan, reasons=judge.reasons(plan))


def as_routes(problem: Problem, routes: Iterable[Iterable[int]]) -> list[Assigned]:
    try:
        routes = list(routes)
        given = [(list(route), getattr(route, "vehicle", k)) for k, route in enumerate(routes)]
    except TypeError:
        raise InputError(
            "Routes must be a list of lists of stops, such as [[1, 2], [3]]."
        ) from None
    for stop in (stop for route, _ in given for stop in route):
        if not isinstance(stop, int | np.integer) or isinstance(stop, bool):
            raise InputError(f"A stop in a route must be a whole number; {stop!r} is not.")
    if not are_told_apart(problem):  # a route is then known by its place
        given = [(stops, place) for place, (stops, _) in enumerate(given)]
    amounts = (getattr(route, "amounts", None) for route in routes)
    return [
        Assigned(list(map(int, stops)), vehicle, type_of(problem, vehicle), own)
        for (stops, vehicle), own in zip(given, amounts, strict=True)
    ]


def with_vehicles(
    problem: Problem, routes: Sequence[list[int]], types: Sequence[int]
) -> list[Assigned]:
    """Each route gets the next vehicle of its type. Those beyond its count get the last again."""
    assigned, places = [], list(problem.first_vehicles[:-1])
    for stops, kind in sorted(zip(routes, types, strict=True), key=lambda pair: pair[1]):
        last = problem.first_vehicles[kind + 1] - 1 if len(places) > 1 else places[kind]
        assigned.append(Assigned(stops, min(places[kind], last), kind))
        places[kind] += 1
    return assigned


class Judge:
    """The rules of one problem."""

    def __init__(self, problem: Problem, registry: Registry) -> None:
        require_readers(problem, registry)
        self.problem, self._index = problem, registry.index
        self._rules = rulebook(problem, registry)
        used = {variant.name for variant in problem.variants}
        self._variants: list[Any] = [rule for rule in self._rules if rule.name in used]

    def restatement(self) -> Restatement | None:
        """Of the first variant that has one."""
        answers = self._ask_all(lambda variant: variant.restate(self.problem), self._variants)
        return next((answer for _, answer in answers if answer is not None), None)

    def plan(self, given: Sequence[Assigned]) -> Plan:
        problem = self.problem
        numbers = [route.vehicle + 1 for route in given]
        faults = list(coverage_faults(problem, [route.stops for route in given], numbers=numbers))
        drivable = [self._drivable(route) for route in given]
        walked = walk_all(problem, self._with_amounts(list(filter(None, drivable))))
        in_turn = iter(walked)
        for number, route, is_driven in zip(numbers, given, drivable, strict=True):
            kind = problem.vehicle_types[route.vehicle_type]
            found = list(route_faults(problem, route.stops, kind))
            found += self.faults(next(in_turn)) if is_driven else []
            faults += [f"Route {number} {phrase}." for phrase in found]
        faults += fleet_faults(problem, walked)
        for _, found in self._ask_all(
            lambda one: list(one.plan_faults(problem, walked)), self._variants
        ):
            faults += found
        served = {stop for route in walked for stop in route}
        unserved = tuple(stop for stop in problem.customers if stop not in served)
        terms = self._terms(walked, unserved)
        return Plan(
            routes=tuple(walked),
            cost=math.fsum(terms.values()),
            faults=tuple(faults),
            terms=terms,
            unserved=unserved,
            self_checked=self._self_checked(walked),
        )

    def reasons(self, plan: Plan) -> dict[int, str]:
        problem, left = self.problem, set(plan.unserved)
        reasons: dict[int, str] = {}
        for group in problem.groups:
            for chosen in (stop for stop in group if stop not in left):
                why = f"Stop {problem.names[chosen]} of its group is served."
                reasons |= {stop: why for stop in group if stop in left}
        pairs = [[one.pickup, one.delivery] for one in problem.shipments]
        pair_of = {stop: pair for pair in pairs for stop in pair}
        is_full = len(plan.routes) >= problem.first_vehicles[-1]
        most = _MOST_ROUTES_FOR_REASONS // len(problem.vehicle_types)
        for stop in [stop for stop in plan.unserved if stop not in reasons][:most]:
            if obstacle := self._obstacle(pair_of.get(stop, [stop])):
                reasons[stop] = f"No vehicle can serve it, even alone: {obstacle}."
                if problem.has_matrix:
                    reasons[stop] = (
                        f"No vehicle can serve it alone: {obstacle}. The search found no route to "
                        "it by way of other stops either."
                    )
            elif problem.prizes is not None and math.isfinite(prize := problem.prizes[stop]):
                reasons[stop] = f"It is optional, with a prize of {prize:.12g}."
            elif is_full:
                reasons[stop] = "Every vehicle is in use."
        return dict(sorted(reasons.items()))

    def require_possible(self) -> None:
        problem = self.problem
        most = min(problem.first_vehicles[-1], problem.customer_count - len(problem.shipments))
        most -= max(0, most - (problem.customer_count - sum(len(g) - 1 for g in problem.groups)))
        if problem.min_vehicles > most:
            raise ProblemError(
                f"This problem has no solution. min_vehicles is {problem.min_vehicles}, but the "
                f"fleet and the customers allow at most {most} routes."
            )
        answers = self._ask_all(lambda rule: rule.impossible(problem))
        if reasons := [reason for _, reason in answers if reason]:
            raise ProblemError(f"This problem has no solution. {' '.join(reasons)}")

    def verify(self, solution: "Solution") -> None:
        """Raise unless the search's own verdict on a solution is true."""
        problem = self.problem
        for fault in coverage_faults(problem, solution.routes, with_ties=False):
            raise PluginError(fault)
        plan = self.plan(with_vehicles(problem, solution.routes, solution.vehicle_types))
        if solution.feasible and not plan.feasible:
            raise PluginError(f"Its solution is marked feasible, but is not. {plan.faults[0]}")
        if plan.feasible and not solution.feasible:
            raise PluginError("Its solution is marked infeasible, but breaks no rule.")
        agrees = math.isclose(plan.cost, solution.cost, abs_tol=1e-9)
        if math.isfinite(plan.cost) and plan.feasible and not agrees:
            raise PluginError(f"Its solution costs {plan.cost:.12g}, not {solution.cost:.12g}.")

    def _drivable(self, route: Assigned) -> Assigned | None:
        """Without stops that it may not have. None if no customer is left."""
        size, reloads = self.problem.size, self.problem.vehicle_types[route.vehicle_type].reloads
        depots = set(self.problem.depots) - set(reloads)
        stops = [stop for stop in route.stops if 0 <= stop < size and stop not in depots]
        has_customer = set(stops).difference(reloads, self.problem.waypoints)
        return dataclasses.replace(route, stops=stops) if has_customer else None

    def _with_amounts(self, routes: list[Assigned]) -> list[Assigned]:
        """With what each visit delivers, where that is open."""
        amounts: Any = [None] * len(routes)
        if variant := splitter(self.problem):
            if all(x.amounts is not None and len(x.amounts) == len(x.stops) for x in routes):
                return routes
            amounts = variant.deliveries(self.problem, [(x.stops, x.vehicle_type) for x in routes])
        return [dataclasses.replace(x, amounts=own) for x, own in zip(routes, amounts, strict=True)]

    def faults(self, route: Route) -> list[str]:
        answers = self._ask_all(lambda rule: phrases(rule, self.problem, route))
        return [phrase for _, found in answers for phrase in found]

    def _terms(self, routes: Sequence[Route], unserved: Sequence[int]) -> dict[str, float]:
        problem = self.problem
        kinds = [problem.vehicle_types[route.vehicle_type] for route in routes]
        driven = zip(kinds, routes, strict=True)
        terms = {
            "distance": math.fsum(
                k.distance_cost and k.distance_cost * r.distance for k, r in driven
            )
        }
        if any(kind.fixed_cost for kind in problem.vehicle_types):
            terms["vehicles"] = math.fsum(kind.fixed_cost for kind in kinds)
        if problem.prizes is not None:
            terms["prizes"] = math.fsum(filter(math.isfinite, problem.prizes[list(unserved)]))
        for name, costs in self._ask_all(lambda rule: [price(rule, problem, r) for r in routes]):
            if any(cost is not None for cost in costs):
                terms[name] = math.fsum(cost or 0.0 for cost in costs)
        return terms

    def _self_checked(self, routes: Sequence[Route]) -> tuple[str, ...]:
        answers = self._ask_all(
            lambda rule: routes and checks_itself(rule, self.problem, routes[0])
        )
        return tuple(name for name, answer in answers if answer)

    def _obstacle(self, stops: list[int]) -> str | None:
        """What keeps each type from a route of these stops alone, if something does."""
        problem, found = self.problem, []
        if problem.waypoints or splitter(problem) or stops_name_vehicles(problem):
            return None  # one vehicle's route of these stops alone proves nothing
        for k, kind in enumerate(problem.vehicle_types):
            if kind.count != 0:
                if not (faults := self.faults(walk(problem, stops, k, problem.first_vehicles[k]))):
                    return None
                found.append(f"{kind.name if problem.fleet else 'its route'} {faults[0]}")
        return "; ".join(found[:3]) + "; and so on" * (len(found) > 3)

    def _ask_all(
        self, question: Callable[[Any], Any], rules: Sequence[Component] | None = None
    ) -> Iterator[tuple[str, Any]]:
        for rule in self._rules if rules is None else rules:
            try:
                answer = question(rule)
            except InputError:
                raise
            except Exception as error:
                raise self._index.blame(rule, error, "the check of a solution") from error
            yield rule.name, answer


def require_readers(problem: Problem, registry: Registry) -> None:
    """Data that no component reads may be a constraint that would be dropped in silence."""
    for variant in problem.variants:
        if variant.name not in registry.components:
            found = f"The problem has fields of the variant '{variant.name}', which is not loaded"
            raise ProblemError(f"{found}. Give its plugin, as with --plugin.")
    for key in problem.data.keys() - registry.data_names:
        advice = registry.index.advice(key, registry.data_names)
        raise ProblemError(
            f"No component reads the problem's data '{key}'. Load the plugin that does, or list "
            f"it in your component's `reads`. {advice}",
            "data",
        )


def phrases(rule: Component, problem: Problem, route: Route) -> list[str]:
    found: Any = rule.faults(problem, route)
    if isinstance(found, str) or not isinstance(found, Iterable):
        raise PluginError(f"faults() returned {found!r:.60}, but must yield its phrases.")
    return list(found)


def price(rule: Component, problem: Problem, route: Route) -> float | None:
    cost = rule.route_cost(problem, route)
    if cost is not None and not cost >= 0 and math.isfinite(route.distance + route.duration):
        raise PluginError(f"route_cost() gave {cost}, but a cost is a number, 0 or more.")
    return None if cost is None else float(cost)
