"""Local search through infeasible solutions, as hybrid genetic search educates its offspring."""

from pydantic import Field

from antloom import Component, Search, Solution, switchable
from antloom.plugins.features import FLEETS
from antloom.plugins.improve.swap_star import WIDE_MOVES, WideMove, WideNeighbourhoods
from antloom.plugins.penalty import shared_penalty

_REPAIR_FACTORS = (10, 100)


class PenalisedSearch(Component):
    """Run local search on cost + penalty * violation, so that moves may violate constraints.

    The moves are those of hybrid genetic search (Vidal 2022). The penalty rises after each
    infeasible result and falls after each feasible one. Steps share it under the name "penalty", so
    a population ranks its members with the same penalty. A feasible solution is returned unchanged
    if the search ends in a worse or an infeasible one.
    """

    handles = FLEETS

    moves: tuple[WideMove, ...] = Field(
        WIDE_MOVES,
        min_length=1,
        description="The kinds of move to try. `pairs` relocates or exchanges two consecutive "
        "customers. `swap_star` exchanges two customers of different routes, and puts each at its "
        "best position.",
    )
    neighbours: int = Field(
        20,
        ge=1,
        le=100,
        description="The number of nearest customers with which moves are tried for each customer.",
    )
    feasible: float = Field(
        0.4,
        gt=0,
        lt=1,
        description="The target fraction of feasible results. The penalty is adjusted to reach it.",
    )
    repair: float = switchable(
        1.0,
        "The probability that an infeasible result is searched again, with 10 times the penalty "
        "and then, if needed, 100 times. 0 turns this off.",
        ge=0,
        le=1,
    )

    def improve(self, search: Search, solution: Solution) -> Solution:
        descent = search.state(lambda: WideNeighbourhoods(search, self.neighbours, self.moves))
        penalty = shared_penalty(search)
        descent.move.penalty = penalty.price
        descent.load(solution.typed_tour)
        found = descent.descend(search) or solution
        penalty.adapt(found.feasible, self.feasible)
        is_repaired = not found.feasible and search.rng.random() < self.repair
        for factor in _REPAIR_FACTORS if is_repaired else ():
            descent.move.penalty = factor * penalty.price
            descent.reconsider_broken()
            if (found := descent.descend(search) or found).feasible:
                break
        return solution if solution.feasible and solution.beats(found) else found
