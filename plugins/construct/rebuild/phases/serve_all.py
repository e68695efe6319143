"""A phase for optional stops that can be reached only through other stops."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from antloom import Array, Component, Problem, Size, Solution
from antloom.plugins.construct.rebuild.annealing import Annealer, Schedule
from antloom.plugins.construct.rebuild.profile import Profile

_SHORTCUT = 0.9  # an indirect path is a shortcut if it is below this fraction of the direct arc


class ServeAll(Component):
    """Anneal as if every customer had to be served. Later phases may then leave some out.

    On a sparse network, a stop that no vehicle can serve alone may lie on a feasible route of many
    stops. Inserting one stop at a time can reach that route only through infeasible solutions. This
    phase runs only if the first solution leaves out such a stop, and it ends at the first feasible
    solution.
    """

    most: float = Field(
        0.7,
        gt=0,
        le=0.9,
        description="The largest fraction of the remaining budget that this phase may use.",
    )
    length: Size = Field(
        "300*n", description="The minimum number of moves in a run. Each run starts from scratch."
    )

    def skip_reason(self, profile: Profile) -> str | None:
        if "optional" not in profile.search.problem.features:
            return "no customer may be left out"
        return (
            None if profile.search.problem.has_matrix else "no way is shorter than the direct one"
        )

    def run_phase(self, annealer: Annealer) -> Iterator[list[Solution]]:
        budget, workers = annealer.budget, annealer.workers
        if not _leaves_out_remote_stop(annealer):
            annealer.skipped = "no stop is left out for want of a direct way"
            return
        budget.end = budget.used + self.most * (1 - budget.used)
        for worker in workers:
            worker.trial.insists = True
        schedule, is_new_run = Schedule(budget, annealer.search.size(self.length)), True
        found: list[Solution] = []  # holds the least infeasible solution so far
        while not (budget.is_over or (found and found[0].feasible)):
            for worker in workers if is_new_run else ():
                worker.start_from(annealer.start)
                worker.builder.reinsert_all()
            stage = annealer.stage(schedule.progress)._replace(is_plain=True)
            found = [min([*found, *annealer.anneal(stage).values()])]
            yield found
            is_new_run = schedule.advance()
        annealer.start = found[0] if found else annealer.start
        for worker in workers:
            worker.trial.insists = False


def _leaves_out_remote_stop(annealer: Annealer) -> bool:
    search, routes = annealer.search, annealer.workers[0].trial.routes
    fleet = routes.types
    served = fleet.request[annealer.start.tour]
    left = annealer.customers[~np.isin(fleet.request[annealer.customers], served)]
    remote: list[int] = []
    for stop in left[(fleet.request[left] == left) | (fleet.partner[left] == 0)].tolist():
        alone = np.array([stop, *filter(None, [fleet.partner[stop]])], np.uint32)
        if all(routes.assess(alone, k).violation for k in range(len(fleet.count))):
            remote += alone.tolist()
    return bool(remote and _has_shortcut(search.problem)[remote].any())


def _has_shortcut(problem: Problem) -> Array:
    """For each stop, whether an indirect path from or to a depot clearly beats the direct arc."""
    from scipy.sparse.csgraph import dijkstra

    stops, depots = np.arange(problem.size), list(problem.depots)
    found = np.zeros(problem.size, np.bool_)
    for measure in (problem.distance, problem.duration):
        arcs = measure(stops[:, None], stops) + 1e-6  # SciPy takes 0 for no arc
        for way in (arcs, arcs.T):
            found |= (dijkstra(way, indices=depots) < _SHORTCUT * way[depots]).any(axis=0)
    return found
