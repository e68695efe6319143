"""Fleet minimisation: the phase for `objective: vehicles`."""

import math
from collections.abc import Iterator

from pydantic import Field

from antloom import Component, Search, Solution
from antloom.plugins.construct.rebuild.annealing import Annealer, Schedule
from antloom.plugins.construct.rebuild.profile import FULL_RUN, Profile


class MinimiseFleet(Component):
    """Remove one vehicle after another, if the problem has `objective: vehicles`.

    The phase dissolves the smallest route of the best solution, and anneals until the penalty has
    repaired the resulting violations. With fleet features or shipments, no rule is broken. Instead,
    requests stay unserved until there is room, and their priority grows with the time that they
    have been unserved (Christiaens and Vanden Berghe 2020).
    """

    least: float = Field(
        0.5,
        ge=0,
        le=1,
        description="The phase keeps trying until at least this fraction of the whole budget is "
        "used.",
    )
    patience: float = Field(
        0.3,
        ge=0,
        le=1,
        description="After each vehicle that it saves, the phase continues for at least this "
        "fraction of the whole budget.",
    )
    most: float = Field(
        0.9,
        ge=0,
        le=1,
        description="The phase ends once this fraction of the whole budget is used, unless there "
        "is no feasible solution yet. This overrides `least` and `patience`.",
    )

    def skip_reason(self, profile: Profile) -> str | None:
        is_wanted = profile.search.problem.objective == "vehicles"
        return None if is_wanted else "the objective is not the fewest vehicles"

    def run_phase(self, annealer: Annealer) -> Iterator[list[Solution]]:
        budget, fewest = annealer.budget, _lower_bound(annealer.search)
        budget.end, length = 1.0, FULL_RUN * annealer.profile.visits
        schedule, fleet, deadline = Schedule(budget, length), math.inf, self.least
        annealer.resolved["lower_bound"] = fewest
        for worker in annealer.workers:
            worker.start_from(annealer.start)
        while budget.used < self.most or not (annealer.best.feasible or budget.is_over):
            best = annealer.best
            if best.feasible and best.route_count <= fewest:
                annealer.skipped = "the first solution has the fewest routes that its load allows"
                return
            if best.feasible and best.route_count <= fleet:
                fleet, deadline = best.route_count - 1, max(deadline, budget.used + self.patience)
                for worker in annealer.workers:
                    worker.start_from(best, fleet)
            if best.feasible and budget.used > deadline:
                break
            annealer.pace(0)
            stage = annealer.stage(schedule.progress, schedule.moves / length)
            yield [*annealer.anneal(stage).values()]
            schedule.advance()


def _lower_bound(search: Search) -> int:
    problem, network = search.problem, search.network
    required = problem.required & ("reloads" not in problem.features)
    load = max(network.demand[required].sum(), network.pickup[required].sum())
    by_load = math.ceil(load / network.capacity - 1e-9) if load else 1
    return max(1, problem.min_vehicles, by_load)
