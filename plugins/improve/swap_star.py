"""The neighbourhood of hybrid genetic search: the classic moves, those on pairs, and SWAP*."""

from collections.abc import Collection
from typing import Any, Literal

import numpy as np

from antloom import Array, Move, Search, compiled, stop_array
from antloom.plugins.improve.local_search import ALL_MOVES, MoveName, Neighbourhoods

WideMove = Literal[MoveName, "pairs", "swap_star"]
WIDE_MOVES: tuple[WideMove, ...] = (*ALL_MOVES, "pairs", "swap_star")
_NEAR = 4  # routes are near each other if one has a customer among so many neighbours of the other
_MOST_PAIRS = 10_000  # of customers, for SWAP* between two routes


@compiled
def _plan_replacement(move: Move, u: int, v: int, before: int) -> None:
    """The route of u loses u, and gets v after a stop of its own or at its start."""
    routes, route = move.routes, move.routes.route_of[u]
    move.rebuild(route)
    if before != 0 and move.position[before] > move.position[u]:
        move.head(routes.previous[u])
        move.piece(routes.next[u], before)
        move.piece(v, v)
        move.tail(routes.next[before])
        return
    move.head(before)
    move.piece(v, v)
    if before != routes.previous[u]:
        move.piece(routes.after(route, before), routes.previous[u])
    move.tail(routes.next[u])


class WideNeighbourhoods(Neighbourhoods):
    pairs: bool
    swap_star: bool
    detours: Array  # for each customer, its three cheapest in the other route,
    follows: Array  # and the stops that it would follow there
    tried_with: Array  # for each route, the last visit that has tried it
    visits: int

    def __init__(
        self, search: Search, neighbours: int, moves: Collection[str], **more: Any
    ) -> None:
        n = search.network.size
        super().__init__(
            search,
            neighbours,
            moves,
            pairs="pairs" in moves,
            swap_star="swap_star" in moves,
            detours=np.zeros((n, 3)),
            follows=stop_array(n, 3),
            tried_with=np.zeros(n + 1, np.int64),
            visits=0,
            **more,
        )

    _visit_classic = Neighbourhoods.visit

    @compiled
    def visit(self, u: int, since: int) -> None:
        moves = self.move.moves
        self._visit_classic(u, since)
        if self.pairs and self.move.moves == moves and self.routes.next[u] != 0:
            self._move_pair(u, since)
        if self.swap_star and self.move.moves == moves and self.routes.previous[u] == 0:
            self._swap_star_around(self.routes.route_of[u], since)

    @compiled
    def _move_pair(self, u: int, since: int) -> None:
        """u and its successor x go behind a neighbour, or take the place of one stop or two."""
        routes, network, move = self.routes, self.network, self.move
        a, x = routes.route_of[u], routes.next[u]
        before, after = routes.previous[u], routes.next[x]
        cut = routes.gap_cost(a, before) + routes.cost_after[x]
        for v in self.partners[u, : self.neighbours]:
            b = routes.route_of[v]
            if b < 0 or a == b or not self._is_open(a, b, since):
                continue
            first = rest = routes.next[v]
            last, reach = 0, network.cost_into(u, v) - routes.cost_after[v] - cut
            for _ in range(3):  # the stops from `first` to `last` give way
                rise = reach + network.cost(x, rest)
                if last == 0:
                    rise += network.cost(before, after)
                else:
                    rise += network.cost(before, first) + network.cost(last, after)
                    rise -= routes.cost_after[last]
                if rise < self._allowance(a, b):
                    move.begin()
                    move.rebuild(a)
                    move.head(before)
                    move.piece(first, last)
                    move.tail(after)
                    move.rebuild(b)
                    move.head(v)
                    move.piece(u, x)
                    move.tail(rest)
                    if self.commit():
                        return
                if rest == 0:
                    break
                last, rest = int(rest), routes.next[rest]

    @compiled
    def _swap_star_around(self, a: int, since: int) -> None:
        routes, u = self.routes, self.routes.first[a]
        self.visits += 1
        while u != 0:
            for v in self.partners[u, :_NEAR]:
                b = routes.route_of[v]
                if b >= 0 and b != a and self.tried_with[b] != self.visits:
                    self.tried_with[b] = self.visits
                    is_small = routes.size[a] * routes.size[b] <= _MOST_PAIRS
                    if is_small and self._is_open(a, b, since) and self._swap_star(a, b):
                        return
            u = routes.next[u]

    @compiled
    def _swap_star(self, a: int, b: int) -> bool:
        """Exchange two customers, each to its best position in the other route (Vidal 2022)."""
        routes, move = self.routes, self.move
        self._rank_positions(a, b)
        self._rank_positions(b, a)
        least, best, u = self._allowance(a, b), (0, 0, 0, 0), int(routes.first[a])
        while u != 0:
            v = int(routes.first[b])
            while v != 0:
                overload = move.load_violation_instead(u, v) + move.load_violation_instead(v, u)
                rise = move.penalty * overload - self._saving(u) - self._saving(v)
                if rise < least:
                    (into_b, u_follows), (into_a, v_follows) = (
                        self._instead(u, v),
                        self._instead(v, u),
                    )
                    if rise + into_a + into_b < least:
                        least, best = rise + into_a + into_b, (u, v, u_follows, v_follows)
                v = int(routes.next[v])
            u = int(routes.next[u])
        if best[0] == 0:
            return False
        move.begin()
        _plan_replacement(move, best[0], best[1], best[3])
        _plan_replacement(move, best[1], best[0], best[2])
        return self.commit()

    @compiled(inline=True)
    def _saving(self, u: int) -> float:
        routes = self.routes
        return self._arcs_at(u) - self.network.cost(routes.previous[u], routes.next[u])

    @compiled
    def _rank_positions(self, a: int, b: int) -> None:
        """The three cheapest in route b, for each customer of route a."""
        routes, u = self.routes, self.routes.first[a]
        while u != 0:
            detours, follows, before = self.detours[u], self.follows[u], 0
            detours[0] = detours[1] = detours[2] = np.inf
            for _ in range(routes.size[b] + 1):
                after = int(routes.after(b, before))
                detour, k = self._detour(before, u, after) - routes.gap_cost(b, before), 2
                if detour < detours[2]:
                    while k > 0 and detours[k - 1] > detour:
                        detours[k], follows[k], k = detours[k - 1], follows[k - 1], k - 1
                    detours[k], follows[k] = detour, before
                before = after
            u = routes.next[u]

    @compiled(inline=True)
    def _instead(self, u: int, v: int) -> tuple[float, int]:
        """The least detour of u in the route of v, once v has gone, and the stop before it."""
        before, after = int(self.routes.previous[v]), self.routes.next[v]
        least = self._detour(before, u, after) - self.network.cost(before, after)
        for k in range(3):
            follows = int(self.follows[u, k])
            if self.detours[u, k] < least and follows != v and follows != before:
                return float(self.detours[u, k]), follows
        return float(least), before
