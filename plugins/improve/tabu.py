"""Granular tabu search (Toth and Vigo 2003)."""

import numpy as np
from pydantic import Field

from antloom import (
    Array,
    Batch,
    Component,
    Move,
    Network,
    Random,
    Routes,
    Search,
    Size,
    Solution,
    Struct,
    compiled,
)
from antloom.plugins.features import FLEETS
from antloom.plugins.fitting import Fitting
from antloom.plugins.improve.moves import (
    plan_relocation,
    plan_reversal,
    plan_swap,
    plan_tail_exchange,
)
from antloom.plugins.penalty import Penalty

Arc = tuple[int, int]
Arcs = tuple[Arc, Arc, Arc, Arc]

AFTER, BEFORE, SWAP, CROSS = range(4)  # each move makes an arc between u and v
_ARCS_REMEMBERED = 1 << 16
_ARCS_A_CALL = 50_000


class _TabuList(Struct):
    move: Move
    routes: Routes
    network: Network
    batch: Batch
    random: Random
    neighbours: int
    shortest_tenure: int
    longest_tenure: int
    iteration: int
    tabu_until: Array  # by a hash of the arc
    best_cost: float
    least_penalty: float
    most_penalty: float

    @compiled
    def load(self, tour: Array) -> None:
        self.move.load(tour)
        self.iteration += self.longest_tenure
        self.best_cost = self.routes.cost if self._is_feasible() else np.inf

    @compiled
    def run(self, moves: int) -> None:
        """Make the best move that is not tabu, so many times. Store each new best solution."""
        move, routes = self.move, self.routes
        for _ in range(moves):
            self.iteration += 1
            gain, (kind, u, v) = self._best_move()
            if gain > -np.inf:
                for i, j in self._arcs(kind, u, v)[0]:
                    spread = self.longest_tenure - self.shortest_tenure + 1
                    tenure = self.shortest_tenure + self.random.below(spread)
                    self.tabu_until[_key(i, j)] = self.iteration + tenure
                self._plan(kind, u, v)
                move.apply()
            is_feasible = self._is_feasible()
            if is_feasible and routes.cost < self.best_cost - self.network.tolerance:
                self.best_cost = routes.cost
                self.batch.store(routes)
            move.penalty *= 0.95 if is_feasible else 1.05
            move.penalty = min(max(move.penalty, self.least_penalty), self.most_penalty)

    @compiled
    def _best_move(self) -> tuple[float, tuple[int, int, int]]:
        move, routes, network = self.move, self.routes, self.network
        best_gain, best = -np.inf, (0, 0, 0)
        # A tabu move is allowed if it gains so much that it makes a new best.
        aspiration = routes.cost - self.best_cost + network.tolerance
        aspiration = aspiration if self._is_feasible() else np.inf
        for u in range(1, network.size):
            for near in network.neighbours[u, : self.neighbours if routes.route_of[u] >= 0 else 0]:
                v = int(near)
                if routes.route_of[v] < 0 or v == routes.next[u] or v == routes.previous[u]:
                    continue
                slack = move.slack(routes.route_of[u]) + move.slack(routes.route_of[v])
                for kind in range(4):
                    cut, made = self._arcs(kind, u, v)
                    most, floor = slack, best_gain
                    for k in range(4):
                        most += network.cost(*cut[k]) - network.cost(*made[k])
                    for i, j in made:
                        if most > floor and i != j and self.tabu_until[_key(i, j)] > self.iteration:
                            floor = max(floor, aspiration)
                    if most > floor and self._plan(kind, u, v):
                        gain = move.gain(floor)
                        if gain > floor:
                            best_gain, best = gain, (kind, u, v)
        return best_gain, best

    @compiled(inline=True)
    def _arcs(self, kind: int, u: int, v: int) -> tuple[Arcs, Arcs]:
        """The arcs that a move cuts, and those that it makes. (0, 0) stands for none."""
        routes, none = self.routes, (0, 0)
        p, n = int(routes.previous[u]), int(routes.next[u])
        before, after = int(routes.previous[v]), int(routes.next[v])
        if kind == AFTER:
            return ((p, u), (u, n), (v, after), none), ((v, u), (u, after), (p, n), none)
        if kind == BEFORE:
            return ((p, u), (u, n), (before, v), none), ((before, u), (u, v), (p, n), none)
        if kind == SWAP:  # with the customer after v
            w, last = after, int(routes.next[after])
            return ((p, u), (u, n), (v, w), (w, last)), ((v, u), (u, last), (p, w), (w, n))
        if routes.route_of[u] == routes.route_of[v]:  # 2-opt
            return ((u, n), (v, after), none, none), ((u, v), (n, after), none, none)
        return ((u, n), (before, v), none, none), ((u, v), (before, n), none, none)

    @compiled
    def _plan(self, kind: int, u: int, v: int) -> bool:
        """Say whether there is such a move."""
        move, routes = self.move, self.routes
        a, b = routes.route_of[u], routes.route_of[v]
        if kind == AFTER:
            plan_relocation(move, u, b, v, routes.next[v])
        elif kind == BEFORE:
            plan_relocation(move, u, b, routes.previous[v], v)
        elif kind == SWAP and routes.next[v] != 0:
            plan_swap(move, u, routes.next[v])
        elif kind == CROSS and a != b:
            plan_tail_exchange(move, a, (u, routes.next[u]), b, (routes.previous[v], v), False)
        elif kind == CROSS and move.position[u] < move.position[v]:
            plan_reversal(move, routes.next[u], v)
        else:
            return False
        return True

    @compiled
    def _is_feasible(self) -> bool:
        is_feasible = True
        for route in range(self.routes.slots):
            is_feasible &= self.routes.violation[route] == 0
        return is_feasible


