"""3-opt and Lin-Kernighan: a depth-first search for chains of exchanged arcs."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field

from antloom import Array, Component, Move, Search, Solution, compiled
from antloom.plugins.features import FLEETS
from antloom.plugins.improve.descent import Descent
from antloom.plugins.improve.exchange import AFTER, BEFORE, Exchange

_ALL = 10_000
_ROUTE, _BEFORE, _AFTER, _ENTERED = range(4)


class _ChainSearch(Descent):
    """Level k chooses the k-th cut. A chain goes on only while its cuts outweigh its new arcs."""

    exchange: Exchange
    breadth: Array  # each level tries to close at all its cuts, and follows so many further
    followed: Array
    gains: Array  # cut less added, up to and including each level's cut
    options: Array
    option_gains: Array
    option_count: Array
    listed_at: Array  # for each route, the listing in which its depot arcs were last offered
    listings: int

    def __init__(self, search: Search, neighbours: int, breadth: Sequence[int]) -> None:
        depth, width = len(breadth), 4 * neighbours + 8
        move = Move(search)
        super().__init__(
            search,
            move,
            neighbours,
            exchange=Exchange(move, depth),
            breadth=np.array(breadth),
            followed=np.zeros(depth, np.int64),
            gains=np.zeros(depth),
            options=np.zeros((depth, width, 4), np.uint32),
            option_gains=np.zeros((depth, width)),
            option_count=np.zeros(depth, np.int64),
            listed_at=np.zeros(search.network.size + 1, np.int64),
            listings=0,
        )

    @compiled
    def visit(self, u: int, since: int) -> None:
        routes, changed_at = self.routes, self.move.changed_at
        latest = changed_at[routes.route_of[u]]
        for v in self.network.neighbours[u, : self.neighbours]:
            latest = max(latest, changed_at[routes.route_of[v]])
        if latest <= since:
            return
        for entered in range(2):
            before, after = (routes.previous[u], u) if entered == BEFORE else (u, routes.next[u])
            self.exchange.cut(0, routes.route_of[u], before, after, entered)
            self.gains[0] = routes.gap_cost(routes.route_of[u], before)
            count = self._best_chain()
            if count > 0:
                self.exchange.plan(count)
                self.move.orient()
                self.move.apply()

    @compiled
    def _best_chain(self) -> int:
        """Follow chains until one can be closed with a gain; return its best number of cuts."""
        exchange, move = self.exchange, self.move
        allowance = move.slack(exchange.route[0])
        best, best_count, level = self.network.tolerance, 0, 1
        self._list_options(1, best - allowance)
        while level > 0:
            if not self._take_option(level):
                if best_count > 0:
                    break
                level -= 1
                continue
            closed = self.gains[level] - self._link(exchange.exit(level), exchange.entry(0))
            is_planned = closed > best - allowance and exchange.plan(level + 1)
            if is_planned and closed + move.most_relief() > best:
                move.orient()
                gain = move.gain(best)
                if gain > best:
                    best, best_count = gain, level + 1
                    self.followed[level] = 0
            goes_on = self.followed[level] < self.breadth[level]
            # Beyond 3-opt, only a chain that could be closed is worth following.
            if goes_on and (level == 1 or is_planned or exchange.plan(level + 1)):
                self.followed[level] += 1
                level += 1
                self._list_options(level, best - allowance)
            elif best_count == level + 1:
                break
        return best_count

    @compiled(inline=True)
    def _link(self, i: int, j: int) -> float:
        """The least that a new arc costs, since its direction is not yet known."""
        return min(self.network.cost(i, j), self.network.cost_into(i, j))

    @compiled
    def _list_options(self, level: int, floor: float) -> None:
        """The arcs that could be cut next, at a neighbour of the loose end or at the depot."""
        exchange, routes = self.exchange, self.routes
        self.option_count[level] = self.followed[level] = 0
        loose, gain = exchange.exit(level - 1), self.gains[level - 1]
        # The depot is near everyone, so from there we look near where the chain must close.
        start = exchange.entry(0) or exchange.exit(0)
        for v in self.network.neighbours[loose or start, : self.neighbours]:
            if routes.route_of[v] < 0:
                continue
            left = gain - self._link(loose, v)
            if left <= floor and loose != 0:
                break
            if left > floor and (loose == 0 or routes.next[v] != loose != routes.previous[v]):
                self._offer(level, routes.route_of[v], v, routes.next[v], BEFORE, left)
                self._offer(level, routes.route_of[v], routes.previous[v], v, AFTER, left)

        left = gain - self._link(loose, 0)
        if loose == 0 or left <= floor:
            return
        self.listings += 1
        for k in range(-2, self.neighbours):
            v = self.network.neighbours[start, k] if k >= 0 else (loose if k == -1 else start)
            route = routes.route_of[v]
            if route >= 0 and self.listed_at[route] != self.listings:
                self.listed_at[route] = self.listings
                self._offer(level, route, 0, routes.first[route], BEFORE, left)
                self._offer(level, route, routes.last[route], 0, AFTER, left)
        if routes.used < routes.fleet:
            self._offer(level, routes.empty_route(), 0, 0, BEFORE, left)

    @compiled(inline=True)
    def _offer(
        self, level: int, route: int, before: int, after: int, entered: int, gain: float
    ) -> None:
        if not self.exchange.is_cut(level, route, before):
            k = self.option_count[level]
            self.option_count[level] = k + 1
            self.option_gains[level, k] = gain + self.routes.gap_cost(route, before)
            option = self.options[level, k]
            option[_ROUTE], option[_BEFORE], option[_AFTER] = route, before, after
            option[_ENTERED] = entered

    @compiled(inline=True)
    def _take_option(self, level: int) -> bool:
        """Make the level's next cut: the most promising, if only some will be followed."""
        last, gains = self.option_count[level] - 1, self.option_gains[level]
        if last < 0:
            return False
        chosen = last
        for k in range(last if self.followed[level] < self.breadth[level] < _ALL else 0):
            if gains[k] > gains[chosen]:
                chosen = k
        option = self.options[level, chosen]
        self.exchange.cut(level, option[_ROUTE], option[_BEFORE], option[_AFTER], option[_ENTERED])
        self.gains[level], gains[chosen] = gains[chosen], gains[last]
        for field in range(4):
            option[field] = self.options[level, last, field]
        self.option_count[level] = last
        return True


