"""Cycles whose loads have prices until they are nearly cold, with short moves among the ruins."""

from collections.abc import Sequence

import numpy as np

from antloom import Array, Search, Solution
from antloom.plugins.construct.rebuild.courses import Knots, course_for
from antloom.plugins.construct.rebuild.cycles import Cycles
from antloom.plugins.construct.rebuild.hooks import Stage
from antloom.plugins.construct.rebuild.moves.local_moves import ShortMoves
from antloom.plugins.construct.rebuild.planning import has_loose_windows, has_short_cycles
from antloom.plugins.construct.rebuild.settings import (
    HURRIED,
    VERY_LONG_ROUTE,
    Settings,
    is_few_and_long,
)
from antloom.plugins.construct.rebuild.squeezing import can_squeeze, fewest_long_routes
from antloom.plugins.construct.rebuild.trials.relaxed import PricedTrial
from antloom.plugins.construct.rebuild.workers import Worker

# Strict loads solve smaller problems as well, and need less code compiled.
_FEWEST_CUSTOMERS, _FEWEST_ROUTES = 120, 4
_LEAST_ROOM = 2  # customers in a route; a rule that tells of no room cannot be priced
_LEAST_CYCLE = 0.02  # the fewest moves that are worth it, as a share of the step's `cycle`
# A budget needs so many iterations, and a cycle gets twice as many; or too few would be strict.
_FEWEST_ITERATIONS = 16
# So many short moves are drawn in place of one ruin.
_DRAWS_A_MOVE = 60
# Prices change after a round: a third of a move for each customer, but no fewer moves than this.
_ROUND, _LEAST_ROUND = 1 / 3, 300
_PRICE_STEP = 0.22


def relaxation_for(
    settings: Settings, workers: Sequence[Worker], first: Solution
) -> "Relaxation | None":
    """None where it does not suit. It compiles now, while a second process is at the ruins."""
    search, trial = workers[0].search, workers[0].trial
    is_wanted = settings.relax > 0 and search.problem.objective != "vehicles"
    if not (is_wanted and isinstance(trial, PricedTrial)):
        return None
    is_suited = _suits(search, settings, first)
    if not (is_suited or search.warming):
        return None
    workers[0].start_from(first.typed_tour)
    relaxation = Relaxation(settings, workers, first.route_count)
    relaxation.threads[0].short_moves.run(0, 1.0, 1.0, np.zeros(0, np.uint32))
    trial.reprice(0.0, 1.0)
    return relaxation if trial.room() >= _LEAST_ROOM and is_suited else None


def _suits(search: Search, settings: Settings, first: Solution) -> bool:
    customers, routes = search.network.customers, first.route_count
    is_small = customers < _FEWEST_CUSTOMERS or routes < _FEWEST_ROUTES
    if is_small or search.seconds_left <= HURRIED * customers:
        return False
    # A few long routes settle their districts by luck, so they need melts or fresh starts instead.
    if search.constraints.unpriced_paths.present:
        return has_loose_windows(search) and not is_few_and_long(customers, routes, VERY_LONG_ROUTE)
    return not has_short_cycles(search, settings, first)


class PricedThread:
    def __init__(self, worker: Worker) -> None:
        assert isinstance(worker.trial, PricedTrial)
        self.worker, self.trial = worker, worker.trial
        self.short_moves = ShortMoves(worker.search, worker.trial.routes, worker.chain)
        self.fleet = worker.trial.routes.fleet  # without a squeeze

    def harden(self, penalty: float) -> None:
        self.trial.harden(penalty)
        self.trial.routes.fleet = self.fleet

    def probe(self, moves: int, temperature: float, penalty: float, customers: Array) -> Array:
        """A tour from a strict run on the side. The thread then goes on as it was."""
        trial, worker = self.trial, self.worker
        routes, tour, stiffness = trial.routes, worker.tour(best=False), trial.penalty
        shifts = routes.shift[: routes.slots][routes.size[: routes.slots] > 0]
        lateness = stiffness * routes.path_weight
        self.harden(penalty)
        worker.run(moves, temperature, customers)
        found = worker.tour(best=True)
        worker.load(tour)
        trial.relax(stiffness, lateness, first_price=0.0)
        routes.shift[: len(shifts)] = shifts
        return found


