"""Makes an infeasible solution feasible, if it can."""

import numpy as np
from pydantic import Field

from antloom import Component, Move, Random, Search, Solution, compiled, switchable
from antloom.plugins.features import FLEETS
from antloom.plugins.improve.accept import Metropolis
from antloom.plugins.improve.local_search import ALL_MOVES, Neighbourhoods
from antloom.plugins.improve.moves import plan_relocation
from antloom.plugins.improve.rebuilding import RebuildSolution

# The charge for a unit of violation in each round, in short arcs.
_PENALTIES = (2, 10, 100, 10_000)
_CALM_ROUNDS = 2
_SHAKEN_CUSTOMERS = 8


@compiled
def _dissolve_one(move: Move) -> None:
    """Move a customer of the smallest route to the position where it does least harm."""
    routes, smallest = move.routes, -1
    for route in range(routes.slots):
        if routes.size[route] > 0 and (smallest < 0 or routes.size[route] < routes.size[smallest]):
            smallest = route
    u = routes.first[smallest]
    best, best_position = -np.inf, (0, 0, 0)
    for route in range(routes.slots):
        before, after = 0, int(routes.first[route])
        while route != smallest and routes.size[route] > 0:
            plan_relocation(move, u, route, before, after)
            gain = move.gain(best)
            if gain > best:
                best, best_position = gain, (route, before, after)
            if after == 0:
                break
            before, after = after, routes.next[after]
    plan_relocation(move, u, *best_position)
    move.apply()


@compiled
def _open_one(move: Move) -> bool:
    """Give a route of its own to the customer for whom that costs least."""
    routes, best, chosen = move.routes, -np.inf, 0
    for u in range(1, move.network.size):
        if routes.route_of[u] >= 0 and routes.size[routes.route_of[u]] > 1:
            plan_relocation(move, u, routes.empty_route(), 0, 0)
            gain = move.gain(best)
            if gain > best:
                best, chosen = gain, u
    if chosen != 0:
        plan_relocation(move, chosen, routes.empty_route(), 0, 0)
        move.apply()
    return chosen != 0


@compiled
def _shake(move: Move, random: Random, neighbours: int) -> None:
    """Move a few random customers next to a neighbour in another route, whatever that breaks."""
    routes = move.routes
    for _ in range(_SHAKEN_CUSTOMERS if neighbours > 0 else 0):
        u = 1 + random.below(move.network.size - 1)
        v = move.network.neighbours[u, random.below(neighbours)]
        if (
            routes.route_of[u] != routes.route_of[v]
            and min(routes.route_of[u], routes.route_of[v]) >= 0
        ):
            plan_relocation(move, u, routes.route_of[v], v, routes.next[v])
            move.apply()


_FALLBACK = RebuildSolution.model_validate({"count": "200*n", "cooling": 1, "until_feasible": True})


class Repair(Component):
    """Try to make an infeasible solution feasible. A feasible solution is left unchanged.

    If there are more routes than vehicles, the customers of the smallest routes first move into
    other routes. Then relocate, swap, 2-opt and 2-opt* run with a rising penalty for violations,
    until the solution is feasible. Only moves that involve an infeasible route are tried.
    """

    handles = FLEETS

    neighbours: int = Field(
        30,
        ge=1,
        le=100,
        description="The number of nearest customers with which moves are tried for each customer.",
    )
    rounds: int = Field(
        3,
        ge=1,
        le=100,
        description="The maximum number of rounds. In each round, the penalty rises from low to "
        "high. From the third round on, each starts from the least infeasible solution so far, "
        "with a few customers moved at random.",
    )

    fallback: bool = switchable(
        True,
        "If on, ruin and recreate runs when the local search fails and no feasible solution is "
        "known yet.",
        off=False,
    )

    def improve(self, search: Search, solution: Solution) -> Solution:
        if solution.feasible:
            return solution
        solution = self._descend(search, solution)
        is_stuck = not any(one and one.feasible for one in (solution, search.best))
        if self.fallback and is_stuck and not search.halted:
            least_broken = min(solution, search.best or solution)
            solution = search.call(_FALLBACK, solution=least_broken, accept=Metropolis().accept())
        return solution

    def _descend(self, search: Search, solution: Solution) -> Solution:
        descent = search.state(lambda: Neighbourhoods(search, self.neighbours, ALL_MOVES, True))
        move, routes, scale = (
            descent.move,
            descent.routes,
            search.network.scale * search.network.price,
        )
        descent.load(solution.typed_tour)
        move.penalty = _PENALTIES[0] * scale
        while routes.used > routes.fleet and not search.halted:
            _dissolve_one(move)
        while routes.used < search.problem.min_vehicles and _open_one(move):
            pass
        # Not the given solution, which may be less broken only by having too many routes.
        fitted = None
        for completed in range(self.rounds):
            if completed >= _CALM_ROUNDS:
                descent.load((fitted or solution).typed_tour)
                _shake(move, descent.random, descent.neighbours)
            for penalty in _PENALTIES:
                move.penalty = penalty * scale
                descent.reconsider()
                if reached := descent.descend(search):
                    fitted = min(fitted or reached, reached)
                if (fitted and fitted.feasible) or search.halted:
                    return min(solution, fitted or solution)
        return min(solution, fitted or solution)
