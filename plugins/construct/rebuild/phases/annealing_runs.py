"""Simulated annealing: one run, or several with restarts."""

import math
from collections.abc import Callable, Iterator
from functools import cache

from pydantic import Field

from antloom import Component, Size, Solution, switchable
from antloom.plugins.construct.rebuild.annealing import COLD, Annealer, Schedule, Stage, Worker
from antloom.plugins.construct.rebuild.profile import FULL_RUN, Profile

# The minimum iterations in a shortened run. With fewer, too few would follow its relaxed part.
_FEWEST_ITERATIONS = 32
_PROBED_FROM = 0.25  # before this `Stage.phase`, a relaxed solution hardly beats the first one


class AnnealingRuns(Component):
    """Anneal from hot to cold, as often as the budget allows. Each thread makes its own runs.

    Each run after the first starts from scratch or from the best solution. The best solution of
    each run joins the population. Beyond four runs, a larger budget increases both their length and
    their number.
    """

    length: Size = Field(
        "2500*n", description="The minimum number of moves in a run, if there are several runs."
    )
    load_bound_length: float = switchable(
        0.064,
        "A factor on `length` for load-bound problems. Runs are longer than this if there are "
        "time windows and long routes. 1 turns this off.",
        off=1,
        gt=0,
        le=1,
    )
    least_runs: float = Field(
        1.5,
        ge=0,
        le=10,
        description="The number of runs that this phase makes room for, by taking budget from "
        "later phases if necessary. 0 takes none.",
    )
    restart: float = switchable(
        0.7,
        "The probability that a run after the first starts from scratch. Otherwise it starts from "
        "the best solution, as it always does at 0.",
        ge=0,
        le=1,
    )
    reheat: float = switchable(
        0.0,
        "On load-bound problems, this final fraction of the runs starts from the best solution at "
        "a medium temperature. 0 turns this off.",
        ge=0,
        le=1,
    )
    probe: int = switchable(
        20,
        "While the first run is relaxed, a copy of its solution is repaired once in this many "
        "iterations, in case the search ends early. 0 turns this off.",
        ge=0,
        le=1000,
    )

    def run_phase(self, annealer: Annealer) -> Iterator[list[Solution]]:
        length, full_length = self._lengths(annealer.profile, annealer.moves)
        schedule = Schedule(annealer.budget, length, self.least_runs)
        spare_worker = cache(annealer.new_worker)

        def iterate(stage: Stage) -> dict[int, Solution]:
            found = annealer.anneal(stage)
            is_due = self.probe and annealer.search.iteration % self.probe == 0
            if is_due and not (found or schedule.done) and stage.phase >= _PROBED_FROM:
                return _probe(annealer, spare_worker(), stage)
            return found

        while not annealer.budget.is_over:
            first_phase = self._begin_run(annealer, schedule)
            yield from anneal_run(annealer, schedule, full_length, first_phase, iterate)

    def _lengths(self, profile: Profile, moves: int) -> tuple[float, float]:
        """Return the number of moves in a run, and the number in a full-length run."""
        full = profile.search.size(self.length) * profile.visits / profile.search.network.customers
        if self.load_bound_length < 1 and not profile.why_not_load_bound:
            shortened = full * self.load_bound_length * profile.tuning.length
            return max(shortened, _FEWEST_ITERATIONS * moves), full
        return full, full

    def _begin_run(self, annealer: Annealer, schedule: Schedule) -> float:
        """Load each worker's starting solution, and return the `Stage.phase` to begin at."""
        profile, rng, is_later = annealer.profile, annealer.search.rng, schedule.done > 0
        is_late = is_later and schedule.done >= (1 - self.reheat) * schedule.count
        reheats = is_late and not profile.why_not_load_bound
        for worker in annealer.workers:
            worker.start_from(annealer.best if is_later else annealer.start)
            if is_later and not reheats and rng.random() < self.restart:
                worker.builder.reinsert_all()
        return rng.uniform(*profile.tuning.reheat) if reheats else 0.0


def _probe(annealer: Annealer, worker: Worker, stage: Stage) -> dict[int, Solution]:
    worker.load(annealer.workers[0].tour(best=False))
    worker.trial.forget_best()
    worker.anneal(stage._replace(phase=COLD, is_plain=True), annealer.moves, annealer.customers)
    return dict(enumerate(filter(None, [worker.found()])))


class SingleRun(Component):
    """Anneal from hot to cold once, over the phase's whole budget."""

    def run_phase(self, annealer: Annealer) -> Iterator[list[Solution]]:
        for worker in annealer.workers:
            worker.start_from(annealer.start)
        schedule = Schedule(annealer.budget, math.inf)
        yield from anneal_run(annealer, schedule, FULL_RUN * annealer.profile.visits)


def anneal_run(
    annealer: Annealer,
    schedule: Schedule,
    full_length: float,
    first_phase: float = 0.0,
    iterate: Callable[[Stage], dict[int, Solution]] | None = None,
) -> Iterator[list[Solution]]:
    """Make one annealing run on each worker, starting from the solution that the worker holds."""
    bests: dict[int, Solution] = {}
    is_leading = False
    while not annealer.budget.is_over:
        # Continue from another step's improvement only if it was made to this run's solution.
        if annealer.improved and is_leading:
            for worker in annealer.workers:
                worker.start_from(annealer.improved)
            bests = {}
        annealer.pace(schedule.moves)
        annealer.resolved |= {"runs": schedule.done + 1, "moves_in_a_run": round(schedule.moves)}
        phase = first_phase + (1 - first_phase) * schedule.progress
        found = (iterate or annealer.anneal)(annealer.stage(phase, schedule.moves / full_length))
        # Any earlier, this is still the previous run's best.
        if schedule.progress >= 0.1 or not schedule.done:
            bests |= {k: min(one, bests.get(k, one)) for k, one in found.items()}
        is_leading = bool(bests) and not annealer.best.beats(min(bests.values()))
        yield [*found.values()]
        if schedule.advance():
            break
    for solution in bests.values():
        annealer.population.add(solution)