class ThreeOpt(Component):
    """Replace two or three arcs, in up to three routes, as long as that improves the solution.

    The routes are treated as one giant tour with copies of the depot, and every feasible
    reconnection is tried (Lin 1965). Segments can thus move within and between routes, reversed or
    not.
    """

    handles = FLEETS

    neighbours: int = Field(
        12,
        ge=1,
        le=100,
        description="The number of nearest customers that are tried as the other end of each new "
        "arc.",
    )

    def improve(self, search: Search, solution: Solution) -> Solution:
        chains = search.state(lambda: _ChainSearch(search, self.neighbours, [1, _ALL, 0]))
        return chains.improved(search, solution)


class LinKernighan(Component):
    """Improve a solution by chains of arc exchanges (Lin and Kernighan 1973).

    A chain removes and adds arcs in turn, in any routes, and grows as long as its cumulative gain
    allows. It is closed at the feasible depth with the largest gain. The search follows every
    choice of the second arc to remove, the `breadth` most promising choices of the third, and only
    the best choice after that.
    """

    handles = FLEETS

    neighbours: int = Field(
        8,
        ge=1,
        le=100,
        description="The number of nearest customers that are tried as the other end of each new "
        "arc.",
    )
    depth: int = Field(
        7, ge=2, le=50, description="The maximum number of arcs that one chain replaces."
    )
    breadth: int = Field(
        1,
        ge=1,
        le=10,
        description="The number of choices of the third arc to remove that the search follows "
        "further.",
    )

    def improve(self, search: Search, solution: Solution) -> Solution:
        breadth = [*[1, _ALL, self.breadth, *[1] * self.depth][: self.depth - 1], 0]
        chains = search.state(lambda: _ChainSearch(search, self.neighbours, breadth))
        return chains.improved(search, solution)
