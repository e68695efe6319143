"""What one thread of `rebuild` has: a solution under trial, and the chain of moves on it."""

from antloom import Array, Batch, Bound, Routes, Search, Solution, stop_array
from antloom.plugins.construct.rebuild.assembling import Builder, Operators, new_chain
from antloom.plugins.construct.rebuild.settings import Settings

# Between returns to Python: so many moves, or fewer if the routes they walk are very long.
_MOVES_A_CALL, _STOPS_A_CALL = 3000, 300_000


class Worker:
    def __init__(
        self, search: Search, settings: Settings, operators: Operators, accept: Bound
    ) -> None:
        self.search, self.builder = search, Builder(search, settings)
        self.trial = self.builder.trial
        self.chain = new_chain(search, settings, operators, accept, self.builder)
        has_others = len(operators.remove) + len(operators.insert) > 2
        self._may_be_slow = has_others or search.constraints.general
        self._scratch, self._batch = Routes(search), Batch(search)

    def start_from(self, tour: Array, fleet: int | None = None) -> None:
        """With a `fleet`, it dissolves the routes that are too many."""
        trial, routes = self.trial, self.trial.routes
        trial.allow_absences(fleet is not None)
        self.load(tour)
        routes.fleet = fleet or routes.fleet
        if not trial.is_sound():
            self.builder.start_afresh()
        self.limit_fleet(routes.fleet)

    def limit_fleet(self, fleet: int) -> None:
        routes = self.trial.routes
        routes.fleet = fleet
        while routes.used > fleet:
            self.builder.dissolve_smallest_route()

    def soften(self, penalty: float) -> None:
        """Fix the penalty, and let moves break constraints freely. With 0, it adapts again."""
        self.trial.is_soft, self.trial.penalty = penalty > 0, penalty or self.trial.penalty

    def run(self, moves: int, temperature: float, seeds: Array) -> None:
        at_once = min(_MOVES_A_CALL, int(_STOPS_A_CALL / max(1, self.trial.route_size)))
        at_once = max(1, at_once // 10 if self._may_be_slow else at_once)
        for done in range(0, moves, at_once):
            self.chain.run(min(at_once, moves - done), temperature, seeds)
            if self.search.halted or (self.trial.allows_absences() and self.trial.is_complete()):
                break

    def tour(self, *, best: bool) -> Array:
        trial, tour = self.trial, stop_array(2 * self.trial.network.size)
        return tour[: trial.write_best(tour) if best else trial.routes.write(tour)]

    def solution(self, tour: Array) -> Solution:
        """Priced on the side, so the trial stays as it is."""
        self._scratch.load(tour)
        self._batch.store(self._scratch)
        return self._batch.take()[0]

    def load(self, tour: Array) -> None:
        tour.flags.writeable = False  # as a solution's is, so that the same code serves
        self.trial.load(tour)
