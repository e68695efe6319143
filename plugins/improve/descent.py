"""The loop that local searches share: go round the customers until none yields a better move."""

from typing import Any

import numpy as np

from antloom import Array, Batch, Move, Network, Random, Routes, Search, Solution, Struct, compiled
from antloom.plugins.fitting import Fitting

# Customers visited between returns to Python.
_VISITS_A_CALL = 1000


class Descent(Struct):
    move: Move
    routes: Routes
    network: Network
    batch: Batch
    random: Random
    neighbours: int
    order: Array
    tested_at: Array  # `move.moves` when each customer last yielded nothing
    loaded_at: int
    cursor: int
    quiet: int  # visits since the last move

    def __init__(self, search: Search, move: Move, neighbours: int, **more: Any) -> None:
        network = search.network
        super().__init__(
            move=move,
            routes=move.routes,
            network=network,
            batch=Batch(search),
            random=Random(search.rng),
            neighbours=min(neighbours, network.neighbours.shape[1]),
            order=np.arange(1, network.size, dtype=np.uint32),
            tested_at=np.zeros(network.size, np.int64),
            loaded_at=0,
            cursor=0,
            quiet=0,
            **more,
        )
        self.last_optimum: Solution | None = None
        self.fitting = Fitting(search)

    def improved(self, search: Search, solution: Solution) -> Solution:
        if solution is not self.last_optimum:
            is_done = self._load_and_run(solution.typed_tour)
            found = self.descend(search, is_done) or solution
            # Moves price the longest route only roughly, so a descent may lengthen it.
            self.last_optimum = solution if solution.longest and solution.beats(found) else found
        return self.last_optimum

    def descend(self, search: Search, is_done: bool = False) -> Solution | None:
        """The solution reached, unless no move has been made since `load`."""
        is_done = is_done or self._run()
        while not is_done and not search.halted:
            is_done = self._run()
        return next(map(self.fitting, self.batch.take()), None)

    def visit(self, u: int, since: int) -> None:
        """Make improving moves around u. Those among routes unchanged `since` have been tried."""
        raise NotImplementedError

    @compiled
    def load(self, tour: Array) -> None:
        self.move.load(tour)
        self.loaded_at = self.move.moves
        self.reconsider()

    @compiled
    def _load_and_run(self, tour: Array) -> bool:
        """On a small problem a second call from Python would cost as much as the search."""
        self.load(tour)
        return self._run()

    @compiled
    def reconsider(self) -> None:
        """Visit everyone anew, in a new order."""
        self.cursor = self.quiet = 0
        for k in range(len(self.order)):
            other = self.random.below(k + 1)
            self.order[k], self.order[other] = self.order[other], self.order[k]
            self.tested_at[k + 1] = -1

    @compiled
    def reconsider_broken(self) -> None:
        """After the penalty has changed, which matters only to the moves of a broken route."""
        self.cursor = self.quiet = 0
        self.move.moves += 1
        for route in range(self.routes.slots):
            if self.routes.violation[route] > 0:
                self.move.changed_at[route] = self.move.moves

    @compiled
    def _run(self) -> bool:
        """Go on for a while, and say whether a local optimum is reached."""
        move, visits = self.move, 0
        while self.quiet < len(self.order) and visits < _VISITS_A_CALL:
            u, moves = self.order[self.cursor], move.moves
            route = self.routes.route_of[u]
            if route >= 0:
                self.visit(u, self.tested_at[u])
            # Nothing prunes the moves of a broken route, and 3-opt tries each pair of neighbours.
            is_broken = route >= 0 and move.slack(route) != 0
            visits += max(20, self.neighbours**2 // 8) if is_broken else 1
            if move.moves > moves:  # stay with this customer until it yields no more
                self.quiet = 0
                visits += self.routes.size[self.routes.route_of[u]] // 50
            else:
                self.quiet, self.tested_at[u] = self.quiet + 1, moves
                self.cursor = self.cursor + 1 if self.cursor + 1 < len(self.order) else 0
        if move.moves > self.loaded_at:
            self.batch.store(self.routes)
        return self.quiet >= len(self.order)

    @compiled
    def commit(self) -> bool:
        """Make the planned move if it gains."""
        if self.move.gain(self.network.tolerance) > 0:
            self.move.apply()
            return True
        return False
