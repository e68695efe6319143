"""Makes an infeasible solution feasible, if it can."""

import numpy as np
from pydantic import Field

from antloom import Component, Move, Search, Solution, compiled
from antloom.plugins.improve.local_search import ALL_MOVES, Neighbourhoods
from antloom.plugins.improve.moves import plan_relocation

# The charge for a unit of violation in each round, in short arcs.
_PENALTIES = (2, 10, 100, 10_000)


@compiled
def _dissolve_one(move: Move) -> None:
    """Move a customer of the smallest route to the gap where it does least harm."""
    routes, smallest = move.routes, -1
    for route in range(routes.slots):
        if routes.size[route] > 0 and (smallest < 0 or routes.size[route] < routes.size[smallest]):
            smallest = route
    u = routes.first[smallest]
    best, best_gap = -np.inf, (0, 0, 0)
    for route in range(routes.slots):
        before, after = 0, int(routes.first[route])
        while route != smallest and routes.size[route] > 0:
            plan_relocation(move, u, route, before, after)
            gain = move.gain(best)
            if gain > best:
                best, best_gap = gain, (route, before, after)
            if after == 0:
                break
            before, after = after, routes.next[after]
    plan_relocation(move, u, *best_gap)
    move.apply()


class Repair(Component):
    """Dissolve the routes that the fleet has no vehicle for, then work off the violations.

    Relocate, swap, 2-opt and 2-opt* run under a rising penalty, but only on moves that touch a
    broken route. A feasible solution is left as it is.
    """

    neighbours: int = Field(30, ge=1, le=100, description="Partners tried for each customer.")
    rounds: int = Field(
        3, ge=1, le=100, description="How often the penalty may rise anew, while that helps."
    )

    def improve(self, search: Search, solution: Solution) -> Solution:
        if solution.feasible:
            return solution
        descent = search.state(lambda: Neighbourhoods(search, self.neighbours, ALL_MOVES, True))
        move, routes, scale = descent.move, descent.routes, search.network.scale
        descent.load(solution.tour)
        move.penalty = _PENALTIES[0] * scale
        while routes.used > routes.fleet and not search.halted:
            _dissolve_one(move)
        best = solution
        for _ in range(self.rounds):
            before = best
            for penalty in _PENALTIES:
                move.penalty = penalty * scale
                descent.reconsider()
                best = min(best, descent.descend(search) or best)
                if best.feasible or search.halted:
                    return best
            if best.violation >= before.violation:
                break
        return best
