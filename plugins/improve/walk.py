"""The acceptance step of a search with a single trajectory."""

from pydantic import Field

from antloom import Bound, Random, Search, Size, Solution, compiled
from antloom.plugins.current import AtCurrent
from antloom.plugins.features import EVERYTHING


@compiled
def _limit(accept: Bound, cost: float, temperature: float, random: Random) -> float:
    return float(accept(cost, temperature, random))


class MoveOn(AtCurrent):
    """Make the given solution the current solution, if the recipe's `accept` rule accepts it.

    The temperature is T = hot (cold / hot)^s, where s is the fraction of the budget that is used. A
    solution is never accepted if it is worse in something that ranks above cost, such as
    feasibility.
    """

    handles = EVERYTHING

    hot: float = Field(
        0.3,
        gt=0,
        le=10,
        description="The initial temperature, in units of a short arc (the mean distance to the "
        "ten nearest neighbours).",
    )
    cold: float = Field(
        0.02,
        gt=0,
        le=10,
        description="The final temperature, in units of a short arc (the mean distance to the ten "
        "nearest neighbours).",
    )
    period: Size = Field(
        "50*n",
        description="Without a time or iteration limit, the cooling restarts after this many "
        "iterations.",
    )

    def improve(self, search: Search, solution: Solution, accept: Bound) -> Solution:
        current, random = self._current(search), search.state(lambda: Random(search.rng))
        former = current.solution
        if (share := search.share) is None:
            share = search.iteration / search.size(self.period) % 1
        if solution.rank[:-1] == former.rank[:-1]:
            arc = search.network.scale * search.network.price
            temperature = arc * self.hot * (self.cold / self.hot) ** share
            is_taken = solution.cost < _limit(accept, former.cost, temperature, random)
        else:
            is_taken = solution < former
        current.solution = solution if is_taken else former
        return solution
