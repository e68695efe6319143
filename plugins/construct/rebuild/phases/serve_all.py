"""For optional stops that can be reached only by way of others."""

import math
from collections.abc import Iterator

import numpy as np
from pydantic import Field

from antloom import Component, Solution
from antloom.plugins.construct.rebuild.annealing import Annealer, Schedule
from antloom.plugins.construct.rebuild.profile import FULL_RUN, Profile
from antloom.plugins.features import has_matrix


class ServeAll(Component):
    """Anneal as if every customer had to be served. Later phases may then leave some out.

    On a sparse network, a stop that no vehicle can serve alone may lie on a feasible route of many
    stops. Inserting one stop at a time never finds that route without passing infeasible ones. It
    runs only if the first solution leaves out such a stop, and ends at the first feasible solution.
    """

    most: float = Field(0.3, gt=0, le=0.9, description="It ends after this share of the budget.")

    def skip_reason(self, profile: Profile) -> str | None:
        if "optional" not in profile.search.problem.features:
            return "every customer must be served"
        return (
            None if has_matrix(profile.search.problem) else "no way is shorter than the direct one"
        )

    def run_phase(self, annealer: Annealer) -> Iterator[list[Solution]]:
        budget, workers = annealer.budget, annealer.workers
        if not _leaves_out_remote_stop(annealer):
            annealer.skipped = "each stop that is left out could be served alone"
            return
        budget.end = budget.used + self.most * (1 - budget.used)
        for worker in workers:
            worker.trial.insists = True
            worker.start_from(annealer.start)
            worker.builder.reinsert_all()
        schedule, found = Schedule(budget, math.inf), [annealer.start]
        while not budget.is_over:
            effort = schedule.moves / (FULL_RUN * annealer.profile.visits)
            stage = annealer.stage(schedule.progress, effort)._replace(is_plain=True)
            found = [*annealer.anneal(stage).values()]
            yield found
            if min(found).feasible:
                break
            schedule.advance()
        annealer.start = min(found)
        for worker in workers:
            worker.trial.insists = False


def _leaves_out_remote_stop(annealer: Annealer) -> bool:
    search, fleet = annealer.search, annealer.workers[0].trial.routes.types
    served = fleet.request[annealer.start.tour]
    left = annealer.customers[~np.isin(fleet.request[annealer.customers], served)]
    for stop in left[(fleet.request[left] == left) | (fleet.partner[left] == 0)].tolist():
        alone = np.array([stop, *filter(None, [fleet.partner[stop]])], np.uint32)
        assess = annealer.workers[0].trial.routes.assess
        if all(assess(alone, k).violation for k in range(len(search.problem.vehicle_types))):
            return True
    return False
