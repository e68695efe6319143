"""What each iteration of `rebuild` does: melt, anneal, breed or rework, and from what solution."""

import math

import numpy as np

from antloom import Array, Bound, Search, Solution
from antloom.plugins.construct.rebuild.assembling import Operators, report_outcomes
from antloom.plugins.construct.rebuild.breeding import Breeding, Population
from antloom.plugins.construct.rebuild.crew import Crew
from antloom.plugins.construct.rebuild.cycles import Cycles
from antloom.plugins.construct.rebuild.hooks import Stage
from antloom.plugins.construct.rebuild.melting import Melting, needs_melting
from antloom.plugins.construct.rebuild.planning import (
    can_breed,
    cycle_length,
    cycle_stretch,
    has_short_cycles,
    iteration_length,
    may_breed,
)
from antloom.plugins.construct.rebuild.relaxing import Relaxation, relaxation_for
from antloom.plugins.construct.rebuild.reworking import Reworking
from antloom.plugins.construct.rebuild.settings import Settings
from antloom.plugins.construct.rebuild.shrinking import Shrinking
from antloom.plugins.construct.rebuild.squeezing import Squeeze, fewest_long_routes
from antloom.plugins.construct.rebuild.stages import Gauge
from antloom.plugins.construct.rebuild.workers import Worker

# From this phase of the last cycle on, only the best solution is worth refining.
_REFINING = 0.85
# A child's temperatures are those of so many phases, up to this one.
_CHILD_STAGES, _LAST_PHASE = 5, 0.985
# Priced loads give no feasible solution. So a first cycle looks for one now and then, in case the
# run ends early: from this phase on, once in so many iterations.
_PROBED_FROM, _PROBED_EVERY = 0.25, 20


