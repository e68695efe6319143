"""Local search through infeasible solutions, as hybrid genetic search educates its offspring."""

from pydantic import Field

from antloom import Component, Search, Solution, switchable
from antloom.plugins.features import FLEETS
from antloom.plugins.improve.swap_star import WIDE_MOVES, WideMove, WideNeighbourhoods
from antloom.plugins.penalty import shared_penalty

_REPAIR_FACTORS = (10, 100)


class PenalisedSearch(Component):
    """Descend on cost + penalty * violation, with the moves of hybrid genetic search (Vidal 2022).

    The penalty rises after each infeasible result and falls after each feasible one. It is shared
    under the name "penalty", so a population ranks its members by it. A feasible solution is given
    back unchanged if the descent ends in a worse or an infeasible one.
    """

    handles = FLEETS

    moves: tuple[WideMove, ...] = Field(
        WIDE_MOVES,
        min_length=1,
        description="The kinds. `pairs` moves or exchanges two customers in a row.",
    )
    neighbours: int = Field(20, ge=1, le=100, description="Partners tried for each customer.")
    feasible: float = Field(
        0.4, gt=0, lt=1, description="The penalty aims at this share of feasible results."
    )
    repair: float = switchable(
        1.0,
        "How often an infeasible result descends again, at 10 and 100 times the penalty.",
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
