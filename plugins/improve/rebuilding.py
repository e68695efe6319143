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
    """Run simulated annealing on a given solution, with the moves of the `rebuild` construct step.

    It has the same operators as that step, but no phases. Each call is one short annealing run on
    one thread, and returns the best solution found. The moves also repair an infeasible solution.
    """

    name, shares_name = "rebuild", True

    count: Size = Field("100*n", description="The number of moves in each call.")
    cooling: float = Field(
        0.5,
        ge=0,
        le=1,
        description="The fraction of the cooling schedule that each call runs through, counted "
        "from the cold end. 1 is the whole schedule.",
    )
    until_feasible: bool = Field(
        False, description="If on, a call ends as soon as it has found a feasible solution."
    )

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
