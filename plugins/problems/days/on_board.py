"""The loads of vehicles that are under way when a day is planned again."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from antloom import Array, Constraint, Leg, Problem, ProblemField, Route, Variant, compiled
from antloom.plugins.features import EVERYTHING
from antloom.plugins.problems.rule import depot_mask

_BREACH = 100.0


class _Order(NamedTuple):
    reloads: int
    others: int  # its visits, but for those that are here
    here: int
    on_board: int
    to_load: int  # before its first reload
    is_loaded: int  # whether it begins at the start of a vehicle that cannot load there
    faults: int


class _InOrder(Constraint):
    is_depot: Array
    is_here: Array
    is_on_board: Array
    is_to_load: Array
    is_loaded: Array
    is_reload: Array

    @compiled(inline=True)
    def stop(self, stop: int) -> _Order:
        here, reload = self.is_here[stop], self.is_reload[stop]
        other = 1 - here - self.is_depot[stop] + reload
        on_board, to_load = self.is_on_board[stop], self.is_to_load[stop]
        return _Order(reload, other, here, on_board, to_load, self.is_loaded[stop], 0)

    @compiled(inline=True)
    def join(self, left: _Order, right: _Order, leg: Leg) -> _Order:
        faults = left.faults + right.faults + left.others * right.here
        return _Order(
            left.reloads + right.reloads,
            left.others + right.others,
            left.here + right.here,
            left.on_board + right.on_board,
            left.to_load + (0 if left.reloads > 0 else right.to_load),
            left.is_loaded,
            faults + left.reloads * right.on_board,
        )

    @compiled(inline=True)
    def violation(self, route: _Order, vehicle: int) -> float:
        return _BREACH * (route.faults + route.is_loaded * route.to_load)


class OnBoard(Variant):
    """For `replan`: before it reloads, a vehicle delivers what it has on board, and only that.

    The stops that stand for the vehicle's present position come first, and are never left out.
    """

    handles = EVERYTHING
    # "here" or "on board" at a customer, and "loaded" at the start of a vehicle that is under way.
    fields = (ProblemField("on_board", of="stop", at_depots=True, internal=True),)

    def feasibility(self, problem: Problem) -> Any:  # type: ignore[override]
        if problem.on_board is None:
            return None
        states, stops = np.array(problem.on_board, object), np.arange(problem.size)
        reloads = [stop for kind in problem.vehicle_types for stop in kind.reloads]
        marks = {
            "is_depot": depot_mask(problem),
            "is_reload": np.isin(stops, reloads),
            "is_here": states == "here",
            "is_on_board": states == "on board",
            "is_to_load": _has_demand(problem) & (states != "on board"),
            "is_loaded": states == "loaded",
        }
        return _InOrder(**{name: mark.astype(np.int64) for name, mark in marks.items()})

    def importance(self, problem: Problem) -> Array:
        others = (one.importance(problem) for one in problem.variants if one is not self)
        total = problem.size + sum(int(np.sum(x)) for x in others if x is not None)
        return np.array([total * (state == "here") for state in problem.on_board])

    def faults(self, problem: Problem, route: Route) -> Iterator[str]:
        if problem.on_board is None:
            return
        has_moved, has_reloaded, has_demand = False, False, _has_demand(problem)
        is_loaded = problem.on_board[route.depot] == "loaded"
        for stop in route:
            state, name = problem.on_board[stop], problem.names[stop]
            if state == "here" and has_moved:
                yield f"does not go on from stop {name}"
            elif state == "on board" and has_reloaded:
                yield f"reloads with the goods for stop {name} still on board"
            elif state is None and has_demand[stop] and is_loaded and not has_reloaded:
                yield f"has left without the goods for stop {name}"
            has_moved |= state != "here"
            has_reloaded |= stop in problem.depots

    def route_cost(self, problem: Problem, route: Route) -> float | None:
        return None

    def sample(self, problem: Problem) -> Problem | None:
        if problem.shipments or problem.groups:
            return None
        states: list[str | None] = [None] * problem.size
        states[problem.customers[0]], states[problem.customers[1]] = "here", "on board"
        return problem.replace(on_board=states)


def _has_demand(problem: Problem) -> Array:
    return np.asarray(problem.demands.reshape(problem.size, -1).any(axis=1))
