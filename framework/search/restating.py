"""The problem that variants give the search in place of the user's, and the ways there and back."""

import dataclasses

from antloom.checking import Judge, with_vehicles
from antloom.errors import PluginError
from antloom.extension.registry import Registry
from antloom.extension.variant import Restatement
from antloom.model.plan import Assigned
from antloom.model.problem import Problem
from antloom.model.vehicles import type_of

_MOST_RESTATEMENTS = 20


class Restating:
    """One variant after another restates the problem.

    Attributes:
        given, searched: The judges of the user's problem, and of the search's.
    """

    def __init__(self, problem: Problem, registry: Registry) -> None:
        self.given = self.searched = Judge(problem, registry)
        self._layers: list[tuple[Judge, Restatement]] = []
        while restatement := self.searched.restatement():
            self._layers.append((self.searched, restatement))
            self.searched = Judge(restatement.problem, registry)
            if len(self._layers) > _MOST_RESTATEMENTS:
                raise PluginError("A variant's `restate` must return None for its own restatement.")

    def restated(self, routes: list[Assigned]) -> list[Assigned]:
        """Initial routes, for the search."""
        for judge, restatement in self._layers:
            walked, inner = judge.plan(routes).routes, restatement.problem
            is_alike = _has_same_types(judge.problem, inner)
            routes = [
                Assigned(
                    stops, x.vehicle, x.vehicle_type if is_alike else type_of(inner, x.vehicle)
                )
                for stops, x in zip(restatement.restated(walked), walked, strict=True)
            ]
        return routes

    def restored(self, routes: list[Assigned]) -> list[Assigned]:
        """The search's routes, in the order of their vehicles, for the user."""
        for judge, restatement in reversed(self._layers):
            outer, found = judge.problem, [one for one in routes if one.stops]
            if _has_same_types(outer, restatement.problem):
                places = with_vehicles(outer, [[] for _ in found], [x.vehicle_type for x in found])
            else:
                places = [Assigned([], x.vehicle, type_of(outer, x.vehicle)) for x in found]
            routes = []
            for one, place in zip(found, places, strict=True):
                stops, amounts = restatement.restored(one.stops, one.vehicle_type)
                amounts = one.amounts if amounts is None else amounts  # type: ignore[assignment]
                routes.append(dataclasses.replace(place, stops=stops, amounts=amounts))
        return routes


def _has_same_types(outer: Problem, inner: Problem) -> bool:
    return len(outer.vehicle_types) == len(inner.vehicle_types)