class Relaxation:
    """The first cycles start hot. Later ones resume from the best solution, at a middling heat.

    That keeps most of its routes' course, so their solutions also cross well.
    """

    def __init__(self, settings: Settings, workers: Sequence[Worker], routes: int) -> None:
        search = self._search = workers[0].search
        self._settings, self._first_phase = settings, 0.0
        self.course = course_for(search, settings, search.network.customers / max(1, routes))
        self.threads = [PricedThread(worker) for worker in workers]
        self.end = float(settings.relax * self.course.end)
        self._knots = [0, 2 / 3 * self.end, self.end]
        self._fewest = fewest_long_routes(search)

    def fits(self, budget: float, moves: int) -> bool:
        """For a budget of so many moves on each thread, and so many in an iteration."""
        least = _LEAST_CYCLE * self._search.size(self._settings.cycle)
        return budget >= max(least, _FEWEST_ITERATIONS * moves)

    def cycle_length(self, moves: int) -> float:
        length = float(self.course.length) * self._search.size(self._settings.cycle)
        return max(length, 2 * _FEWEST_ITERATIONS * moves)

    def begin_cycle(self, cycles: Cycles) -> bool:
        """Say whether it resumes."""
        resumes = cycles.done > 0 and cycles.done >= (1 - self._settings.resume) * cycles.count
        self._first_phase = self._search.rng.uniform(*self.course.resumed) if resumes else 0.0
        return resumes

    def staged(self, stage: Stage) -> Stage:
        phase = self._first_phase + (1 - self._first_phase) * stage.phase
        return stage._replace(phase=phase, is_relaxed=True)

    def run(self, moves: int, temperature: float, stage: Stage, customers: Array) -> None:
        def run(thread: PricedThread) -> None:
            fleet = self._fleet_at(stage.phase, thread)
            self.run_part(thread, moves, temperature, stage, customers, fleet)

        self._search.map(run, self.threads)

    def run_part(
        self,
        thread: PricedThread,
        moves: int,
        temperature: float,
        stage: Stage,
        customers: Array,
        fleet: int,
    ) -> None:
        """On these customers, whose routes are all that it holds. Late, loads are strict."""
        course, phase, trial, worker = self.course, stage.phase, thread.trial, thread.worker
        if phase >= self.end:
            trial.harden(self._strict_penalty(stage))
            worker.limit_fleet(fleet)
            worker.run(moves, temperature, customers)
            return
        width, heat = self._at(phase, course.width), self._at(phase, course.heat)
        share = float(np.interp(phase, self._knots, course.ruins))
        stiffness = max(temperature, self._search.network.tolerance) / width**2 / 2
        lateness = stage.short_arc * self._at(phase, course.lateness)
        rounds = max(1, round(moves / max(_LEAST_ROUND, _ROUND * len(customers))))
        length = moves / rounds
        sweeps = max(1, round((1 - share) * length * _DRAWS_A_MOVE / len(customers)))
        step = _PRICE_STEP * width * (length / (_ROUND * len(customers))) ** 0.5
        trial.relax(stiffness, lateness, first_price=stage.mean_arc / 2)
        worker.limit_fleet(fleet)
        worker.chain.removed = max(2, round(self._settings.removed * course.removed))
        for _ in range(rounds):
            thread.short_moves.run(sweeps, temperature, stiffness, customers)
            trial.reprice(step, width)
            worker.run(round(share * length), heat * temperature, customers)
            if self._search.halted:
                break

    def harden(self, stage: Stage) -> None:
        for thread in self.threads:
            thread.harden(self._strict_penalty(stage))

    def probe(self, moves: int, temperature: float, stage: Stage, customers: Array) -> Array:
        return self.threads[0].probe(moves, temperature, self._strict_penalty(stage), customers)

    def _at(self, phase: float, values: Knots) -> float:
        return float(np.exp(np.interp(phase, self._knots, np.log(values))))

    def _fleet_at(self, phase: float, thread: PricedThread) -> int:
        fewest, routes = self._fewest, thread.trial.routes.used
        is_early = phase < self._settings.squeeze
        if fewest and is_early and can_squeeze(routes, fewest, is_priced=True):
            return min(fewest, thread.fleet)
        return thread.fleet

    def _strict_penalty(self, stage: Stage) -> float:
        return float(self.course.penalty) * (stage.mean_arc or stage.short_arc)
