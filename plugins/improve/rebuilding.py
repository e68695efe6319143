"""The moves of `rebuild`, as an `improve` step."""

import numpy as np
from pydantic import Field

from antloom import Bound, Search, Size, Solution
from antloom.plugins.construct.rebuild.annealing.stage import COLD, measure
from antloom.plugins.construct.rebuild.component import WithOperators
from antloom.plugins.construct.rebuild.driver import new_worker, tally_moves
from antloom.plugins.construct.rebuild.profile import Profile

_MOVES_A_STAGE = 500


class RebuildSolution(WithOperators):
    """Anneal a given solution with the moves of `rebuild`, and return the best solution met.

    It has that step's operators, but no phases: each call is one short run, on one thread. An
    infeasible solution is repaired on the way.
    """

    name, shares_name = "rebuild", True

    count: Size = Field("100*n", description="The moves of each call.")
    cooling: float = Field(
        0.5, ge=0, le=1, description="A call anneals over this last part of the cooling."
    )
    until_feasible: bool = Field(False, description="End a call as soon as a solution is feasible.")

    def improve(self, search: Search, solution: Solution, accept: Bound) -> Solution:
        count = search.size(self.count)
        worker = search.state(lambda: new_worker(Profile(search, solution, count), self, accept))
        worker.start_from(solution)
        worker.trial.must_beat(search.best)
        worker.trial.forget_best()
        stage = measure(worker.trial, worker.profile, solution.cost)._replace(is_plain=True)
        customers = np.arange(1, search.network.customers + 1, dtype=np.uint32)
        stages = int(np.clip(count // _MOVES_A_STAGE, min(count, 4), 100))
        for phase in np.linspace(1 - self.cooling, 1, stages).clip(max=COLD).tolist():
            worker.anneal(stage._replace(phase=phase), -(-count // stages), customers)
            if search.halted or (self.until_feasible and worker.trial.best_cost < np.inf):
                break
        tally_moves(search, [worker])
        return min(solution, worker.found() or solution)
