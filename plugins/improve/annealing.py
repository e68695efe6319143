"""Simulated annealing by random moves, with a short tabu list."""

import numpy as np
from pydantic import Field

from antloom import (
    Array,
    Batch,
    Bound,
    Component,
    Move,
    Random,
    Search,
    Size,
    Solution,
    Struct,
    Trails,
    compiled,
    stop_array,
)
from antloom.plugins.improve.moves import plan_relocation, plan_reversal, plan_swap

_STOPS_A_CALL = 10_000_000


class _Walk(Struct):
    move: Move
    batch: Batch
    trails: Trails
    random: Random
    accept: Bound
    deposit: float
    tabu: Array  # the costs of the last neighbours, which stand for the solutions themselves
    proposed: int
    gain: float  # since the best solution
    tour: Array

    @compiled
    def run(self, moves: int, temperature: float) -> None:
        move, routes, tolerance = self.move, self.move.routes, self.move.network.tolerance
        for _ in range(moves):
            if not self._plan_random_move() or self._is_tabu(routes.cost + move.cost_change()):
                continue
            floor = routes.cost - self.accept(routes.cost, temperature, self.random)
            gain = move.gain(floor)
            if gain > floor:
                move.apply()
                self.gain += gain
                if self.gain > tolerance:
                    self.gain = 0.0
                    self._keep_best()

    @compiled
    def _keep_best(self) -> None:
        routes = self.move.routes
        self.batch.store(routes)
        if self.deposit > 0 and routes.cost > 0:
            tour = self.tour[: routes.write(self.tour)]
            self.trails.deposit(tour, self.deposit / routes.cost, 1.0)

    @compiled
    def _is_tabu(self, cost: float) -> bool:
        for earlier in self.tabu:
            if abs(cost - earlier) < self.move.network.tolerance:
                return True
        if len(self.tabu) > 0:
            self.tabu[self.proposed % len(self.tabu)] = cost
            self.proposed += 1
        return False

    @compiled
    def _plan_random_move(self) -> bool:
        """A swap, an inversion or an insertion, unless the draw would change nothing."""
        move, routes, random = self.move, self.move.routes, self.random
        customers, kind = move.network.size - 1, random.below(3)
        u, v = 1 + random.below(customers), 1 + random.below(customers)
        if kind == 0:
            v = routes.first[routes.route_of[u]]
            for _ in range(random.below(routes.size[routes.route_of[u]])):
                v = routes.next[v]
        if u == v:
            return False
        if kind == 0:
            u, v = (u, v) if move.position[u] < move.position[v] else (v, u)
            plan_reversal(move, u, v)
        elif kind == 1:
            plan_swap(move, u, v)
        else:
            before, after = (routes.previous[v], v) if random.below(2) else (v, routes.next[v])
            if u == before or u == after:  # noqa: SIM109
                return False
            plan_relocation(move, u, routes.route_of[v], before, after)
        return True


class Annealing(Component):
    """Walk by random swaps, inversions and insertions while T falls; return the best one met.

    SACO, algorithm 2. The recipe's `accept` rule judges each feasible neighbour. A neighbour with
    the cost of one of the last few is tabu.
    """

    temperature: float = Field(
        0.2,
        gt=0,
        le=10,
        description="T0, as a share of the mean distance from the depot. 0.2 is about 5 on CMT.",
    )
    final: float = Field(0.02, gt=0, lt=1, description="The last temperature, as a share of T0.")
    cooling: float = Field(0.97, gt=0, lt=1, description="T is multiplied by this at each level.")
    moves: Size = Field("max(4*n, 250)", description="Neighbours tried at each level.")
    tabu: int = Field(3, ge=0, le=100, description="The length of the tabu list.")
    deposit: float = Field(
        0, ge=0, le=100, description="Each new best lays this much over its cost."
    )

    def improve(self, search: Search, solution: Solution, accept: Bound) -> Solution:
        walk = search.state(lambda: self._walk(search, accept))
        walk.move.load(solution.tour)
        walk.gain = 0.0
        moves, at_once = search.size(self.moves), max(1, _STOPS_A_CALL // search.network.size)
        hottest, share = self.temperature * search.network.reach, 1.0
        while share > self.final and not search.halted:
            for done in range(0, moves, at_once):
                walk.run(min(at_once, moves - done), share * hottest)
                if search.halted:
                    break
            share *= self.cooling
        return min([solution, *walk.batch.take()])

    def _walk(self, search: Search, accept: Bound) -> _Walk:
        return _Walk(
            move=Move(search),
            batch=Batch(search),
            trails=search.trails,
            random=Random(search.rng),
            accept=accept,
            deposit=self.deposit,
            tabu=np.full(self.tabu, -1.0),
            proposed=0,
            gain=0.0,
            tour=stop_array(2 * search.network.size),
        )