@compiled(inline=True)
def _key(i: int, j: int) -> int:
    return (min(i, j) * 40_507 + max(i, j)) % _ARCS_REMEMBERED


class TabuSearch(Component):
    """Run tabu search: always make the best move that is not tabu, even if it raises the cost.

    This is granular tabu search (Toth and Vigo 2003). The moves are relocate, swap, 2-opt and
    2-opt*, and each creates an arc between two nearby customers. An arc that a move removes may not
    be added again for a number of moves, unless that gives a new best solution. Violations have a
    penalty, which rises while the solution is infeasible.

    The step returns the best solution found. If it is given that solution in the next call, the
    search continues where it stopped.
    """

    handles = FLEETS

    moves: Size = Field(200, description="The number of moves in each call.")
    neighbours: int = Field(
        10,
        ge=1,
        le=100,
        description="The number of nearest customers with which moves are tried for each customer.",
    )
    tenure: int = Field(
        20,
        ge=1,
        le=1000,
        description="The minimum number of moves for which a removed arc stays tabu. Each tenure "
        "is drawn between this number and twice this number.",
    )
    patience: Size | None = Field(
        "20*n",
        description="After this many moves without a new best solution, the search restarts from "
        "the best one. Off: it never does.",
    )

    def improve(self, search: Search, solution: Solution) -> Solution:
        return search.state(lambda: _Walk(search, self)).improved(solution)


class _Walk:
    def __init__(self, search: Search, step: TabuSearch) -> None:
        self._search, self._step, self._fitting = search, step, Fitting(search)
        move = Move(search)
        move.penalty = Penalty(search).price
        self._list = _TabuList(
            move=move,
            routes=move.routes,
            network=search.network,
            batch=Batch(search),
            random=Random(search.rng),
            neighbours=step.neighbours,
            shortest_tenure=step.tenure,
            longest_tenure=2 * step.tenure,
            iteration=0,
            tabu_until=np.zeros(_ARCS_REMEMBERED, np.int64),
            best_cost=np.inf,
            least_penalty=0.01 * move.penalty,
            most_penalty=1e4 * move.penalty,
        )
        self._best: Solution | None = None
        self._stalled = 0

    def improved(self, best: Solution) -> Solution:
        search, step = self._search, self._step
        if best is not self._best or (
            step.patience and self._stalled >= search.size(step.patience)
        ):
            self._list.load(best.typed_tour)
            self._stalled = 0
        left, at_once = (
            search.size(step.moves),
            1 + _ARCS_A_CALL // (step.neighbours * len(best.tour)),
        )
        while left > 0 and not search.halted:
            self._list.run(moves := min(left, at_once))
            found = min([best, *map(self._fitting, self._list.batch.take())])
            self._stalled = 0 if found is not best else self._stalled + moves
            best, left = found, left - moves
        self._best = best
        return best
