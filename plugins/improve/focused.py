"""Local search that looks only where a solution differs from the current one."""

from collections.abc import Collection

import numpy as np
from pydantic import Field

from antloom import Array, Search, Solution, compiled, stop_array
from antloom.plugins.current import AtCurrent
from antloom.plugins.features import FLEETS
from antloom.plugins.improve.local_search import ALL_MOVES
from antloom.plugins.improve.swap_star import WideMove, WideNeighbourhoods

_VISITS_A_CALL = 1000


class _Focused(WideNeighbourhoods):
    known: Array  # each customer's two neighbours in its route, when it was last looked at
    waiting: Array  # a stack of customers
    waiting_count: int
    is_waiting: Array

    def __init__(self, search: Search, neighbours: int, moves: Collection[str]) -> None:
        n = search.network.size
        own = {"known": stop_array(n, 2), "waiting": stop_array(n), "waiting_count": 0}
        super().__init__(search, neighbours, moves, is_waiting=np.zeros(n, np.bool_), **own)
        self.has_run = False

    @compiled
    def start(self, tour: Array, reference: Array, everywhere: bool) -> bool:
        """Load a tour, and descend from the customers whose arcs the reference does not have."""
        size = self.network.size
        for k in range(1, len(reference) - 1):
            if 0 < reference[k] < size:
                for side in range(2):
                    beside = reference[k - 1 + 2 * side]
                    self.known[reference[k], side] = beside if beside < size else 0
        self.move.load(tour)
        self.loaded_at = self.move.moves
        for route in range(self.routes.slots):
            self._wake_changed(route, everywhere)
        return self._run()

    @compiled
    def _wake_changed(self, route: int, everywhere: bool) -> None:
        routes, stop = self.routes, self.routes.first[route]
        everywhere = everywhere or routes.violation[route] > 0
        while stop != 0:
            known, now = self.known[stop], (routes.previous[stop], routes.next[stop])
            is_same = known[0] == now[0] and known[1] == now[1]
            is_turned = self.move.reversible and known[0] == now[1] and known[1] == now[0]
            if (everywhere or not (is_same or is_turned)) and not self.is_waiting[stop]:
                self.waiting[self.waiting_count], self.is_waiting[stop] = stop, True
                self.waiting_count += 1
            known[0], known[1], stop = now[0], now[1], now[1]

    @compiled
    def _run(self) -> bool:
        move, routes = self.move, self.routes
        for _ in range(_VISITS_A_CALL):
            if self.waiting_count == 0:
                break
            # At random, or the end of the tour would always go first.
            place = self.random.below(self.waiting_count)
            u, moves = self.waiting[place], move.moves
            self.waiting_count -= 1
            self.waiting[place], self.is_waiting[u] = self.waiting[self.waiting_count], False
            if routes.route_of[u] >= 0:
                self.visit(u, -1)
            for route in range(routes.slots if move.moves > moves else 0):
                if move.changed_at[route] > moves:
                    self._wake_changed(route, False)
        if move.moves > self.loaded_at:
            self.batch.store(routes)
        return self.waiting_count == 0


class FocusedSearch(AtCurrent):
    """Run local search only where the given solution differs from the current solution.

    The search starts at the arcs that the current solution does not have. A customer is examined
    again only when one of its arcs changes, so the work depends on the size of the change, not on
    the size of the problem. The first call examines every customer.
    """

    handles = FLEETS

    moves: tuple[WideMove, ...] = Field(
        (*ALL_MOVES, "pairs"),
        min_length=1,
        description="The kinds of move to try. `pairs` relocates or exchanges two consecutive "
        "customers. `swap_star` exchanges two customers of different routes, and puts each at its "
        "best position.",
    )
    neighbours: int = Field(
        12,
        ge=1,
        le=100,
        description="The number of nearest customers with which moves are tried for each customer.",
    )

    def improve(self, search: Search, solution: Solution) -> Solution:
        descent = search.state(lambda: _Focused(search, self.neighbours, self.moves))
        reference = self._current(search).solution.typed_tour
        is_done = descent.start(solution.typed_tour, reference, not descent.has_run)
        descent.has_run = True
        return min(descent.descend(search, is_done) or solution, solution)
