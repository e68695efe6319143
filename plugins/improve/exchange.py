"""A sequential exchange of arcs, as in Lin and Kernighan (1973), across any routes."""

import numpy as np

from antloom import Array, Move, Struct, compiled, stop_array

BEFORE, AFTER = 0, 1


class Exchange(Struct):
    """A ring of cut arcs: a new arc leaves each cut and enters the next.

    Cutting leaves heads and tails, which end at the depot, and middles. The depot's copies are
    alike, so any reconnection without a depot-free loop is a set of routes. That covers every
    reconnection of a giant tour, whatever the order and direction of its routes.
    """

    move: Move
    route: Array
    ends: Array  # for each cut, the stops BEFORE and AFTER it
    entered: Array  # the side at which the chain enters it
    _next_cut: Array  # the nearest cut of the same route on either side, or -1
    _seen: Array

    def __init__(self, move: Move, most: int) -> None:
        super().__init__(
            move=move,
            route=np.zeros(most, np.int64),
            ends=stop_array(most, 2),
            entered=np.zeros(most, np.int64),
            _next_cut=np.zeros((most, 2), np.int64),
            _seen=np.zeros((most, 2), np.bool_),
        )

    @compiled(inline=True)
    def cut(self, k: int, route: int, before: int, after: int, entered: int) -> None:
        self.route[k], self.entered[k] = route, entered
        self.ends[k, BEFORE], self.ends[k, AFTER] = before, after

    @compiled(inline=True)
    def entry(self, k: int) -> int:
        return int(self.ends[k, self.entered[k]])

    @compiled(inline=True)
    def exit(self, k: int) -> int:
        return int(self.ends[k, 1 - self.entered[k]])

    @compiled(inline=True)
    def is_cut(self, count: int, route: int, before: int) -> bool:
        for k in range(count):  # noqa: SIM110
            if self.ends[k, BEFORE] == before and self.route[k] == route:
                return True
        return False

    @compiled
    def plan(self, count: int) -> bool:
        """Plan the move of the first `count` cuts, unless it would leave a loop."""
        self._order_cuts(count)
        self.move.begin()
        traced = source = 0
        for side in range(2):  # heads first, so that most pieces keep their direction
            for k in range(count):
                if self._next_cut[k, side] < 0 and not self._seen[k, side]:
                    while self._next_cut[source, BEFORE] >= 0:
                        source += 1
                    self.move.rebuild(self.route[source])
                    source += 1
                    traced += self._trace(count, k, side)
        return traced == count

    @compiled
    def _order_cuts(self, count: int) -> None:
        for k in range(count):
            own, low, high = self._place(k), -2, 2**40
            self._next_cut[k, BEFORE] = self._next_cut[k, AFTER] = -1
            self._seen[k, BEFORE] = self._seen[k, AFTER] = False
            for other in range(count):
                if self.route[other] == self.route[k]:
                    place = self._place(other)
                    if low < place < own:
                        low, self._next_cut[k, BEFORE] = place, other
                    elif own < place < high:
                        high, self._next_cut[k, AFTER] = place, other

    @compiled(inline=True)
    def _place(self, k: int) -> int:
        before = self.ends[k, BEFORE]
        return -1 if before == 0 else int(self.move.position[before])

    @compiled(inline=True)
    def _at_depot(self, k: int, side: int) -> int:
        routes = self.move.routes
        return int(routes.last[self.route[k]] if side == AFTER else routes.first[self.route[k]])

    @compiled
    def _trace(self, count: int, k: int, side: int) -> int:
        """Follow a route from the depot by way of this end of a cut; count its new arcs."""
        move, arcs = self.move, 0
        move.piece(self._at_depot(k, side), self.ends[k, side])
        while True:
            arcs += 1
            if side == self.entered[k]:
                k = k - 1 if k > 0 else count - 1
                side = 1 - self.entered[k]
            else:
                k = k + 1 if k + 1 < count else 0
                side = self.entered[k]
            self._seen[k, side] = True
            other = self._next_cut[k, side]
            if other < 0:
                move.piece(self.ends[k, side], self._at_depot(k, side))
                break
            move.piece(self.ends[k, side], self.ends[other, 1 - side])
            k, side = other, 1 - side
        return arcs
