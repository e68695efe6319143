"""`replan`: from a plan and a time to a checked plan for the whole day."""

import dataclasses
import math
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

from antloom.checking import Judge
from antloom.errors import InputError, ProblemError
from antloom.extension.registry import Registry
from antloom.formats.solutions.reading import routes_of
from antloom.model.plan import Assigned, Plan
from antloom.model.problem import Problem
from antloom.model.result import Interrupted, Result
from antloom.model.timing import Past
from antloom.model.vehicles import type_of, vehicle_name
from antloom.recipe.inheritance import Source
from antloom.recipe.model import Recipe
from antloom.replanning.past import (
    last_position,
    orphans,
    planned_routes,
    position_at,
    stranded,
    time_of,
    vehicles_in,
)
from antloom.replanning.remainder import Remainder
from antloom.solving import solve, stop_ids, warm

_TIMES_WARMED = 12
_NO_ROOM = "No vehicle has the time or the goods for it in the rest of the day."


def replan(
    problem: Problem,
    plan: Plan | Iterable[Iterable[int]],
    now: float | str,
    recipe: Source | Recipe = "default",
    *,
    out_of_service: Iterable[str | int] = (),
    **options: Any,
) -> Result:
    """Plan the rest of a day. The result has the whole day, and `changes` says what is new.

    A visit that its vehicle has left for keeps its vehicle and its times, and nothing else happens
    before `now`. Goods on board stay with their vehicle.

    Args:
        problem: The whole day as it is now known, with the stops that are done and any new ones.
        plan: The plan so far: a result, or routes from `read_routes`. A result's stops are matched
            to the problem's by id or name.
        now: A time in the problem's unit, or a text such as "11:00".
        recipe: As for `solve`.
        out_of_service: Vehicles that do no more, each by its name or by its route's number. Such a
            vehicle keeps the visits that it has begun, and its other stops are planned anew.
        options: Any other arguments of `solve`, such as `time_limit`.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"replan takes a Problem, not {problem!r:.60}; see read_problem.")
    recipe = Recipe.load(
        recipe, overrides=options.pop("overrides", None), plugins=options.pop("plugins", ())
    )
    day = _Day(
        problem,
        routes_of(problem, plan),
        time_of(problem, now),
        vehicles_in(problem, out_of_service),
    )
    rest, registry = day.remainder, recipe.algorithm.registry
    try:
        if rest.problem is None:
            found = solve(Problem(coordinates=[(0, 0)]), recipe, **options)
        else:
            found = solve(rest.problem, recipe, initial=rest.initial, **options)
    except Interrupted as interruption:
        raise Interrupted(day.result(interruption.result, registry)) from None
    return day.result(found, registry)


def warm_replanning(problem: Problem, recipe: Source | Recipe = "default", **options: Any) -> None:
    """Compile all that `replan` could need on such a day, with the arguments of `warm`.

    The rules that remain change during a day, so it makes a quick plan and tries several times.
    """
    try:
        routes = solve(problem, recipe, max_iterations=2, **options).routes
    except ProblemError:
        return
    times = [time for one in routes for time in (one.departure, one.departure + one.duration)]
    times = list(filter(math.isfinite, times)) or [0.0]
    for now in np.linspace(min(times), max(times), _TIMES_WARMED).tolist():
        for broken in (set(), {one.vehicle for one in routes[:1]}):
            try:
                rest = _Day(problem, routes, now, broken).remainder
            except ProblemError:  # there would be nothing to search
                continue
            if rest.problem and rest.problem.customer_count > 1:
                warm(rest.problem, recipe, **options)


class _Day:
    def __init__(self, problem: Problem, routes: Any, now: float, broken: Collection[int]) -> None:
        self._problem, self._now, self._broken = problem, now, broken
        self._positions = {
            one.vehicle: (last_position if one.vehicle in broken else position_at)(
                problem, one, now
            )
            for one in planned_routes(problem, routes)
        }
        self._orphans = orphans(problem, self._positions, broken)
        for stop in (stop for stop in self._orphans if problem.required[stop]):
            raise ProblemError(
                f"Stop {problem.names[stop]} is assigned to {self._orphans[stop]}, which is out of "
                "service. Assign it to another vehicle, or give --allow-unserved."
            )
        self.remainder = Remainder(problem, self._positions, now, broken)

    def result(self, found: Result, registry: Registry) -> Result:
        problem, rests = (
            self._problem,
            self.remainder.restored(found.routes) if found.routes else {},
        )
        vehicles = sorted({*self._positions, *rests})
        lost = stranded(problem, self._positions, self._broken)
        judge = Judge(_without(problem, lost), registry)
        plan = judge.plan([self._whole_route(k, rests.get(k, [])) for k in vehicles])
        reasons = dict.fromkeys(plan.unserved, _NO_ROOM) | judge.reasons(plan)
        reasons |= {
            stop: f"It is assigned to {name}, which is out of service."
            for stop, name in self._orphans.items()
        }
        for one, vehicle in lost.items():
            reasons[one.delivery] = (
                f"Its goods are on {vehicle_name(problem, vehicle)}, which is out of service. Add "
                "a shipment from where they are."
            )
        faults = plan.faults if found.feasible else self._faults(found, plan, registry)
        past = plan.cost - found.cost
        return dataclasses.replace(
            found,
            **vars(dataclasses.replace(plan, reasons=reasons, faults=faults)),
            history=tuple(one._replace(cost=one.cost + past) for one in found.history),
            instance=problem.name,
            rounding=problem.rounding,
            stop_ids=stop_ids(problem),
            changes=self._changes(plan),
        )

    def _whole_route(self, vehicle: int, rest: list[int]) -> Assigned:
        problem, kind = self._problem, type_of(self._problem, vehicle)
        position = self._positions.get(vehicle)
        if position is None or not position.kept:
            return Assigned(rest, vehicle, kind, past=Past(self._now))
        route, stops, end = position.route, list(position.stops), problem.vehicle_types[kind].end
        if position.is_homeward and not rest:
            past = Past(0.0, route.departure, route.starts, route.breaks)
            return Assigned(stops, vehicle, kind, past=past)
        settled = len(stops) - (stops[-1] in problem.depots)
        if position.is_homeward:
            stops.append(end)
        elif stops[-1] == end and not (rest or problem.vehicle_types[kind].open):
            stops.pop()  # it need not reload after all
        past = Past(self._now, route.departure, route.starts[:settled], position.breaks)
        return Assigned([*stops, *rest], vehicle, kind, past=past)

    def _faults(self, found: Result, plan: Plan, registry: Registry) -> tuple[str, ...]:
        """The day's own rules do not say which goods a vehicle has on board."""
        assert self.remainder.problem
        if plan.faults:
            return plan.faults
        judge, vehicles = (
            Judge(self.remainder.problem, registry),
            self.remainder.vehicles_of(found.routes),
        )
        faults = [
            f"Route {vehicle + 1} {phrase}."
            for vehicle, route in zip(vehicles, found.routes, strict=True)
            for phrase in judge.faults(route)
        ]
        return tuple(faults) or found.faults

    def _changes(self, plan: Plan) -> dict[str, Any]:
        customers = self._problem.customers
        before = {stop: k for k, one in self._positions.items() for stop in one.route}
        after = {stop: route.vehicle for route in plan.routes for stop in route}
        kept = {stop for one in self._positions.values() for stop in one.stops}
        return {
            "now": self._now,
            "kept": [stop for stop in customers if stop in kept],
            "added": [stop for stop in customers if stop in after and stop not in before],
            "moved": [s for s in customers if s in before and after.get(s, before[s]) != before[s]],
            "dropped": [stop for stop in customers if stop in before and stop not in after],
            "out_of_service": sorted(self._broken),
        }


def _without(problem: Problem, lost: Mapping[Any, int]) -> Problem:
    """A lost shipment's goods stay on board, and its delivery is no longer required."""
    if not lost:
        return problem
    pickups = problem.pickups.copy()
    prizes = np.full(problem.size, np.inf) if problem.prizes is None else problem.prizes.copy()
    for one in lost:
        pickups[one.pickup] += one.amount
        prizes[one.delivery] = 0
    shipments = [one for one in problem.shipments if one not in lost]
    return problem.replace(pickups=pickups, prizes=prizes, shipments=shipments)