class Annealer:
    def __init__(
        self, search: Search, settings: Settings, operators: Operators, accept: Bound
    ) -> None:
        self.search, self.settings, self.operators = search, settings, operators
        self.moves = iteration_length(search, settings, 0)
        self.shrinking = Shrinking(search) if search.problem.objective == "vehicles" else None

        self.workers = [Worker(search, settings, operators, accept) for _ in range(search.threads)]
        first = search.best or self.workers[0].builder.first_solution()
        self.cycles = Cycles(cycle_length(search, settings, first), search.share)
        self._stretch = cycle_stretch(search, max(1, first.route_count))
        # Every other cycle is squeezed. Short cycles, of which there are several, begin without.
        self._is_squeezed = has_short_cycles(search, settings, first)
        self.crew = Crew(search, settings, self.workers, first)
        self.population = Population(search, settings)
        self.breeding = Breeding(self.workers, self.population)
        self.cycle_bests: list[Solution] = []  # of each chain
        self.gauge = Gauge(search, first.cost)
        self.melting: Melting | None = None
        self.squeeze: Squeeze | None = None
        self.relaxation: Relaxation | None = None
        self.reworking: Reworking | None = None
        self._offered = relaxation_for(settings, self.workers, first)  # until the budget is known
        self.last_best = first  # of the whole search, when these moves last ended
        self._begin_cycle(first)
        self._compile_early(first)

    def _compile_early(self, first: Solution) -> None:
        """While a second process is still at the moves."""
        search, worker = self.search, self.workers[0]
        self.crew.solution(worker.tour(best=True))
        is_for_any = search.warming and not search.constraints.general
        if self.settings.breed and (is_for_any or may_breed(search, first)):
            self.breeding.compile_with(first)
        if search.warming:
            worker.builder.start_afresh()
            worker.tour(best=False)

    def iterate(self) -> list[Solution]:
        if self.settings.follow:
            self._follow_other_steps()
        for worker in self.workers:
            worker.trial.must_beat(self.search.best)
        if self.reworking:
            found = self.reworking.run(self.moves)
            self._report(found, self.breeding.temperatures[0])
        elif self.breeding.is_on:
            found = self.breeding.run(self.moves)
            self._report(found, self.breeding.temperatures[0])
            self._follow_breeding()
        elif self.melting:
            self.melting.run(self.crew.customers)
            found = self.crew.bests(self.last_best)
            self._report(found, self.melting.temperature)
            self._follow_melt(self.melting)
        else:
            relaxation, stage = self.relaxation, self._stage()
            stage = relaxation.staged(stage) if relaxation else stage
            self.crew.ready(stage)
            temperature = self._temperature(stage)
            found = self._relax(relaxation, stage, temperature) if relaxation else []
            found = found or self._anneal(stage, temperature)
            self._report(found, temperature)
            self._plan_next(self.last_best)
        return found

    def _begin_cycle(self, best: Solution, afresh: float = 0) -> None:
        search, settings = self.search, self.settings
        if self.relaxation:
            resumes = self.relaxation.begin_cycle(self.cycles)
            self._start_from(best.typed_tour, afresh=0 if resumes else afresh)
            return
        self._start_from(best.typed_tour, afresh=afresh)
        self._is_squeezed = settings.squeeze > 0 and not self._is_squeezed
        fewest = fewest_long_routes(search) if self._is_squeezed else None
        self.squeeze = Squeeze(search, fewest, settings.squeeze) if fewest else None
        self.melting = None
        if settings.melts and needs_melting(search, self.workers[0]) and not self.shrinking:
            tour = self.workers[0].tour(best=False)
            for worker in self.workers[1:]:
                worker.start_from(tour)
            self.melting, self.squeeze = Melting(search, self.workers, settings.melts), None

    def _follow_breeding(self) -> None:
        self.cycles.pass_over(self._moves_made(), self.search.share)
        if self.relaxation and self.cycles.is_in_spare:
            self._begin_reworking(self.relaxation, self.last_best)
        elif not self.breeding.is_on:
            self._begin_cycle(self.last_best, self.settings.afresh)

    def _follow_melt(self, melting: Melting) -> None:
        self.cycles.pass_over(melting.moves, self.search.share)
        if melting.is_over:
            self.melting = None
            self._start_from(melting.best_tour)

    def _follow_squeeze(self, squeeze: Squeeze, found: list[Solution]) -> None:
        is_feasible = any(one.feasible for one in found)
        if squeeze.advance(self.cycles.phase, found[0].route_count, is_feasible=is_feasible):
            self.cycle_bests = [] if self.crew.sectors else self.cycle_bests
            self.crew.go_on_with(squeeze.fleet)

    def _relax(self, relaxation: Relaxation, stage: Stage, temperature: float) -> list[Solution]:
        """Nothing, once it is time for strict loads."""
        if stage.phase >= relaxation.end:
            relaxation.harden(stage)
            return []
        relaxation.run(self.moves, temperature, stage, self.crew.customers)
        if self.cycles.done or stage.phase < _PROBED_FROM or self.search.iteration % _PROBED_EVERY:
            return [self.search.best or self.last_best]
        cold = self._temperature(stage._replace(phase=_LAST_PHASE))
        return [self.crew.solution(relaxation.probe(self.moves, cold, stage, self.crew.customers))]

    def _anneal(self, stage: Stage, temperature: float) -> list[Solution]:
        if self.squeeze:
            for worker in self.workers:
                self.squeeze.soften(worker, stage.phase)
        found = self.crew.anneal(self.moves, temperature, self.last_best)
        if not self.cycles.is_leaving_best:
            self.cycle_bests = list(map(min, found, self.cycle_bests or found))
        if self.squeeze:
            self._follow_squeeze(self.squeeze, found)
        return found

    def _follow_other_steps(self) -> None:
        best = self.search.best
        if self.shrinking or not (best and best.beats(self.last_best)):
            return
        if self.reworking:
            self.reworking.go_on_from(self.population.as_parent(best))
        elif self.breeding.is_on:
            self.population.add(best)
        elif self.cycle_bests and not self.last_best.beats(min(self.cycle_bests)):
            self._start_from(best.typed_tour, self.squeeze.fleet if self.squeeze else None)

    def _temperature(self, stage: Stage) -> float:
        return float(self.search.call(self.operators.cool, rebuild=self.settings, stage=stage))

    def _stage(self) -> Stage:
        return self.gauge.stage(self.workers[0].trial, self.cycles, is_whole=not self.crew.sectors)

    def _report(self, found: list[Solution], temperature: float) -> None:
        self.last_best = min([*found, self.search.best or found[0]])
        self.search.record("temperature", temperature)
        report_outcomes(self.search, self.operators, [worker.chain for worker in self.workers])

    def _plan_next(self, best: Solution) -> None:
        cycles, crew = self.cycles, self.crew
        breeds = can_breed(self.search, best) and not self.shrinking
        cycles.reserve = self.settings.breed / 2 if breeds else 0.0
        cycles.spare = self.settings.rework if cycles.reserve and self.relaxation else 0.0
        cycles.fewest = 2 if crew.solution_count == 1 else 1
        cycles.stretch = self._stretch if cycles.reserve else 1.0
        is_new_cycle = cycles.advance(self._moves_made(), self.search.share)
        self.moves = iteration_length(self.search, self.settings, cycles.length)
        if self.shrinking and best.feasible:
            self._shrink_fleet(self.shrinking, best, is_new_cycle=is_new_cycle)
        elif self.relaxation and cycles.is_in_spare:
            self._note_cycle()
            self._begin_reworking(self.relaxation, best)
        elif is_new_cycle:
            self._note_cycle()
            if cycles.reserve and len(self.population.members) > 1:
                self._begin_breeding(best, cycles.reserve * cycles.length)
            else:
                self._begin_cycle(best, self.settings.afresh)
        elif cycles.is_in_reserve:
            self._note_cycle()
            self._begin_breeding(best, math.inf)
        elif self._offered and cycles.count and self.search.iteration >= 2:
            self._take_offer(self._offered, best)
        elif crew.sectors and cycles.reserve and self._has_time_apart():
            crew.part()
            self.cycles = Cycles(cycles.wanted_length, self.search.share)
            self._is_squeezed = not self._is_squeezed  # the same cycle begins again
            self._begin_cycle(best)
        elif self._is_refining() and best.beats(min(self.cycle_bests, default=best)):
            self._start_from(best.typed_tour)
            self.cycle_bests = [best] * crew.solution_count

    def _moves_made(self) -> int:
        """In an iteration, as a cycle counts them."""
        return self.moves * self.crew.threads_on_one

    def _take_offer(self, relaxation: Relaxation, best: Solution) -> None:
        cycles, self._offered = self.cycles, None
        # Sectors use all threads on one solution, so it takes more to be worth giving them up.
        if relaxation.fits(cycles.length * cycles.count / self.crew.threads_on_one**2, self.moves):
            self.relaxation, self._stretch, self.squeeze = relaxation, 1.0, None
            self.crew.part()
            self.cycles = Cycles(relaxation.cycle_length(self.moves), self.search.share)
            self._begin_cycle(best)

    def _is_refining(self) -> bool:
        cycles = self.cycles
        is_ending = cycles.is_last and cycles.phase > _REFINING and not cycles.leaves_reserve
        return is_ending and not self.relaxation

    def _has_time_apart(self) -> bool:
        """For a cycle on each thread. Then none need wait for the others' routes."""
        is_early = not self.population.members and 0.03 < self.cycles.phase < 0.3
        return is_early and self.cycles.count >= self.crew.threads_on_one

    def _note_cycle(self) -> None:
        for solution in self.cycle_bests if self.cycles.reserve else ():
            self.population.add(solution)

    def _begin_breeding(self, best: Solution, moves: float) -> None:
        self.population.add(best)
        for worker in self.workers:
            worker.soften(0)
        stage = self._stage()
        if self.relaxation:  # a long pause may have taken the whole strict part of the cycle
            self.relaxation.harden(stage)
        phases = np.linspace(1 - self.settings.reheat, 1, _CHILD_STAGES).clip(max=_LAST_PHASE)
        heats = [self._temperature(stage._replace(phase=one, effort=1)) for one in phases.tolist()]
        self.breeding.begin(heats, moves)

    def _begin_reworking(self, relaxation: Relaxation, best: Solution) -> None:
        self._begin_breeding(best, math.inf)
        self.reworking = Reworking(relaxation, self.breeding, self._stage(), self._temperature)

    def _shrink_fleet(self, shrinking: Shrinking, best: Solution, *, is_new_cycle: bool) -> None:
        if shrinking.is_over(best, self.search.share, is_new_cycle=is_new_cycle):
            self.shrinking = None
            self.cycles.restart()
            self._start_from(best.typed_tour)
        elif best.route_count <= self.crew.fleet:
            self._start_from(best.typed_tour, best.route_count - 1)

    def _start_from(self, tour: Array, fleet: int | None = None, afresh: float = 0) -> None:
        self.cycle_bests = []
        self.crew.start_from(tour, fleet, afresh)
