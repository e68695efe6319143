"""Simulated annealing: one run, or several with restarts."""

import math
from collections.abc import Callable, Iterator
from functools import cache

from pydantic import Field

from antloom import Component, Size, Solution, switchable
from antloom.plugins.construct.rebuild.annealing import COLD, Annealer, Schedule, Stage, Worker
from antloom.plugins.construct.rebuild.profile import FULL_RUN, SHORT_ROUTE, Profile

# A run has at least so many iterations, or too few would come after its relaxed part.
_FEWEST_ITERATIONS = 32
_PROBED_FROM = 0.25  # a phase; before it, a relaxed solution is hardly better than the first


class AnnealingRuns(Component):
    """Anneal from hot to cold, as often as the budget allows. Each thread makes its own runs.

    A later run starts from nothing, or from the best solution. The best solution of each run joins
    the population. Beyond four runs, a larger budget makes them longer as well as more.
    """

    length: Size = Field("2500*n", description="The fewest moves in a run, if there are several.")
    load_bound_length: float = switchable(
        0.064,
        "A factor on that for load-bound problems. With windows, long routes get more.",
        off=1,
        gt=0,
        le=1,
    )
    least_runs: float = Field(
        1.5, ge=0, le=10, description="It takes budget from later phases to have room for so many."
    )
    restart: float = switchable(
        0.7, "How often a later run starts from nothing, and not from the best.", ge=0, le=1
    )
    reheat: float = switchable(
        0.0,
        "On load-bound problems, this last share of the runs reheats the best solution only to a "
        "medium temperature.",
        ge=0,
        le=1,
    )
    probe: int = switchable(
        20,
        "While the first run is relaxed, a copy is made feasible once in so many iterations, in "
        "case the search ends early.",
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
        """The moves of a run, and those that it would need to count as a full one."""
        full = profile.search.size(self.length) * profile.visits / profile.search.network.customers
        if self.load_bound_length < 1 and not profile.why_not_load_bound:
            shortened = full * self.load_bound_length * profile.tuning.length
            return max(shortened, _FEWEST_ITERATIONS * moves), full
        return full, full

    def _begin_run(self, annealer: Annealer, schedule: Schedule) -> float:
        """Return the phase at which it begins."""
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


class StrictRuns(Component):
    """Full-length annealing runs from nothing, without any relaxation, for the population.

    With short routes, a relaxation favours tightly packed routes, so its runs all end alike. This
    phase runs on such problems, if its share of the budget has room for a run.
    """

    share: float = Field(0.3, gt=0, le=0.9, description="Its share of the budget.")
    length: Size = Field("2500*n", description="The fewest moves in a run.")

    def skip_reason(self, profile: Profile) -> str | None:
        if profile.route_size > SHORT_ROUTE:
            return "it is for short routes"
        is_small = self.share * profile.moves < profile.search.size(self.length)
        return profile.why_not_load_bound or ("the budget is too small" if is_small else None)

    def run_phase(self, annealer: Annealer) -> Iterator[list[Solution]]:
        schedule = Schedule(annealer.budget, length := annealer.search.size(self.length))

        def iterate(stage: Stage) -> dict[int, Solution]:
            return annealer.anneal(stage._replace(is_plain=True))

        while not annealer.budget.is_over:
            for worker in annealer.workers:
                worker.start_from(annealer.start)
                worker.builder.reinsert_all()
            yield from anneal_run(annealer, schedule, length, iterate=iterate)


def anneal_run(
    annealer: Annealer,
    schedule: Schedule,
    full_length: float,
    first_phase: float = 0.0,
    iterate: Callable[[Stage], dict[int, Solution]] | None = None,
) -> Iterator[list[Solution]]:
    """One run on each worker, from the solution that it holds."""
    bests: dict[int, Solution] = {}
    is_leading = False
    while not annealer.budget.is_over:
        # Another step's gain belongs to this run only if it was made on this run's solution.
        if annealer.improved and is_leading:
            for worker in annealer.workers:
                worker.start_from(annealer.improved)
            bests = {}
        annealer.pace(schedule.moves)
        annealer.resolved |= {"runs": schedule.done + 1, "moves_in_a_run": round(schedule.moves)}
        phase = first_phase + (1 - first_phase) * schedule.progress
        found = (iterate or annealer.anneal)(annealer.stage(phase, schedule.moves / full_length))
        if schedule.progress >= 0.1 or not schedule.done:  # or it is still the former run's best
            bests |= {k: min(one, bests.get(k, one)) for k, one in found.items()}
        is_leading = bool(bests) and not annealer.best.beats(min(bests.values()))
        yield [*found.values()]
        if schedule.advance():
            break
    for solution in bests.values():
        annealer.population.add(solution)
